package pooled

import (
	"fmt"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

const (
	fewestObservations = 5
	leastRange         = 1.2  // of the largest value to the smallest
	z95                = 1.96 // verdicts rest on the 95% interval, whatever the level
)

// Estimator is the method `pooled`. It has no parameters.
type Estimator struct{}

// Describe implements [framework.Estimator].
func (Estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name:         "pooled",
		Version:      "2",
		Help:         "average over thresholds and tail models, with a verdict on the tail; needs no tuning",
		Uses:         framework.Path,
		Handles:      framework.IncompleteForms,
		Recommended:  true,
		SharesSample: true,
	}
}

// Estimate implements [framework.Estimator]. It uses no randomness and returns no error.
func (Estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	data, z := fit.Screen(sample), framework.CriticalValue(opts.Level)
	p, whyNot := newPool(data)
	if p != nil {
		p = p.cleaned()
		data = p.data
	}
	e := framework.Undefined(whyNot)
	verdict := finding{verdict: framework.CannotTell}
	if sample.Chain != nil {
		verdict = judgeChain(data.Sample, p)
	} else if p != nil {
		verdict = p.judge()
	}
	if verdict.noBeta != "" {
		e = framework.Undefined(verdict.noBeta)
	} else if p != nil {
		e = p.estimate(verdict, z)
	}
	e.Verdict, e.Warnings = verdict.verdict, warnings(sample, data, p, verdict)

	var fitted *tail
	if p != nil && (opts.Questions != nil || opts.Diagnose) {
		fitted = p.tail(z)
	}
	if fitted != nil && opts.Questions != nil && verdict.verdict != framework.MayBeTransient {
		e.Quantiles, e.Probabilities = fitted.answer(*opts.Questions)
	}
	if opts.Diagnose {
		e.Diagnostics = diagnostics(data, p, fitted, e, z)
	}
	return e, nil
}

// whyNoTail returns what keeps a sample from having an estimate, or "".
func whyNoTail(s framework.Sample) string {
	positive := s.Above(0)
	switch {
	case len(positive.Values) == 0 && s.Chain != nil:
		return "the chain never returned"
	case len(positive.Values) == 0:
		return "no value is above 0"
	}
	n, least, largest := positive.N(), positive.Values[0], positive.Values[len(positive.Values)-1]
	if s.Chain != nil {
		if n < fewestObservations && (n > 1 || s.Chain.Censored > 0) {
			return "" // the time that passed without a return is evidence too
		}
		largest = max(largest, s.Chain.Censored)
	}
	switch {
	case n < fewestObservations:
		return fmt.Sprintf("fewer than %d values are above 0", fewestObservations)
	case largest == least:
		return "all values above 0 are equal"
	case largest/least < leastRange:
		return fmt.Sprintf("the largest value is under %g times the smallest, which is too narrow a range to show a tail", leastRange)
	}
	return ""
}
