package exponential

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
)

// survivals are P(S > j) for whole j, from nearly exact power laws to ones
// with a slow second order, a logarithmic factor or a light bulk.
var survivals = []func(j, beta float64) float64{
	func(j, b float64) float64 { return mathext.Zeta(b+1, j+1) / mathext.Zeta(b+1, 1) },
	func(j, b float64) float64 { return math.Pow(j+1, -b) },
	func(j, b float64) float64 {
		return b * math.Exp(mathext.Lbeta(min(j, 1e9)+1, b)) * math.Pow(max(j/1e9, 1), -b)
	},
	func(j, b float64) float64 { return math.Pow(1+j/5, -b) },
	func(j, b float64) float64 { return math.Pow(1+j/40, -b) },
	func(j, b float64) float64 { return math.Pow(1+math.Sqrt(j), -2*b) },
	func(j, b float64) float64 { return math.Pow(1+j*j/400, -b/2) },
	func(j, b float64) float64 { return math.Pow(j+1, -b) * (1 + b*math.Log1p(j)) },
	func(j, b float64) float64 { return math.Pow(j+1, -b) / (1 + math.Log1p(j)) },
	func(j, b float64) float64 { return 0.5*math.Pow(j+1, -b) + 0.5*math.Exp(-j/8) },
}

// cell is the curves of many samples from one law.
type cell struct {
	beta       float64
	curves     [][]window
	candidates [][]window
}

// calibrationCells has 10 laws × 5 indices × 5 sizes of independent draws, less
// those with under 30 observations above e², and 24 renewal chains.
func calibrationCells(replicates int) (cells []cell) {
	r := framework.NewStream("calibration").Rand(3)
	add := func(beta float64, draw func() framework.Sample) {
		c := cell{beta: beta}
		for range replicates {
			sample := draw()
			c.curves = append(c.curves, Estimator{}.curve(sample))
			c.candidates = append(c.candidates, Estimator{}.candidates(sample))
		}
		cells = append(cells, c)
	}
	for _, survival := range survivals {
		for _, beta := range []float64{0.3, 0.6, 1, 1.6, 2.4} {
			var above []float64
			for k := range 90 {
				above = append(above, survival(math.Floor(math.Exp(float64(k))), beta))
			}
			for _, n := range []float64{300, 3e3, 3e4, 3e5, 1e7} {
				if n*above[2] >= 30 {
					add(beta, func() framework.Sample { return drawBinned(above, n, r) })
				}
			}
		}
	}
	for _, beta := range []float64{0.35, 0.55, 0.75, 0.95} {
		for _, scale := range []float64{1, 4} {
			for _, horizon := range []float64{3e3, 3e4, 3e5} {
				add(beta, func() framework.Sample { return drawRenewals(beta, scale, horizon, r) })
			}
		}
	}
	return cells
}

// drawBinned draws the counts between the thresholds e^k, which is all that a curve uses.
func drawBinned(above []float64, n float64, r *rand.Rand) (s framework.Sample) {
	previous := 1.0
	for k := 0; k < len(above) && n > 0; k++ {
		passing := distuv.Binomial{N: n, P: above[k] / previous, Src: r}.Rand()
		if passing < n {
			s.Values, s.Counts = append(s.Values, math.Floor(math.Exp(float64(k)))), append(s.Counts, int64(n-passing))
		}
		n, previous = passing, above[k]
	}
	return s
}

func drawRenewals(beta, scale, horizon float64, r *rand.Rand) framework.Sample {
	var gaps []float64
	for {
		gap := math.Ceil(scale * math.Expm1(r.ExpFloat64()/beta))
		if horizon -= gap; horizon < 0 {
			return framework.Tabulate(gaps)
		}
		gaps = append(gaps, gap)
	}
}

// rmse counts a sample without an estimate as an estimate of 0, so that no
// rule gains by refusing the hard ones.
func (c cell) rmse(curves [][]window, choose func([]window) choice) float64 {
	var sum float64
	for _, curve := range curves {
		miss := c.beta
		if got := choose(curve); got.found {
			miss -= got.beta()
		}
		sum += miss * miss
	}
	return math.Sqrt(sum / float64(len(curves)))
}

// oracle returns the RMSE at the best fixed k, which takes knowing β.
func (c cell) oracle() float64 {
	best := math.Inf(1)
	for k := 1.0; k < 40; k++ {
		best = min(best, c.rmse(c.curves, func(curve []window) choice {
			if i := slices.IndexFunc(curve, func(w window) bool { return w.k == k }); i >= 0 {
				return choice{window: curve[i], found: true}
			}
			return choice{}
		}))
	}
	return best
}

// grade has in further the coverage of the interval two steps beyond the chosen k.
type grade struct{ ratio, coverage, further, undefined float64 }

func (w window) covers(beta float64) bool { return math.Abs(w.beta()-beta) <= 1.96*w.se() }

func (r rule) grade(cells []cell, oracles []float64) (g grade) {
	var ratios []float64
	var covered, further, found, total float64
	for i, c := range cells {
		ratios = append(ratios, c.rmse(c.candidates, r.choose)/oracles[i])
		for _, curve := range c.candidates {
			total++
			if got := r.choose(curve); got.found {
				found++
				if got.covers(c.beta) {
					covered++
				}
				if curve[min(slices.Index(curve, got.window)+2, len(curve)-1)].covers(c.beta) {
					further++
				}
			}
		}
	}
	return grade{stat.GeometricMean(ratios, nil), covered / found, further / found, 1 - found/total}
}

// With -v this prints the figures of docs/methods.md. The seed is not the one
// that the constants were chosen on.
func TestCalibration(t *testing.T) {
	t.Parallel()
	cells := calibrationCells(50)
	oracles := make([]float64, len(cells))
	for i, c := range cells {
		oracles[i] = c.oracle()
	}
	for name, shipped := range map[string]rule{"auto": lepski, "stable": plateau} {
		got := shipped.grade(cells, oracles)
		t.Logf("%s on %d cells: RMSE %.2f times the best fixed k's, coverage %.2f (%.2f at k+2), undefined %.3f",
			name, len(cells), got.ratio, got.coverage, got.further, got.undefined)
		if got.ratio > 1.75 {
			t.Errorf("%s has %.2f times the RMSE of the best fixed k", name, got.ratio)
		}
		for _, change := range [][2]float64{{-0.5, 0}, {0.5, 0}, {0, -0.25}, {0, 0.25}} {
			other := shipped
			other.multiple += change[0]
			other.growth += change[1]
			if near := other.grade(cells, oracles); near.ratio < 0.95*got.ratio {
				t.Errorf("%s: %+v is more than 5%% better: %.2f against %.2f", name, other, near.ratio, got.ratio)
			}
		}
	}
}

// On Pareto's law every k is nearly unbiased, so a rule should stay near the
// first. The curve of a very heavy tail is long, and full of false alarms.
func TestVeryHeavyTails(t *testing.T) {
	r := framework.NewStream("very heavy").Rand(1)
	for _, beta := range []float64{0.05, 0.1} {
		var above []float64
		for k := range 700 {
			above = append(above, math.Pow(math.Floor(math.Exp(float64(k)))+1, -beta))
		}
		for _, n := range []float64{300, 2000, 1e5} {
			c := cell{beta: beta}
			for range 200 {
				c.candidates = append(c.candidates, Estimator{}.candidates(drawBinned(above, n, r)))
			}
			se := math.Sqrt(math.Expm1(beta) / (n * above[2]))
			if got := c.rmse(c.candidates, lepski.choose); got > 1.5*se {
				t.Errorf("β = %g, n = %g: the RMSE is %.1f times the standard error at k = 2", beta, n, got/se)
			}
		}
	}
}
