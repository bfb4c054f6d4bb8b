package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Source gives the observations of a file, as they are or resampled.
type Source struct {
	File        framework.File `param:"file" help:"a data file, in any form that estimate reads"`
	As          string         `param:"as" default:"auto" words:"auto,values,counts,items,edges,times,bins" help:"what a row is: an observation, a value and its count, a label, an edge, a time or a bin"`
	Column      string         `param:"column" default:"" help:"column of the values, by name or number"`
	CountColumn string         `param:"count_column" default:"" help:"column of the counts, by name or number"`
	Resample    bool           `param:"resample" default:"false" help:"draw n observations with replacement for each replicate; the whole file is then the true law"`
	datafile.Dialect
	datafile.Meaning
	Group string `param:"group" default:"" help:"the one group of the column by to take"`

	data lazy.Value[Source, datafile.Data]
}

// Describe implements [framework.Source].
func (*Source) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "data", Version: "1", Help: "a data file, once as it is or resampled for a bootstrap"}
}

// Plan implements [framework.Source].
func (s *Source) Plan(n int64) (framework.Plan, error) {
	data, err := s.load(n)
	if err != nil {
		return framework.Plan{}, err
	}
	plan := framework.Plan{Size: data.Sample.N(), Once: !s.Resample, Gives: data.Sample.Forms(), Notes: slices.Concat(data.Notes, data.Warnings)}
	if !s.Resample && len(data.Sample.Series) > 0 {
		plan.Gives |= framework.TimeOrder
	}
	return plan, nil
}

// Draw implements [framework.Source].
func (s *Source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	data, err := s.load(req.N)
	if err != nil {
		return framework.Drawn{}, err
	}
	sample := data.Sample
	if s.Resample {
		sample = draw.Resample(req.Rand, sample, req.N)
	} else if !(req.Need | req.Want).Has(framework.TimeOrder) {
		sample.Series = nil
	}
	return framework.Drawn{Sample: sample}, nil
}

// Quantile implements [framework.QuantileSource]: resamples have the whole file as their law.
func (s *Source) Quantile(n int64, exceedance float64) (float64, error) {
	data, err := s.load(n)
	switch {
	case err != nil:
		return 0, err
	case !s.Resample:
		return 0, errors.New("a file has true quantiles only as the population of its resamples; set resample = true")
	case data.Sample.Forms() != 0:
		return 0, fmt.Errorf("%s holds %v, so its true quantiles are unknown", s.File, data.Sample.Forms())
	case exceedance > 0 && exceedance*float64(data.Sample.N())*(1+1e-15) < 1:
		return 0, fmt.Errorf("%s holds %d observations, too few to show the size exceeded with probability %g; the least exceedance that it supports is 1/%[2]d = %[4]g",
			s.File, data.Sample.N(), exceedance, 1/float64(data.Sample.N()))
	}
	return observe.Quantile(exceedance, func(p float64) float64 {
		table := data.Sample
		room := int64(math.Floor(p * float64(table.N()) * (1 + 1e-15))) // 0.29·100 is 28.99…
		row := len(table.Values) - 1
		for ; row > 0 && table.Counts[row] <= room; row-- {
			room -= table.Counts[row]
		}
		return table.Values[row]
	})
}

// load reads the file if it has not yet, and checks that it can give n observations.
func (s *Source) load(n int64) (datafile.Data, error) {
	data, err := s.data.Try(s, s.read)
	if size := data.Sample.N(); err == nil && n != 0 && n != size && !s.Resample {
		err = fmt.Errorf("n is %d, but %s holds %d observations; leave n out, or set resample = true", n, s.File, size)
	}
	return data, err
}

// read returns the file's data, with the chosen group as its Sample.
func (s *Source) read() (datafile.Data, error) {
	as, err := datafile.ParseLayout(cmp.Or(s.As, "auto"))
	if err != nil {
		return datafile.Data{}, err
	}
	if s.Group != "" && s.By == "" {
		return datafile.Data{}, &framework.ParamError{Param: "group", Problem: "needs by, the column that names the groups"}
	}
	data, err := datafile.Open(string(s.File), datafile.Options{As: as, Column: s.Column, CountColumn: s.CountColumn, Dialect: s.Dialect, Meaning: s.Meaning})
	if err != nil {
		return data, &framework.ParamError{Param: "file", Problem: "cannot be read: " + err.Error()}
	}
	if s.By == "" {
		return data, nil
	}
	var names []string
	for _, group := range data.Groups {
		if group.Name == s.Group {
			data.Sample, data.Groups = group.Sample, nil
			data.Notes = append(data.Notes, fmt.Sprintf("the group %q has n = %d", group.Name, group.Sample.N()))
			return data, nil
		}
		names = append(names, group.Name)
	}
	if s.Group == "" {
		return data, &framework.ParamError{Param: "by", Problem: fmt.Sprintf("gives %d groups, and a cell takes one; name them, as in group = [%q]", len(names), names[0])}
	}
	return data, &framework.ParamError{Param: "group", Problem: fmt.Sprintf("is %q, which %s does not have%s", s.Group, s.File, spell.Hint(s.Group, names))}
}
