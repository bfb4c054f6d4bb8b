package splitchain

import (
	"math"
	"slices"
	"testing"
)

func TestMedianAgainstSorting(t *testing.T) {
	r := seeded(0)
	for trial := range 600 {
		states := make([]float64, 1+r.IntN(50))
		for i := range states {
			states[i] = [...]float64{r.NormFloat64(), float64(r.IntN(3)), 7, 1e300 * (r.Float64() - 0.5), 5e-324 * float64(r.IntN(9)), math.Exp(40 * r.NormFloat64())}[trial%6]
		}
		sorted := slices.Sorted(slices.Values(states))
		if got, want := median(states), (sorted[(len(states)-1)/2]+sorted[len(states)/2])/2; got != want {
			t.Fatalf("median(%v) = %g, want %g", states, got, want)
		}
	}
}

func TestCenter(t *testing.T) {
	for setting, want := range map[string]float64{"center=median": 1.5, "center=mean": 3, "center=-2": -2} {
		if set, err := source(t, setting).smallSet([]float64{0, 1, 9, 2}); err != nil || set.center != want {
			t.Errorf("%s: %g, %v; want %g", setting, set.center, err, want)
		}
	}
}
