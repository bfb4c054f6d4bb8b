package exponential

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
)

// Estimator is β̂(k) = ln A(k) − ln A(k+1), where A(k) counts the observations
// above e^k, or the mean of β̂(k−m) … β̂(k+m).
//
// A parameter left at its zero value takes its default. So k = 0 needs
// [framework.Configure], or else both Degenerate and Interval.
type Estimator struct {
	K          framework.NumberOrWord `param:"k" default:"auto" range:"[0,inf)" words:"auto,stable" help:"the thresholds are e^k and e^(k+1); auto is a Lepski-type rule, stable the first plateau"`
	A          *float64               `param:"a" range:"(0,inf)" help:"sets k = a·ln N for N observations; consistent for a < 1/β"`
	M          int                    `param:"m" default:"0" range:"[0,1000]" help:"averages the estimates at k−m … k+m"`
	L          *float64               `param:"l" range:"(1,inf)" help:"lets the window grow with k: m = ⌊k/l⌋"`
	Degenerate string                 `param:"degenerate" default:"undefined" words:"undefined,zero" help:"the result at a given k whose upper count is 0 or equals the lower one"`
	Interval   string                 `param:"interval" default:"normal" words:"normal,bound,none" help:"the normal interval, the plug-in finite-sample bound, or none"`
}

// Describe implements [framework.Estimator].
func (Estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name:    "exponential",
		Version: "1",
		Help:    "log ratio of the counts above e^k and e^(k+1) (Bertail, Clémençon and Fernández)",
		Handles: handles, SharesSample: true,
	}
}

// withDefaults tells an unset K from k = 0 by the words that Configure always sets.
func (e Estimator) withDefaults() Estimator {
	if e.K == (framework.NumberOrWord{}) && (e.Degenerate == "" || e.Interval == "") {
		e.K.Word = "auto"
	}
	return e
}

// Check implements [framework.Checker].
func (e Estimator) Check() error {
	switch e = e.withDefaults(); {
	case !slices.Contains([]string{"", "auto", "stable"}, e.K.Word) || !(e.K.Number >= 0):
		return &framework.ParamError{Param: "k", Problem: `must be a number ≥ 0, "auto" or "stable"`}
	case e.A != nil && !(*e.A > 0):
		return &framework.ParamError{Param: "a", Problem: "must be positive"}
	case !slices.Contains([]string{"", "undefined", "zero"}, e.Degenerate):
		return &framework.ParamError{Param: "degenerate", Problem: `must be "undefined" or "zero"`}
	case !slices.Contains([]string{"", "normal", "bound", "none"}, e.Interval):
		return &framework.ParamError{Param: "interval", Problem: `must be "normal", "bound" or "none"`}
	case e.M < 0:
		return &framework.ParamError{Param: "m", Problem: "must not be negative"}
	case e.L != nil && !(*e.L > 1):
		return &framework.ParamError{Param: "l", Problem: "must be above 1"}
	case e.A != nil && e.K.Word != "auto":
		return &framework.ParamError{Param: "a", Problem: "sets k; give a or k, not both"}
	case e.L != nil && e.M != 0:
		return &framework.ParamError{Param: "l", Problem: "sets m; give l or m, not both"}
	case e.K.Word == "" && e.K.Number < float64(e.M):
		return &framework.ParamError{Param: "m", Problem: fmt.Sprintf("must be at most k = %g, not %d", e.K.Number, e.M)}
	}
	return nil
}

// Estimate implements [framework.Estimator].
func (e Estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	if err := e.Check(); err != nil {
		return framework.Estimate{}, err
	}
	if unhandled := sample.Forms() &^ handles; unhandled != 0 {
		return framework.Undefined("the method does not allow for " + unhandled.String()), nil
	}
	e, opts.Level = e.withDefaults(), cmp.Or(opts.Level, 0.95)
	var estimate framework.Estimate
	var at window
	if e.A == nil && e.K.Word != "" {
		estimate, at = e.atChosenK(sample, opts.Level)
	} else {
		estimate, at = e.atGivenK(sample, opts.Level)
	}
	if opts.Questions != nil && sample.Forms().Has(framework.Censored) && estimate.Beta > 0 {
		// Censoring leaves too few observations above the threshold for Weissman's formula.
		xi, se := 1/estimate.Beta, (estimate.Upper-estimate.Lower)/(2*framework.CriticalValue(opts.Level))
		tail := extrapolate.Pareto(sample, strictCut(sample, at.threshold), xi, se*xi*xi)
		estimate.Quantiles, estimate.Probabilities = tail.Answer(sample, *opts.Questions, opts.Level)
	}
	if opts.Diagnose {
		estimate.Diagnostics = e.diagnose(sample, estimate, at.k, opts.Level)
	}
	return estimate, nil
}

func (e Estimator) atGivenK(sample framework.Sample, level float64) (framework.Estimate, window) {
	k := e.K.Number
	if e.A != nil {
		k = min(*e.A*math.Log(float64(max(sample.N(), 1))), math.MaxFloat64)
	}
	w := countWindow(sample, k, e.halfWidth(k))
	switch {
	case w.k < w.m:
		return framework.Undefined(fmt.Sprintf("k = a·ln N = %.3g is below m = %g", w.k, w.m)), w
	case w.degenerate() && e.Degenerate == "zero":
		zero := framework.Estimate{Note: "0 by convention: " + w.whyDegenerate(sample.Forms())}
		if w.lower > 0 {
			zero.Threshold, zero.Used = w.threshold, w.lower
		}
		return zero, w
	case w.degenerate():
		return framework.Undefined(w.whyDegenerate(sample.Forms())), w
	}
	estimate := e.at(w, sample.Forms(), level)
	if e.A != nil {
		estimate.Extras = w.extras()
	}
	return estimate, w
}

func (e Estimator) atChosenK(sample framework.Sample, level float64) (framework.Estimate, window) {
	r, curve := lepski, e.candidates(sample)
	if e.K.Word == "stable" {
		r = plateau
	}
	c := r.choose(curve)
	if !c.found && sample.Forms() != 0 {
		// Censoring often leaves few survivors. To answer only where there are more would keep the low estimates.
		r.leastUpper = 1
		c = r.choose(curve)
	}
	if !c.found {
		return framework.Undefined(c.note), window{}
	}
	estimate := e.at(c.window, sample.Forms(), level)
	estimate.Extras = c.extras()
	if estimate.Note != "" && c.note != "" {
		estimate.Note += "; "
	}
	estimate.Note += c.note
	return estimate, c.window
}

// halfWidth returns the m that goes with k.
func (e Estimator) halfWidth(k float64) float64 {
	if e.L != nil {
		return max(0, math.Floor(k / *e.L))
	}
	return float64(e.M)
}

// at returns the estimate from a window that is not degenerate.
func (e Estimator) at(w window, forms framework.Traits, level float64) framework.Estimate {
	estimate := framework.Estimate{Beta: w.beta(), SE: w.se()}
	switch {
	case e.Interval == "none":
	case e.Interval == "bound" && forms&^framework.Capped != 0:
		estimate.Note = "no interval: the finite-sample bound does not allow for " + forms.String()
	case e.Interval == "bound":
		if half, err := Bound(float64(w.upper), int(w.m), level); err != nil {
			estimate.Note = "no interval: " + err.Error()
		} else {
			estimate = w.between(estimate.Beta-half, estimate.Beta+half)
			estimate.Note = "the bound is a plug-in and leaves out the bias"
		}
	default:
		estimate = w.normal(level)
	}
	estimate.Threshold, estimate.Used = w.threshold, w.lower
	return estimate
}
