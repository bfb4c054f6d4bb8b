package observe

import (
	"math"
	"testing"
)

// A Poisson count whose mean is exponential is geometric. A Pareto law has a kink, which is the rule's worst case.
func TestRoughlyPoisson(t *testing.T) {
	exponential := Survival(func(x float64) float64 { return math.Exp(-x / 20) }).RoughlyPoisson()
	pareto := Survival(func(x float64) float64 { return min(1, math.Pow(x/3, -1.5)) })
	for _, j := range []float64{0, 1, 2, 7, 60} {
		if ratio := exponential(j) / math.Pow(20.0/21, j+1); math.Abs(ratio-1) > 1e-4 {
			t.Errorf("P(N > %g) is %g times that of the geometric law", j, ratio)
		}
		if ratio := pareto.RoughlyPoisson()(j) / pareto.Rounded(Poisson)(j); math.Abs(ratio-1) > 5e-3 {
			t.Errorf("P(N > %g) is %g times the integral", j, ratio)
		}
	}
}
