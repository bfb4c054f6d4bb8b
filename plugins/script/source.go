package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/scriptline"
)

// A source's reply may be as long as n values and counts need, with room to spare.
const (
	spareBytes    = 16 << 20
	bytesPerValue = 64
	longestSample = 1 << 30
)

type source struct {
	Params framework.Params `param:"*"`

	name   string
	script *script // shared by all settings of the parameters
}

func (s source) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: s.name, Version: version, Help: s.script.help()}
}

// Plan states no true β: a script cannot describe itself, so its scenario must.
func (source) Plan(int64) (framework.Plan, error) { return framework.Plan{}, nil }

func (s source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	limit := min(spareBytes+bytesPerValue*min(req.N, longestSample), longestSample)
	return ask(s.script, scriptline.Draw(req, s.Params), int(limit), func(r reply) (framework.Drawn, error) {
		sample, err := r.sample(req)
		return framework.Drawn{Sample: sample}, err
	})
}

func (r reply) sample(req framework.DrawRequest) (sample framework.Sample, err error) {
	if err := r.check("values", "counts", "horizon", "visits", "censored", "path", "incomplete"); err != nil {
		return sample, err
	}
	if _, ok := r["values"]; !ok {
		return sample, errors.New(`the reply has neither of the keys "values" and "error"`)
	}
	values, err := list(r, "values", parseNumber)
	if err != nil {
		return sample, err
	}
	var counts []int64
	switch {
	case !r.gives("counts"):
		sample = framework.Tabulate(slices.Clone(values))
	case req.Need.Has(framework.TimeOrder) || req.Need.Has(framework.VisitTimes):
		return sample, fmt.Errorf(`an estimator needs %s, so give the values in that order, without "counts"`, req.Need)
	default:
		if counts, err = list(r, "counts", parseCount); err == nil {
			sample, err = framework.NewSample(values, counts)
		}
	}
	if err = cmp.Or(err, sample.Validate()); err != nil {
		return sample, err
	}
	if req.Need.Has(framework.TimeOrder) {
		sample.Series = values
	}
	if sample.Incomplete, err = r.incomplete(sample, values, counts); err != nil {
		return sample, fmt.Errorf(`in "incomplete", %w`, err)
	}
	if req.Need.Has(framework.ChainSummary) || slices.ContainsFunc([]string{"horizon", "visits", "censored", "path"}, r.gives) {
		sample.Chain, err = r.chain(sample, values, req.Need)
	} else if sample.N() != req.N {
		err = fmt.Errorf("the reply holds %d observations, but n is %d", sample.N(), req.N)
	}
	return sample, cmp.Or(err, sample.Validate())
}

// chain reads what makes a sample the return times of a chain.
func (r reply) chain(sample framework.Sample, inOrder []float64, need framework.Traits) (*framework.Chain, error) {
	if !r.gives("horizon") || !r.gives("censored") {
		return nil, errors.New(`a chain needs both "horizon", its steps, and "censored", the steps since its last visit; ` +
			`censored observations go in "incomplete": {"censored": [...]}`)
	}
	c := &framework.Chain{Visits: sample.N() + 1}
	err := cmp.Or(optional(r, "horizon", parseNumber, &c.Horizon), optional(r, "censored", parseNumber, &c.Censored), optional(r, "visits", parseCount, &c.Visits))
	elapsed := c.Censored
	for i, value := range sample.Values {
		elapsed += value * float64(sample.Counts[i])
	}
	const rounding = 1e-9
	switch {
	case err != nil:
		return nil, err
	case len(sample.Values) > 0 && sample.Values[0] <= 0:
		return nil, fmt.Errorf("a chain's values are its return times, so none can be %g", sample.Values[0])
	case sample.N() != max(c.Visits-1, 0):
		return nil, fmt.Errorf("the chain has %d visits but %d return times", c.Visits, sample.N())
	case elapsed > c.Horizon*(1+rounding):
		return nil, fmt.Errorf("the excursions take %g steps, more than the horizon of %g", elapsed, c.Horizon)
	}
	if need.Has(framework.VisitTimes) && c.Visits > 0 {
		c.Times = []float64{max(0, c.Horizon-elapsed)}
		for i, length := range inOrder {
			c.Times = append(c.Times, c.Times[i]+length)
		}
	}
	if need.Has(framework.Path) {
		if c.Path, err = list(r, "path", parseNumber); err == nil && float64(len(c.Path)) != c.Horizon+1 {
			err = fmt.Errorf(`the reply's "path" has %d states, not one for each time from 0 to %g`, len(c.Path), c.Horizon)
		}
	}
	return c, err
}
