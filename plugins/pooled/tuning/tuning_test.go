package tuning

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

func TestTheSeedFixesTheWeights(t *testing.T) {
	o := Options{Seed: 1, Laws: 1, Networks: []framework.Sample{trial.Draw(t, "yule:beta=2", 1e6, 1)}}
	first, again := Weights(o), Weights(o)
	if o.Seed++; !bytes.Equal(first, again) || bytes.Equal(first, Weights(o)) {
		t.Error("the weights must depend on the seed, and on nothing else")
	}
}

// The weights belong to the fits and inputs of the day on which they were found.
// This fails if those, or the prior of shapes, have since changed much: run benchmarks/tune.
func TestTheCommittedWeightsStillFit(t *testing.T) {
	cells := Options{Seed: 2}.cells("check", 200)
	plain, tuned := newLearner(blend.NewNetwork()).scores(cells), newLearner(blend.Tuned()).scores(cells)
	// Misses cluster within a law, so 200 laws leave a standard error of about 0.01.
	if tuned.rmse > 0.9*plain.rmse || math.Abs(tuned.coverage-0.95) > 0.03 || math.Abs(tuned.sizeCoverage-0.95) > 0.03 {
		t.Errorf("tuned: %v\nplain average: %v", tuned, plain)
	}
}

func TestTheGradientIsThatOfTheLoss(t *testing.T) {
	cells := Options{Seed: 3}.cells("check", 10)
	l := newTrainer(trial.Rand(1), cells).learners[0]
	last, r := l.net.Layers[len(l.net.Layers)-1].Weights, trial.Rand(2)
	for i := range last {
		last[i] = float32(r.NormFloat64() / 10)
	}
	start, c := slices.Clone(l.net.All), cells[slices.IndexFunc(cells, func(c cell) bool { return !math.IsNaN(c.logBeta) })]
	answers := l.answers(c)
	for i, e := range c.examples {
		var g gradient
		g.ofEstimate(e, &answers[i], e.Reference+answers[i].LogBeta-c.logBeta, c.meanSquare(answers)*float64(len(answers)))
		for _, x := range g {
			l.delta = append(l.delta, float32(x))
		}
	}
	l.reset()
	l.propagate()
	for number, layer := range l.gradient.Layers {
		var squares float64
		for _, g := range layer.Weights {
			squares += float64(g * g)
		}
		const step = 1e-3
		lossAt := func(step float64) float64 {
			copy(l.net.All, start)
			for i, g := range layer.Weights {
				l.net.Layers[number].Weights[i] += g * float32(step/math.Sqrt(squares))
			}
			return math.Log(c.meanSquare(l.answers(c))) / 2
		}
		trial.Near(t, "the slope of the loss, over the gradient's length", (lossAt(step)-lossAt(-step))/(2*step)/math.Sqrt(squares), 1, 0.05)
	}
}

// Every outlier is over 100, and a true Pareto(1) value exceeds x with probability 1/x.
func TestTheShareOfOutliersGrowsWithTheSize(t *testing.T) {
	pareto := law{survival: func(x float64) float64 { return 1 / max(x, 1) }}
	spoilt, outliersFrom := generator{Rand: trial.Rand(1)}.spoilt(pareto)
	const far = 1e9
	share := outliersFrom(1)
	trial.Near(t, "the share of all", share, 0.005, 0.003)
	trial.Near(t, "the true values far out", (1-outliersFrom(far))*spoilt.survival(far)*far, 1-share, 1e-9)
	trial.Near(t, "the share from 100 on", outliersFrom(100), share/(share+(1-share)/100), 1e-12)
}

func TestGridDrawsFromItsLaw(t *testing.T) {
	const n = 1e6
	survival := func(x float64) float64 { return math.Pow(1+max(x, 0), -1.5) }
	for _, whole := range []bool{false, true} {
		g := newGrid(law{survival: survival, whole: whole}, n)
		s := g.draw(trial.Rand(1), n, recording{})
		for _, p := range []float64{0.3, 1e-2, 1e-3} {
			edge := g.edges[g.edgeAt(p)]
			want := n * survival(edge)
			if whole {
				want = n * survival(edge-1)
			}
			trial.Near(t, "the count", float64(s.CountAbove(math.Nextafter(edge, 0))), want, 4*math.Sqrt(want))
		}
		trial.Near(t, "the log quantile", g.logQuantile(1e-9), math.Log(1e6-1), 1e-4)
	}
}
