package splitchain

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestStepsFollowTheirLaws(t *testing.T) {
	type law interface {
		CDF(float64) float64
		Prob(float64) float64
	}
	const n = 100_000
	for name, c := range map[string]struct {
		law law
		mu  func(float64) float64
	}{
		"gaussian": {law: distuv.Normal{Sigma: 2}},
		"laplace":  {law: distuv.Laplace{Scale: 2}},
		"student":  {law: distuv.StudentsT{Sigma: 2, Nu: 1.5}},
		"threshold": {distuv.Normal{Sigma: 2}, func(x float64) float64 {
			if math.Abs(x) <= 500 {
				return -0.3 * x
			}
			return x
		}},
	} {
		if c.mu == nil {
			c.mu = func(x float64) float64 { return x }
		}
		k := source(t, "kernel="+name, "sigma=2", "df=1.5", "a=-0.3", "band=500").kernel()
		path := k.walk(n, seeded(0))
		steps := make([]float64, n)
		for i := range steps {
			steps[i] = path[i+1] - c.mu(path[i])
		}
		slices.Sort(steps)
		var distance float64
		for i, step := range steps {
			distance = max(distance, math.Abs(c.law.CDF(step)-float64(i)/n))
		}
		if limit := 1.95 / math.Sqrt(n); distance > limit { // Kolmogorov's 0.1% point
			t.Errorf("%s: Kolmogorov distance %g, above %g", name, distance, limit)
		}
		d := k.around(0)
		for _, x := range []float64{1, 600} {
			if got, want := d.at(x, x+3)/d.at(0, 0), c.law.Prob(x+3-c.mu(x))/c.law.Prob(0); math.Abs(got/want-1) > 1e-9 {
				t.Errorf("%s: density %g from %g, want %g", name, got, x, want)
			}
		}
	}
}

// checkFloor compares q(ε) with the least density on a fine grid over the set.
func checkFloor(t *testing.T, d density, center, epsilon float64) {
	t.Helper()
	const points = 300
	least := math.Inf(1)
	for i := -points; i <= points; i++ {
		for j := -points; j <= points; j += 3 {
			least = min(least, d.at(center+epsilon*float64(i)/points, center+epsilon*float64(j)/points))
		}
	}
	if floor := d.floor(epsilon); floor > least*(1+1e-9) || floor < least*0.97 {
		t.Errorf("around %g, q(%g) = %g, but the least density found is %g", center, epsilon, floor, least)
	}
}

func TestKnownFloor(t *testing.T) {
	for _, settings := range [][]string{
		{"sigma=2"}, {"kernel=student"}, {"kernel=threshold"}, {"kernel=threshold", "a=-0.9"}, {"kernel=threshold", "a=1.8"},
	} {
		k := source(t, settings...).kernel()
		for _, center := range []float64{-1.2, 0, 0.7, 5} {
			for _, epsilon := range []float64{0.1, 0.6, 1.1} {
				checkFloor(t, k.around(center), center, epsilon)
			}
		}
	}
}
