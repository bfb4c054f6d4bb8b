package ranked

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// Jitter drawn in order must have the law of jitter added and then sorted.
func TestJitterHasThePlainLaw(t *testing.T) {
	const repeats = 4000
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
