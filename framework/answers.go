package framework

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Xi is an estimate of the extreme-value index ξ = 1/β. Unlike β, it may be 0 or negative.
type Xi struct {
	Given        bool // tells an estimate of 0 from none
	Value, SE    float64
	Lower, Upper float64 // not given when both are zero
}

// HasInterval reports whether ξ has a confidence interval.
func (x Xi) HasInterval() bool { return x.Lower != 0 || x.Upper != 0 }

// Questions ask about the far tail. An estimator may leave them unanswered.
type Questions struct {
	Exceedance []float64 // which sizes are exceeded with these probabilities?
	Above      []float64 // with which probabilities are these sizes exceeded?
}

// Quantile is the size exceeded with a given probability.
type Quantile struct {
	Exceedance, Size float64
	Lower, Upper     float64 // for Size; not given when both are zero
}

// TailProbability is the probability of exceeding a given size.
type TailProbability struct {
	Size, Probability float64
	Lower, Upper      float64 // for Probability; not given when both are zero
}

// Verdict is an estimator's judgement of what kind of tail, or of chain, it has seen.
type Verdict string

// The verdicts: on a sample, on a chain, and on either.
const (
	PowerTail   Verdict = "power tail"
	CutOff      Verdict = "cut off"
	NoPowerTail Verdict = "no power tail"

	NullRecurrent     Verdict = "null recurrent"
	PositiveRecurrent Verdict = "positive recurrent"
	MayBeTransient    Verdict = "may be transient"

	CannotTell Verdict = "cannot tell"
)

// longestVerdict keeps verdicts to phrases, since a study counts each distinct one.
const longestVerdict = 60

func (e *Estimate) validateAnswers() error {
	switch xi := e.Xi; {
	case xi == Xi{}:
	case !xi.Given:
		return errors.New("ξ has numbers, but is not marked as given")
	case !finite(xi.Value) || !finite(xi.SE) || xi.SE < 0:
		return fmt.Errorf("ξ is %g, with a standard error of %g", xi.Value, xi.SE)
	case !isInterval(xi.Lower, xi.Upper):
		return fmt.Errorf("ξ has the interval [%g, %g]", xi.Lower, xi.Upper)
	}
	if len(e.Verdict) > longestVerdict || strings.ContainsFunc(string(e.Verdict), unicode.IsControl) {
		return fmt.Errorf("a verdict is a phrase on one line, of at most %d bytes, such as %q", longestVerdict, PowerTail)
	}
	for _, q := range e.Quantiles {
		if !(0 < q.Exceedance && q.Exceedance < 1) {
			return fmt.Errorf("a quantile's exceedance must lie in (0, 1), but is %g", q.Exceedance)
		}
		if !finite(q.Size) || !isInterval(q.Lower, q.Upper) {
			return fmt.Errorf("the size exceeded with probability %g is %g, with the interval [%g, %g]", q.Exceedance, q.Size, q.Lower, q.Upper)
		}
	}
	for _, p := range e.Probabilities {
		if !finite(p.Size) || !(0 <= p.Probability && p.Probability <= 1) || !isInterval(p.Lower, p.Upper) {
			return fmt.Errorf("the probability of exceeding %g is %g, with the interval [%g, %g]", p.Size, p.Probability, p.Lower, p.Upper)
		}
	}
	return nil
}

func isInterval(lower, upper float64) bool { return finite(lower) && finite(upper) && lower <= upper }
