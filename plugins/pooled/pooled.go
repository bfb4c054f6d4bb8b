package pooled

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

const (
	fewestObservations = 5
	leastRange         = 1.2  // of the largest value to the smallest
	z95                = 1.96 // verdicts and standard errors rest on the 95% interval, whatever the level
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
	e := framework.Undefined(whyNoTail(data.Sample))
	var p *pool
	if e.Note == "" {
		if candidates, ok := fit.All(data.Table); ok {
			p = newPool(data, candidates)
		} else {
			e.Note = "the values are too few or too close together to show a slope"
		}
	}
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

// pool is a sample's candidate fits and the network's answer to them.
type pool struct {
	*fit.Candidates
	data    fit.Screened
	summary *blend.Summary
	answer  blend.Answer
}

func newPool(data fit.Screened, candidates *fit.Candidates) *pool {
	summary := blend.Summarise(candidates, data.Sample.Chain)
	return &pool{candidates, data, summary, summary.Answer()}
}

// interval returns the estimate of β, between the ends of its interval at the normal critical value z.
func (p *pool) interval(z float64) (lower, beta, upper float64) {
	below, above := p.answer.Reach(z)
	return around(p.summary.Reference+p.answer.LogBeta, below, above)
}

// around keeps its results, and their inverses, well within the range of a float64.
func around(log, below, above float64) (lower, middle, upper float64) {
	exp := func(x float64) float64 { return math.Exp(min(max(x, -100), 100)) }
	return exp(log - below), exp(log), exp(log + above)
}

// weightByStart returns the weight of the fits from each start.
func (p *pool) weightByStart() (weights [fit.Starts]float64) {
	for i, slot := range fit.Slots {
		weights[slot.Start] += p.answer.Weights[i]
	}
	return weights
}

// medianStart returns the start at or below which half of the weight lies.
func (p *pool) medianStart() (start int) {
	weights := p.weightByStart()
	for below := weights[0]; below < 0.5 && start < fit.Top; below += weights[start] {
		start++
	}
	return start
}

// above returns the part of the sample above a cut, which is never empty.
func (p *pool) above(cut int) framework.Sample {
	const rounding = 1e-12
	s := p.data.Sample
	x := math.Exp(p.Cuts[cut].Log)
	if s.Forms().Has(framework.Binned) { // a value is the lower edge of its bin
		x *= 1 - 2*rounding
	}
	return s.Above(min(x*(1+rounding), math.Nextafter(s.Values[len(s.Values)-1], 0)))
}

func (p *pool) estimate(verdict finding, z float64) framework.Estimate {
	interval, start := p.interval, p.Starts[p.medianStart()]
	var e framework.Estimate
	if f := verdict.belowCutOff; f.OK {
		se := math.Sqrt(f.Variance * max(1, f.Deviance/float64(max(1, f.Bins()-f.Parameters))))
		interval = func(z float64) (lower, beta, upper float64) { return around(f.LogBeta, z*se, z*se) }
		start, e.Note = f.Start, "β is the slope below the cut-off"
	}
	lower, _, upper := interval(z95)
	relative := math.Log(upper/lower) / (2 * z95)
	e.Lower, e.Beta, e.Upper = interval(z)
	e.SE = e.Beta * relative
	e.Xi = framework.Xi{Given: true, Value: 1 / e.Beta, SE: relative / e.Beta, Lower: 1 / e.Upper, Upper: 1 / e.Lower}
	used := p.above(start)
	e.Threshold, e.Used = used.Values[0], used.N()
	e.Extras = []framework.Extra{{Name: "lattice", Value: p.Span()}, {Name: "dispersion", Value: p.data.Dispersion}}
	return e
}
