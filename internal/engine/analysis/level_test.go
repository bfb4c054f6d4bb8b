package analysis

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/plugins/pooled"
)

// The recommended estimator's intervals allow for a wrong model, so with it the
// test should keep its level even where groups differ in size, and so in bias.
// The studies draw their groups from 200 estimates of each law. -v prints the rates.
func TestComparisonByTheRecommendedEstimator(t *testing.T) {
	const pool, studies = 200, 1000
	method := pooled.Plugin().Estimators[0]
	for name, law := range map[string]func(level, beta float64) float64{
		"Pareto":  func(level, beta float64) float64 { return math.Exp(level / beta) },
		"Fréchet": func(level, beta float64) float64 { return math.Pow(-math.Log1p(-math.Exp(-level)), -1/beta) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := framework.NewStream(name).Rand(1)
			estimated := func(beta float64, count int) (parts []estimates.Part) {
				for i := range count {
					values := make([]float64, []int{300, 1500}[i%2])
					for j := range values {
						values[j] = law(rng.ExpFloat64(), beta)
					}
					e, err := method.Estimate(framework.Tabulate(values), framework.Options{Level: 0.95})
					if err != nil {
						t.Fatal(err)
					}
					parts = append(parts, partOf(e))
				}
				return parts
			}
			alike, other := estimated(1.5, pool), estimated(2.25, pool/4)
			rejected := func(groups int, last []estimates.Part) (share float64) {
				for range studies {
					parts := []estimates.Part{last[rng.IntN(len(last))]}
					for range groups - 1 {
						parts = append(parts, alike[rng.IntN(pool)])
					}
					if compareGroups(parts, 0.95).P < 0.05 {
						share += 1.0 / studies
					}
				}
				return share
			}
			two, ten, power := rejected(2, alike), rejected(10, alike), rejected(2, other)
			t.Logf("false alarms: %.3f with 2 groups, %.3f with 10; power against 1.5 times the β: %.2f", two, ten, power)
			if two > 0.05 || ten > 0.05 || power < 0.1 {
				t.Error("the test must keep its level of 0.05, and reject clearly more often than that where β differs")
			}
		})
	}
}
