package analysis

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/plugins/pooled"
)

// law gives the size that is exceeded with probability e^−level.
type law func(level, beta float64) float64

func pareto(level, beta float64) float64 { return math.Exp(level / beta) }

func frechet(level, beta float64) float64 { return math.Pow(-math.Log1p(-math.Exp(-level)), -1/beta) }

func lomaxCounts(level, beta float64) float64 { return math.Ceil(5 * math.Expm1(level/beta)) }

// estimated returns the recommended estimator's answers for samples of 300 and 1,500 values in turn.
func estimated(t *testing.T, size law, beta float64, count int) (parts []estimates.Part) {
	t.Helper()
	rng := framework.NewStream(t.Name()).Rand(int64(math.Float64bits(size(1, beta)) >> 1))
	for i := range count {
		values := make([]float64, []int{300, 1500}[i%2])
		for j := range values {
			values[j] = size(rng.ExpFloat64(), beta)
		}
		e, err := pooled.Estimator{}.Estimate(framework.Tabulate(values), framework.Options{Level: 0.95})
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, partOf(e))
	}
	return parts
}

// rejected returns the share of 1,000 studies with p < 0.05, and with the cautious p too.
// Each has one group from odd, and the rest from usual.
func rejected(groups int, usual, odd []estimates.Part) (share, cautious float64) {
	const studies = 1000
	rng := framework.NewStream("studies").Rand(1)
	for range studies {
		parts := []estimates.Part{odd[rng.IntN(len(odd))]}
		for range groups - 1 {
			parts = append(parts, usual[rng.IntN(len(usual))])
		}
		if c := compareGroups(parts, 0.95); c.P < 0.05 {
			if share += 1.0 / studies; c.CautiousP < 0.05 {
				cautious += 1.0 / studies
			}
		}
	}
	return share, cautious
}

// The test must keep its level although the groups differ in size, and so in bias. -v prints the rates.
func TestComparisonByTheRecommendedEstimator(t *testing.T) {
	for name, c := range map[string]struct {
		size       law
		leastPower float64
	}{"Pareto": {pareto, 0.7}, "Fréchet": {frechet, 0.7}, "Lomax counts": {lomaxCounts, 0.25}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			alike := estimated(t, c.size, 1.5, 400)
			two, _ := rejected(2, alike, alike)
			ten, _ := rejected(10, alike, alike)
			many, _ := rejected(200, alike, alike)
			power, _ := rejected(2, alike, estimated(t, c.size, 2.25, 100))
			t.Logf("false alarms: %.3f with 2 groups, %.3f with 10, %.3f with 200; power against 1.5 times the β: %.2f", two, ten, many, power)
			if max(two, ten, many) > 0.05 || power < c.leastPower {
				t.Errorf("the test must keep its level of 0.05, and have a power of %g", c.leastPower)
			}
		})
	}
}

// Laws of different shapes give the recommended estimator different biases, which only the cautious p allows for.
func TestRecommendedEstimatorOnGroupsOfDifferentShapes(t *testing.T) {
	t.Parallel()
	share, cautious := rejected(2, estimated(t, pareto, 1.5, 200), estimated(t, lomaxCounts, 1.5, 200))
	t.Logf("false alarms: %.3f, and %.3f with the cautious p", share, cautious)
	if cautious > 0.05 {
		t.Error("the cautious test must keep its level of 0.05")
	}
}
