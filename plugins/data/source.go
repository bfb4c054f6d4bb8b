package data

import (
	"fmt"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Source gives the observations of a file, as they are or resampled.
type Source struct {
	File        framework.File `param:"file" help:"text, CSV, TSV or xlsx file, packed with gzip or not"`
	As          string         `param:"as" default:"auto" words:"auto,values,counts" help:"what a row is: an observation, or a value and its count"`
	Column      string         `param:"column" default:"" help:"column of the values, by name or number"`
	CountColumn string         `param:"count_column" default:"" help:"column of the counts, by name or number"`
	Resample    bool           `param:"resample" default:"false" help:"draw n observations with replacement for each replicate"`
	datafile.Dialect

	data *datafile.Data // once read
}

// Describe implements [framework.Source].
func (*Source) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "data", Version: "1", Help: "a data file, once as it is or resampled for a bootstrap"}
}

// Plan implements [framework.Source].
func (s *Source) Plan(n int64) (framework.Plan, error) {
	if err := s.load(n); err != nil {
		return framework.Plan{}, err
	}
	return framework.Plan{Size: s.data.Sample.N(), Once: !s.Resample, Notes: s.data.Notes}, nil
}

// Draw implements [framework.Source].
func (s *Source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	if err := s.load(req.N); err != nil {
		return framework.Drawn{}, err
	}
	if s.Resample {
		return framework.Drawn{Sample: draw.Resample(req.Rand, s.data.Sample, req.N)}, nil
	}
	return framework.Drawn{Sample: s.data.Sample}, nil
}

// load reads the file if it has not yet, and checks that it can give n observations.
func (s *Source) load(n int64) error {
	if s.data == nil {
		as, err := datafile.ParseLayout(s.As)
		if err != nil {
			return err
		}
		data, err := datafile.Open(string(s.File), datafile.Options{As: as, Column: s.Column, CountColumn: s.CountColumn, Dialect: s.Dialect})
		if err != nil {
			return &framework.ParamError{Param: "file", Problem: "cannot be read: " + err.Error()}
		}
		s.data = &data
	}
	if size := s.data.Sample.N(); n != 0 && n != size && !s.Resample {
		return fmt.Errorf("n is %d, but %s holds %d observations; leave n out, or set resample = true", n, s.File, size)
	}
	return nil
}
