package exponential

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Estimator is β̂(k) = ln A(k) − ln A(k+1), where A(k) counts the observations
// above e^k, or the mean of β̂(k−m) … β̂(k+m). [framework.Configure] sets its defaults.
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
	}
}

// Check implements [framework.Checker].
func (e Estimator) Check() error {
	switch {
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
	var estimate framework.Estimate
	var at window
	if e.A == nil && e.K.Word != "" {
		estimate, at = e.atChosenK(sample, opts.Level)
	} else {
		estimate, at = e.atGivenK(sample, opts.Level)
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
		zero := framework.Estimate{Note: "0 by convention: " + w.whyDegenerate()}
		if w.lower > 0 {
			zero.Threshold, zero.Used = w.threshold(), w.lower
		}
		return zero, w
	case w.degenerate():
		return framework.Undefined(w.whyDegenerate()), w
	}
	estimate := e.at(w, level)
	if e.A != nil {
		estimate.Extras = w.extras()
	}
	return estimate, w
}

func (e Estimator) atChosenK(sample framework.Sample, level float64) (framework.Estimate, window) {
	choose := lepski.choose
	if e.K.Word == "stable" {
		choose = plateau.choose
	}
	c := choose(e.candidates(sample))
	if !c.found {
		return framework.Undefined(c.note), window{}
	}
	estimate := e.at(c.window, level)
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
func (e Estimator) at(w window, level float64) framework.Estimate {
	estimate := framework.Estimate{Beta: w.beta(), SE: w.se()}
	switch e.Interval {
	case "none":
	case "bound":
		if half, err := Bound(float64(w.upper), int(w.m), level); err != nil {
			estimate.Note = "no interval: " + err.Error()
		} else {
			estimate.Lower, estimate.Upper = estimate.Beta-half, estimate.Beta+half
			estimate.Note = "the bound is a plug-in and leaves out the bias"
		}
	default:
		estimate = framework.Normal(estimate.Beta, estimate.SE, level)
	}
	estimate.Threshold, estimate.Used = w.threshold(), w.lower
	return estimate
}
