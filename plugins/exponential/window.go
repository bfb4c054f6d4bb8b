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
}

func countWindow(sample framework.Sample, k, m float64) window {
	w := window{k: k, m: m}
	tail := sample.Above(w.threshold())
	far := tail.Above(math.Exp(k + m + 1))
	between := framework.Sample{Counts: tail.Counts[:len(tail.Counts)-len(far.Counts)]}
	w.upper = far.N()
	w.lower = w.upper + between.N()
	return w
}

func (w window) threshold() float64 { return math.Exp(w.k - w.m) }

// span is the distance between the logarithms of the two thresholds.
func (w window) span() float64 { return 2*w.m + 1 }

func (w window) degenerate() bool { return w.upper == 0 || w.upper == w.lower }

// odds is lower/upper − 1, which stays exact when the counts are huge and close.
func (w window) odds() float64 { return float64(w.lower-w.upper) / float64(w.upper) }

func (w window) beta() float64 { return math.Log1p(w.odds()) / w.span() }

func (w window) se() float64 { return math.Sqrt(w.odds()/float64(w.lower)) / w.span() }

// seIf returns the standard error of the window's estimate if the index were beta.
func (w window) seIf(beta float64) float64 {
	return math.Sqrt(math.Expm1(beta*w.span())/float64(w.lower)) / w.span()
}

func (w window) whyDegenerate() string {
	if w.upper == 0 {
		return fmt.Sprintf("no observation is above e^%.4g", w.k+w.m+1)
	}
	return fmt.Sprintf("no observation lies between e^%.4g and e^%.4g", w.k-w.m, w.k+w.m+1)
}

func (w window) extras() []framework.Extra {
	extras := []framework.Extra{{Name: "k", Value: w.k}}
	if w.m > 0 {
		extras = append(extras, framework.Extra{Name: "m", Value: w.m})
	}
	return extras
}
