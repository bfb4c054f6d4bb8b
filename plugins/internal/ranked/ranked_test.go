package ranked

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// Ranks are asked for in random order, far past the spacing of the marks.
func TestPositionsMatchTheExpandedSample(t *testing.T) {
	sample := trial.Draw(t, "zeta:beta=0.4", 1500, 1)
	exact := Of(sample, nil)
	for _, r := range []*Sample{exact, exact.Jitter(trial.Rand(1))} {
		var x []float64
		for _, run := range r.Runs(r.N) {
			x = append(x, slices.Repeat([]float64{run.Value}, int(run.CountTo(r.N)))...)
			trial.Near(t, "the depth", run.Depth, math.Log(x[0]/run.Value), 1e-12)
		}
		for i, v := range slices.Backward(trial.Expand(sample)) {
			trial.Near(t, "an order statistic", x[len(x)-1-i], v, map[bool]float64{true: 0.5}[r.Jittered])
		}
		for _, k := range trial.Rand(2).Perm(len(x))[:300] {
			at, runs := r.At(int64(k)+1), r.Runs(int64(k)+1)
			if at.Value() != x[k] || runs[len(runs)-1].Value != x[k] || at.Above != sample.CountAbove(at.Observed) {
				t.Fatalf("rank %d has the value %g, but the position %+v", k+1, x[k], at)
			}
			m1, m2, m3 := at.Moments()
			for j, got := range []float64{m1, m2, m3} {
				var want float64
				for _, v := range x[:k] {
					want += math.Pow(math.Log(v/x[k]), float64(j+1)) / float64(k)
				}
				if k > 0 {
					trial.Near(t, "a moment", got/want, 1, 1e-12)
				}
			}
		}
	}
}

func TestPlaceOfCensoredValuesAmongTies(t *testing.T) {
	sample := framework.Sample{Values: []float64{1, 2, 5}, Counts: []int64{1, 4, 2}, Incomplete: &framework.Incomplete{Censored: []int64{0, 1, 0}, Cap: 5}}
	exact := Of(sample, nil)
	jittered := exact.Jitter(trial.Rand(1))
	for r, want := range map[*Sample][]int64{exact: {0, 0, 0, 0, 1, 2, 3}, jittered: {0, 0, 0, 1, 2, 3, 3}} {
		for k, count := range want {
			if at := r.At(int64(k) + 1); r.Uncensored(&at) != count {
				t.Errorf("jitter %t: %d of the %d largest are uncensored, want %d", r.Jittered, r.Uncensored(&at), k, count)
			}
		}
	}
	if top, censored := jittered.At(1), jittered.At(6); top.Value() != 4.5 || censored.Value() != 1.5 {
		t.Errorf("censored values lie at %g and %g", top.Value(), censored.Value())
	}
}

// Jitter drawn in order must have the law of jitter added and then sorted.
func TestJitterHasThePlainLaw(t *testing.T) {
	const repeats = 3000
	sample := framework.Sample{Values: []float64{1, 2, 5}, Counts: []int64{7, 4, 1}}
	rng := trial.Rand(1)
	ordered, plain := make([][]float64, sample.N()), make([][]float64, sample.N())
	for range repeats {
		x := trial.Expand(sample)
		for i := range x {
			x[i] += rng.Float64() - 0.5
		}
		slices.Sort(x)
		r := Of(sample, nil).Jitter(rng)
		for i := range x {
			at := r.At(int64(i + 1))
			ordered[i], plain[i] = append(ordered[i], at.Value()), append(plain[i], x[len(x)-1-i])
		}
	}
	for i := range ordered {
		slices.Sort(ordered[i])
		slices.Sort(plain[i])
		// Kolmogorov's law passes 2.2 with probability 1e-4.
		trial.Near(t, "the distance of an order statistic", stat.KolmogorovSmirnov(ordered[i], nil, plain[i], nil), 0, 2.2*math.Sqrt(2.0/repeats))
	}
}
