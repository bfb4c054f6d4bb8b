package extrapolate

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

var body = framework.Sample{Values: []float64{-1, 2, 5, 10, 40}, Counts: []int64{20, 30, 30, 10, 10}}

func TestParetoTailHasWeissmansInterval(t *testing.T) {
	quantiles, probabilities := Pareto(body, 10, 0.5, 0.1).Answer(body, framework.Questions{Exceedance: []float64{1e-3}, Above: []float64{100}}, 0.95)
	q, p := quantiles[0], probabilities[0]
	trial.Near(t, "the size", q.Size, 100, 1e-10)
	trial.Near(t, "the probability", p.Probability, 1e-3, 1e-15)
	// ln size is ln 10 + ξ·ln(share/p), and ln share has the variance 0.9/10.
	half := 1.959964 * math.Hypot(0.1*math.Log(100), 0.5*0.3)
	trial.Near(t, "half the interval of ln size", math.Log(q.Upper/q.Size), half, 1e-5)
	trial.Near(t, "half the interval of ln probability", math.Log(p.Probability/p.Lower), half/0.5, 1e-5)
}

func TestTheBodyAnswersForItself(t *testing.T) {
	questions := framework.Questions{Exceedance: []float64{0.15, 0.3, 0.6, 0.9}, Above: []float64{-2, 2, 7}}
	quantiles, probabilities := Pareto(body, 10, 0.5, 0.1).Answer(body, questions, 0.95)
	for i, want := range []float64{10, 5, 2, -1} {
		trial.Near(t, "the size", quantiles[i].Size, want, 0)
	}
	for i, want := range []float64{1, 0.5, 0.2} {
		trial.Near(t, "the probability", probabilities[i].Probability, want, 1e-15)
	}
}

func TestDiscreteTail(t *testing.T) {
	// P(X ≥ 10 + y) = 0.2/(1 + y) on even y, so P(X > 18) = 0.2/11 and P(X > 16) = 0.2/9.
	tail := Tail{Threshold: 10, Share: 0.2, Scale: 1, Xi: 1, Step: 2}
	quantiles, probabilities := tail.Answer(body, framework.Questions{Exceedance: []float64{0.02}, Above: []float64{19}}, 0.95)
	if want := (framework.Quantile{Exceedance: 0.02, Size: 18}); quantiles[0] != want {
		t.Errorf("got %+v, want %+v", quantiles[0], want)
	}
	trial.Near(t, "the probability", probabilities[0].Probability, 0.2/11, 1e-15)
}

func TestBoundedTailEnds(t *testing.T) {
	tail := Tail{Threshold: 10, Share: 0.1, Scale: 1, Xi: -0.5, VarXi: 0.01}
	quantiles, probabilities := tail.Answer(body, framework.Questions{Exceedance: []float64{1e-300}, Above: []float64{13}}, 0.95)
	trial.Near(t, "the end", quantiles[0].Size, 12, 1e-12)
	if want := (framework.TailProbability{Size: 13}); probabilities[0] != want {
		t.Errorf("past the end: %+v", probabilities[0])
	}
}
