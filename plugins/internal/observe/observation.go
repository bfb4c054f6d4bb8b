// Package observe turns a law into a source, through what is recorded of each value.
package observe

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Observation is the parameters that say how a source's values are seen. Its
// zero value takes them as they are. It has no exported methods, which would
// become those of every source.
type Observation struct {
	Scale float64 `param:"scale" default:"1" range:"[1e-100,1e100]" help:"multiplies each value"`
	Recording
}

// Recording is what happens to a value once it is scaled, in this order.
type Recording struct {
	Outliers      float64 `param:"outliers" default:"0" range:"[0,1)" help:"share of the values that are multiplied by outlier_factor"`
	OutlierFactor float64 `param:"outlier_factor" default:"100" range:"[1e-100,1e100]" help:"multiplies an outlier"`
	Round         string  `param:"round" default:"auto" words:"auto,none,down,up,nearest,poisson" help:"rounding to whole numbers; poisson gives a count with that mean, and auto keeps the law as it is defined"`
	Xmax          float64 `param:"xmax" default:"0" range:"[0,inf)" help:"values above it go unrecorded, and the sample says so; 0 for no ceiling"`
	Censor        float64 `param:"censor" default:"0" range:"[0,1)" help:"share of the tail that is censored, at independent Pareto limits"`
	Cap           float64 `param:"cap" default:"0" range:"[0,inf)" help:"larger values are recorded as this one; 0 for no cap"`
	Bins          float64 `param:"bins" default:"0" range:"[0,1e6]" help:"record only a value's bin, whose edges grow by this factor; 0 for no bins"`
}

// Law is what is observed. It has either Table or Series.
type Law struct {
	Beta     float64  // the tail index; 0 if there is none
	Survival Survival // nil if unknown
	Whole    bool     // the values are whole numbers
	Scaled   bool     // the law has applied the scale itself
	// Invertible says that the values are independent and continuous, and that
	// Survival is quick: then rounded values are drawn from it, at a cost that follows the distinct ones.
	Invertible bool

	Table     func(r *rand.Rand, n int64) (framework.Sample, error)
	Series    func(r *rand.Rand) (next func() float64)
	CheckSize func(n int64) error // nil where each value is drawn, and so n is at most draw.MaxRows
}

// WholeLaw returns the law of independent draws from least, least+1, ….
func WholeLaw(beta, least float64, survival func(j float64) float64) Law {
	law := draw.NewLaw(least, survival)
	return Law{Beta: beta, Whole: true, Table: law.Table, CheckSize: law.CheckSize, Survival: Survival(survival).Rounded(Up)}
}

// Source is a law as it is observed. It must not be used by two goroutines at once.
type Source struct {
	Observation // with its defaults filled in
	law         Law
	multiplier  float64  // what is left of the scale to apply
	span        float64  // of the lattice of recorded values; 0 if there is none
	survival    Survival // after rounding; nil if unknown
}

// New returns the source that observes a law.
func New(law Law, o Observation) *Source {
	o.Scale, o.OutlierFactor = cmp.Or(o.Scale, 1), cmp.Or(o.OutlierFactor, 100)
	if o.Round = cmp.Or(o.Round, Auto); o.Round == Auto {
		o.Round = None
	}
	s := &Source{Observation: o, law: law, multiplier: o.Scale}
	if law.Scaled {
		s.multiplier = 1
	}
	if o.Round != None {
		s.span = 1
	} else if law.Whole {
		s.span = s.multiplier
	}
	if law.Survival != nil {
		s.survival = s.roundedLaw(o.Round)
	}
	if law.Invertible && o.Round != None && o.Round != Poisson {
		rounded := WholeLaw(law.Beta, 0, s.survival)
		rounded.Scaled, o.Outliers, o.Round = true, 0, None
		return New(rounded, o)
	}
	return s
}

// Survival returns P(S > x) for the rounded values, before any is left
// unrecorded, censored, capped or binned. The law's own must be known.
func (s *Source) Survival(x float64) float64 { return s.survival(x) }

// Quantile implements [framework.QuantileSource] for the law of Survival.
func (s *Source) Quantile(exceedance float64) (float64, error) {
	return Quantile(exceedance, func(p float64) float64 {
		if s.Round == Poisson {
			return s.survival.WholeQuantile(p, s.roundedLaw(None).Quantile(p))
		}
		return s.survival.Quantile(p)
	})
}

// leastRecorded is the least share of a law that may lie below xmax, since the rest is drawn in vain.
const leastRecorded = 0.01

// Plan implements [framework.Source].
func (s *Source) Plan(n int64) (framework.Plan, error) {
	plan := framework.Plan{Beta: s.law.Beta, Gives: s.forms()}
	switch {
	case s.Bins != 0 && s.Bins < 1.01:
		return plan, &framework.ParamError{Param: "bins", Problem: fmt.Sprintf("is the ratio of a bin's edges, so it must be at least 1.01, not %g", s.Bins)}
	case s.Bins != 0 && s.Censor != 0:
		return plan, &framework.ParamError{Param: "censor", Problem: "cannot go with bins, which would hide where a value was censored; use cap"}
	case s.Xmax != 0 && s.Cap > s.Xmax:
		return plan, &framework.ParamError{Param: "cap", Problem: fmt.Sprintf("lies above xmax = %g, so no value reaches it; lower it, or leave it out", s.Xmax)}
	case s.Xmax != 0 && s.survival != nil && s.survival(s.Xmax) > 1-leastRecorded:
		return plan, errLowCeiling
	}
	return plan, s.checkSize(n)
}

var errLowCeiling = &framework.ParamError{Param: "xmax", Problem: "leaves less than 1% of the values to be recorded; raise it"}

func (s *Source) checkSize(n int64) error {
	if n > draw.MaxRows && (s.law.CheckSize == nil || s.Censor != 0) {
		return fmt.Errorf("n = %d is beyond the limit of %d for values that are drawn one by one; use a smaller n", n, draw.MaxRows)
	} else if s.law.CheckSize == nil {
		return nil
	}
	return s.law.CheckSize(n)
}

func (r Recording) forms() (forms framework.Traits) {
	for form, setting := range map[framework.Traits]float64{
		framework.Truncated: r.Xmax, framework.Censored: r.Censor, framework.Capped: r.Cap, framework.Binned: r.Bins,
	} {
		if setting != 0 {
			forms |= form
		}
	}
	return forms
}

// times multiplies, and mends a product of whole values that should be whole, as 1.1·10 is not.
func (s *Source) times(x, multiplier float64) float64 {
	x *= multiplier
	if whole := math.Round(x); s.law.Whole && math.Abs(x-whole) < 0x1p-51*x {
		return whole
	}
	return x
}
