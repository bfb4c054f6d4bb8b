package checks

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Source is a source under test, with its parameters set.
type Source struct {
	Info   framework.SourceInfo
	Schema framework.Schema
	Truth  float64 // the tail index, where the source states none
	Plan   func(n int64) (framework.Plan, error)
	// Quantile returns the size exceeded with that probability, or an error if the source knows none.
	Quantile func(n int64, exceedance float64) (float64, error)
	// Run draws each replicate, in order, and stops at the first fault.
	Run func(Draws) ([]framework.Sample, error)
}

// Draws is work for a source.
type Draws struct {
	N          int64
	Replicates []int64
	Fresh      bool // for an instance that has drawn no sample
	OneByOne   bool // a call for each replicate, not one for all
	Need       framework.Traits
	Diagnose   bool
}

const (
	usualSize = 2000
	hugeSize  = 1_000_000
)

type sourceChecks struct {
	Source
	plan     framework.Plan
	usual    Draws
	baseline []framework.Sample
	huge     *framework.Sample
}

// Check runs the checks one by one.
func (s Source) Check() iter.Seq[Result] {
	c := &sourceChecks{Source: s}
	return runAll([]check{
		{name: "description", run: func() (string, error) {
			return checkDescription(s.Info.Name, s.Info.Version, s.Info.Help, s.Schema)
		}},
		{name: "answers", run: c.answers, vital: true},
		{name: "determinism", run: c.determinism, vital: true},
		{name: "replicates", run: c.replicates},
		{name: "batching", run: c.batching, vital: true},
		{name: "diagnostics", run: c.diagnostics},
		{name: "needs", run: c.needs},
		{name: "tiny samples", run: c.tiny},
		{name: "huge samples", run: c.large},
		{name: "accuracy", run: c.accuracy},
		{name: "quantiles", run: c.quantiles},
	})
}

func (c *sourceChecks) gives() framework.Traits { return c.Info.Gives | c.plan.Gives }

// draw also holds each sample to what the source promised.
func (c *sourceChecks) draw(d Draws) ([]framework.Sample, error) {
	samples, err := c.Run(d)
	if err != nil {
		return nil, fmt.Errorf("failed at n = %d: %w", d.N, err)
	}
	for _, sample := range samples {
		if err := c.consistent(sample, d); err != nil {
			return nil, fmt.Errorf("at n = %d, %w", d.N, err)
		}
	}
	return samples, nil
}

func (c *sourceChecks) consistent(sample framework.Sample, d Draws) error {
	chain := sample.Chain
	switch undeclared := sample.Forms() &^ c.gives(); {
	case undeclared != 0:
		return fmt.Errorf("the source gives %s, but does not say so in Gives (for a script, in gives)", undeclared)
	case d.Need.Has(framework.TimeOrder) && !sameTable(framework.Tabulate(slices.Clone(sample.Series)), sample):
		return errors.New("Sample.Series must hold the observations of the frequency table, in time order")
	case chain == nil && c.gives().Has(framework.ChainSummary):
		return errors.New("the source says that it gives a chain, but Sample.Chain is nil")
	case chain == nil && sample.N() != d.N:
		return fmt.Errorf("the sample holds %d observations", sample.N())
	case chain == nil:
		return nil
	case d.Need.Has(framework.VisitTimes) && (int64(len(chain.Times)) != chain.Visits || !slices.IsSorted(chain.Times)):
		return fmt.Errorf("Chain.Times must hold the times of all %d visits, in order", chain.Visits)
	case d.Need.Has(framework.Path) && float64(len(chain.Path)) != chain.Horizon+1:
		return fmt.Errorf("Chain.Path has %d states, not one for each time from 0 to %g", len(chain.Path), chain.Horizon)
	case sample.N() != max(chain.Visits-1, 0):
		return fmt.Errorf("the chain has %d visits but %d return times", chain.Visits, sample.N())
	}
	elapsed := chain.Censored
	for i, value := range sample.Values {
		elapsed += value * float64(sample.Counts[i])
	}
	const rounding = 1e-9
	if elapsed > chain.Horizon*(1+rounding) {
		return fmt.Errorf("the excursions take %g steps, more than the horizon of %g", elapsed, chain.Horizon)
	}
	return nil
}

func (c *sourceChecks) answers() (_ string, err error) {
	n := int64(usualSize)
	if recorded, err := c.Plan(0); err == nil && recorded.Size > 0 {
		n = recorded.Size
	}
	if c.plan, err = c.Plan(n); err != nil {
		return "", fmt.Errorf("refused n = %d: %w", n, err)
	}
	if beta := c.plan.Beta; !(beta >= 0) || math.IsInf(beta, 0) {
		return "", fmt.Errorf("states a tail index of %g; give a positive one, or 0 if it is unknown", beta)
	}
	c.usual = Draws{N: n, Replicates: []int64{1, 2, 3, 4, 5}}
	c.baseline, err = c.draw(c.usual)
	return fmt.Sprintf("%d samples at n = %d", len(c.baseline), n), err
}

// matches draws the usual replicates again in another way.
func (c *sourceChecks) matches(d Draws, how, cure string) error {
	samples, err := c.draw(d)
	for i, sample := range samples {
		replicate := d.Replicates[i]
		if !Same(Restrict(sample, 0), Restrict(c.baseline[replicate-1], 0)) {
			return fmt.Errorf("replicate %d is another sample %s; %s", replicate, how, cure)
		}
	}
	return err
}

func (c *sourceChecks) determinism() (string, error) {
	d := c.usual
	d.Fresh = true
	return "a second run gives the same samples", c.matches(d, "in a second run", useGivenRandomness)
}

func (c *sourceChecks) replicates() (string, error) {
	alike := !slices.ContainsFunc(c.baseline, func(s framework.Sample) bool { return !Same(s, c.baseline[0]) })
	switch {
	case alike && c.plan.Once:
		return "all are the same, as the source says", nil
	case alike:
		return "", errors.New("every replicate is the same sample; " + useGivenRandomness)
	case c.plan.Once:
		return "", warn("they differ, but Plan.Once lets a study draw only one")
	}
	return "they differ from each other", nil
}

func (c *sourceChecks) batching() (string, error) {
	d := Draws{N: c.usual.N, Replicates: []int64{5, 4, 3, 2, 1}, Fresh: true, OneByOne: true}
	return "the same samples one by one in reverse order", c.matches(d, "in reverse order", keepNoState)
}

func (c *sourceChecks) diagnostics() (string, error) {
	d := c.usual
	d.Diagnose = true
	return "the same samples with diagnostics", c.matches(d, "with Diagnose", "it may only add Diagnostics")
}

func (c *sourceChecks) needs() (string, error) {
	if c.gives()&^framework.IncompleteForms == 0 {
		return "", skip("the source gives only a frequency table")
	}
	for _, need := range [...]framework.Traits{framework.ChainSummary, framework.VisitTimes, framework.Path, framework.TimeOrder} {
		if !c.gives().Has(need) {
			continue
		}
		d := c.usual
		d.Need = need
		if err := c.matches(d, "when an estimator needs "+need.String(), "all estimators must meet the same samples"); err != nil {
			return "", err
		}
	}
	return "the same samples with " + c.gives().String(), nil
}

// drawSized skips a size that the source refuses in its plan, as it may.
func (c *sourceChecks) drawSized(n int64, replicates ...int64) ([]framework.Sample, error) {
	if _, err := c.Plan(n); err != nil {
		return nil, skip("the source refuses n = %d: %v", n, err)
	}
	return c.draw(Draws{N: n, Replicates: replicates})
}

func (c *sourceChecks) tiny() (string, error) {
	_, err := c.drawSized(1, c.usual.Replicates...)
	return "n = 1", err
}

func (c *sourceChecks) large() (string, error) {
	samples, err := c.drawSized(hugeSize, 1)
	if err == nil {
		c.huge = &samples[0]
	}
	return fmt.Sprint("n = ", hugeSize), err
}
