package pooled

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func ask(t *testing.T, s framework.Sample, level float64, q framework.Questions) framework.Estimate {
	t.Helper()
	e, err := Estimator{}.Estimate(s, framework.Options{Level: level, Questions: &q, Diagnose: true})
	if err != nil || e.Validate() != nil {
		t.Fatal(err, e.Validate())
	}
	return e
}

func survivalOf(t *testing.T, s framework.Sample) []framework.Series {
	t.Helper()
	figures := ask(t, s, 0.95, framework.Questions{}).Diagnostics
	return figures[slices.IndexFunc(figures, func(d framework.Diagnostic) bool { return d.Name == "survival" })].Series
}

// Half of the values are negative, so P(X > x) = x^−1.5/2.
func TestAnswersAgainstTheExactLaw(t *testing.T) {
	const samples = 50
	size := func(p float64) float64 { return math.Pow(2*p, -1/1.5) }
	for _, ceiling := range []float64{0, 10} {
		for _, p := range []float64{0.05, 1e-3, 1e-5} {
			var sizes, probabilities, miss float64
			for seed := range int64(samples) {
				s := generate(2000, seed, func(r *rand.Rand) float64 {
					for {
						if x := math.Copysign(pareto(1.5)(r), r.NormFloat64()); ceiling == 0 || x <= ceiling {
							return x
						}
					}
				})
				s.Incomplete = &framework.Incomplete{Ceiling: ceiling}
				e := ask(t, s, 0.95, framework.Questions{Exceedance: []float64{p}, Above: []float64{size(p)}})
				q, above := e.Quantiles[0], e.Probabilities[0]
				if miss += math.Abs(math.Log(q.Size/size(p))) / samples; q.Lower <= size(p) && size(p) <= q.Upper {
					sizes++
				}
				if above.Lower <= p && p <= above.Upper {
					probabilities++
				}
			}
			if sizes < 0.86*samples || probabilities < 0.86*samples || miss > 0.12*math.Log(size(p)) {
				t.Errorf("ceiling %g, p = %g: %g and %g of %d intervals cover; the mean error of ln size is %.3f", ceiling, p, sizes, probabilities, samples, miss)
			}
		}
	}
}

func TestSizesAndProbabilitiesAreInverse(t *testing.T) {
	s, exceedances := trial.Continuous(2, 1, 3000, 1), []float64{0.5, 0.01, 1e-3, 1e-4, 1e-6, 1e-12}
	wide, narrow := ask(t, s, 0.99, framework.Questions{Exceedance: exceedances}), ask(t, s, 0.8, framework.Questions{Exceedance: exceedances})
	for i, q := range narrow.Quantiles {
		back := ask(t, s, 0.8, framework.Questions{Above: []float64{q.Size}}).Probabilities[0]
		trial.Near(t, "the probability of a quantile", back.Probability/q.Exceedance, 1, 1e-9)
		if w := wide.Quantiles[i]; w.Size != q.Size || w.Lower >= q.Lower || w.Upper <= q.Upper {
			t.Errorf("at 99%% %+v, at 80%% %+v", w, q)
		}
	}
}

// P(S > j) = (j + 1)^−1.5, which is 0.354 at 1, 0.192 at 2 and 0.125 at 3.
func TestAnswersOnWholeNumbers(t *testing.T) {
	e := ask(t, trial.Draw(t, "pareto:beta=1.5", 1e6, 1), 0.95, framework.Questions{Exceedance: []float64{0.9, 0.2, 0.19}, Above: []float64{0, 0.5, 2, 2.9}})
	for i, want := range []float64{1, 2, 3} {
		trial.Near(t, "the size", e.Quantiles[i].Size, want, 0)
	}
	for i, want := range []float64{1, 1, 0.19245, 0.19245} {
		trial.Near(t, "the probability", e.Probabilities[i].Probability, want, 0.002)
	}
}

func TestKaplanMeier(t *testing.T) {
	for name, c := range map[string]struct {
		sample framework.Sample
		want   []float64
	}{
		"with a zero":             {tabulate(0, 1, 1, 2, 5), []float64{0.8, 0.4, 0.2}},
		"an unfinished excursion": {path(3, 1, 1, 2, 5, 9), []float64{1, 4.0 / 6, 3.0 / 6, 1.5 / 6}},
		"censored": {framework.Sample{Values: []float64{1, 2, 3, 4}, Counts: []int64{1, 2, 1, 1}, Incomplete: &framework.Incomplete{Censored: []int64{0, 1, 0, 0}}},
			[]float64{1, 0.8, 0.8 * 2 / 3, 0.8 / 3}},
	} {
		got := survivalOf(t, c.sample)[0].Y
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTheCurveLiesOnTheData(t *testing.T) {
	for _, s := range []framework.Sample{trial.Continuous(1.3, 1, 300, 1), trial.Draw(t, "yule:beta=2", 1e5, 1), trial.Draw(t, "contaminated:beta=1.2", 1e4, 1)} {
		line := survivalOf(t, s)[1]
		for i, x := range line.X {
			count := float64(s.CountAbove(math.Nextafter(x, 0)))
			if share := count / float64(s.N()); count >= 20 && (math.Abs(math.Log(line.Y[i]/share)) > 2/math.Sqrt(count) || share < line.Lower[i] || share > line.Upper[i]) {
				t.Errorf("at %g the data have %g, and the curve %g in [%g, %g]", x, share, line.Y[i], line.Lower[i], line.Upper[i])
			}
		}
		if line.X[0] != estimate(t, s).Threshold {
			t.Errorf("the curve starts at %g, not at the threshold", line.X[0])
		}
	}
}
