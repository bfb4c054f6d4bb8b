package splitchain

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestBinnedEstimateAgainstPlainSums(t *testing.T) {
	path := source(t).kernel().walk(200_000, seeded(0))
	near := survey(path, median(path))
	d := estimateDensity(path, near, 1, 0)
	bump := distuv.Normal{Sigma: near.bandwidth()}
	for _, dx := range []float64{-1.5, 0, 0.33} {
		for _, dy := range []float64{-0.7, 0.1} {
			x, y := near.center+dx, near.center+dy
			var joint, marginal float64
			for i, from := range path[:len(path)-1] {
				weight := bump.Prob(x - from)
				joint += weight * bump.Prob(y-path[i+1])
				marginal += weight
			}
			if got, want := d.at(x, y)/d.spacing, joint/marginal; math.Abs(got/want-1) > 0.02 {
				t.Errorf("π̂ at offsets (%g, %g) is %g, want %g", dx, dy, got, want)
			}
		}
	}
	for _, epsilon := range []float64{0.01, 0.4, 0.77, 1.2} {
		checkFloor(t, d, near.center, epsilon)
	}
}

// With -v this prints the table of docs/methods.md.
func TestEstimatedAgainstKnownDensity(t *testing.T) {
	for _, c := range []struct {
		kernel   string
		n, paths int
		within   float64 // of the mean ratio of regenerations from 1
	}{
		{"gaussian", 10_000, 200, 0.15}, {"gaussian", 100_000, 100, 0.1}, {"gaussian", 1_000_000, 40, 0.1},
		{"laplace", 100_000, 100, 0.15}, {"student", 100_000, 100, 0.15}, {"threshold", 100_000, 100, 0.1},
	} {
		known, estimated := source(t, "kernel="+c.kernel), source(t, "kernel="+c.kernel, "density=estimated")
		var knownEpsilon, estimatedEpsilon, ratios, errors []float64
		for i := range c.paths {
			path := known.kernel().walk(int64(c.n), seeded(i))
			truth, _ := known.smallSet(path)
			set, _ := estimated.smallSet(path)
			knownEpsilon, estimatedEpsilon = append(knownEpsilon, truth.epsilon), append(estimatedEpsilon, set.epsilon)
			truth.epsilon = set.epsilon
			ratios = append(ratios, set.expected(path)/truth.expected(path))
			var gaps []float64
			floor := truth.density.floor(set.epsilon)
			for time, chance := range set.chances(path) {
				gaps = append(gaps, math.Abs(chance-floor/truth.density.at(path[time-1], path[time])))
			}
			errors = append(errors, mean(gaps))
		}
		ratio, spread := stat.MeanStdDev(ratios, nil)
		t.Logf("%-9s n = %7d, %d paths: ε known %.2f, estimated %.2f; ratio of regenerations %.2f (sd %.2f); error of a probability %.3f",
			c.kernel, c.n, c.paths, mean(knownEpsilon), mean(estimatedEpsilon), ratio, spread, mean(errors))
		if !(math.Abs(ratio-1) < c.within && mean(errors) < 0.15) {
			t.Errorf("%s, n = %d: the estimated density is far from the known one", c.kernel, c.n)
		}
	}
}
