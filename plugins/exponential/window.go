package exponential

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// window is the two counts that the mean of β̂(k−m) … β̂(k+m) telescopes to.
type window struct {
	k, m  float64
	lower int64 // observations above e^(k−m)
	upper int64 // observations above e^(k+m+1)

	// These follow from the above, unless the sample is incomplete.
	threshold float64 // the lower one
	span      float64 // between the logarithms of the two thresholds
	odds      float64 // lower/upper − 1, in a form that stays exact when the counts are huge and close
	atRisk    float64 // the lower count, as far as the variance goes

	incomplete bool
	allowance  float64 // the share of β by which rounding may move an estimate from an incomplete sample
}

func newWindow(k, m float64, lower, upper int64) window {
	return window{
		k: k, m: m, lower: lower, upper: upper,
		threshold: math.Exp(k - m), span: 2*m + 1, odds: float64(lower-upper) / float64(upper), atRisk: float64(lower),
	}
}

func countWindow(sample framework.Sample, k, m float64) window {
	if sample.Forms() != 0 {
		return incompleteWindow(sample, k, m)
	}
	tail := sample.Above(math.Exp(k - m))
	far := tail.Above(math.Exp(k + m + 1))
	between := framework.Sample{Counts: tail.Counts[:len(tail.Counts)-len(far.Counts)]}
	upper := far.N()
	return newWindow(k, m, upper+between.N(), upper)
}

func (w window) degenerate() bool { return w.upper == 0 || w.odds == 0 }

func (w window) beta() float64 { return math.Log1p(w.odds) / w.span }

func (w window) se() float64 { return math.Sqrt(w.odds/w.atRisk) / w.span }

// seIf returns the standard error of the window's estimate if the index were beta.
func (w window) seIf(beta float64) float64 {
	return math.Sqrt(math.Expm1(beta*w.span)/w.atRisk) / w.span
}

// normal returns the estimate with its normal interval.
func (w window) normal(level float64) framework.Estimate {
	if w.incomplete {
		return w.between(w.wilson(level))
	}
	e := framework.Normal(w.beta(), w.se(), level)
	return w.between(e.Lower, e.Upper)
}

// between returns the estimate with an interval that allows for rounding, and stops at 0.
func (w window) between(lower, upper float64) framework.Estimate {
	beta := w.beta()
	return framework.Estimate{Beta: beta, SE: w.se(), Lower: max(0, lower-w.allowance*beta), Upper: upper + w.allowance*beta}
}

func (w window) whyDegenerate(forms framework.Traits) string {
	switch low, high := w.k-w.m, w.k+w.m+1; {
	case w.upper == 0 && forms != 0:
		return fmt.Sprintf("no observation is known to be above e^%.4g", high)
	case w.upper == 0:
		return fmt.Sprintf("no observation is above e^%.4g", high)
	case forms != 0:
		return fmt.Sprintf("no observation is known to lie between e^%.4g and e^%.4g", low, high)
	default:
		return fmt.Sprintf("no observation lies between e^%.4g and e^%.4g", low, high)
	}
}

func (w window) extras() []framework.Extra {
	extras := []framework.Extra{{Name: "k", Value: w.k}}
	if w.m > 0 {
		extras = append(extras, framework.Extra{Name: "m", Value: w.m})
	}
	return extras
}
