package draw

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// checkCounts fails unless the draws fit cdf, by a chi-squared test on classes
// that end at the given increasing bounds.
func checkCounts(t *testing.T, next func() int64, bounds []int64, cdf func(int64) float64) {
	t.Helper()
	const draws = 200_000
	seen := make([]float64, len(bounds)+1)
	for range draws {
		k, class := next(), 0
		for class < len(bounds) && k > bounds[class] {
			class++
		}
		seen[class]++
	}
	var statistic, classes, below, observed float64
	for i := range seen {
		upTo := 1.0
		if i < len(bounds) {
			upTo = cdf(bounds[i])
		}
		observed += seen[i]
		expected := draws * (upTo - below)
		if i == len(bounds) || (expected >= 10 && draws*(1-upTo) >= 10) {
			statistic += (observed - expected) * (observed - expected) / expected
			classes, below, observed = classes+1, upTo, 0
		}
	}
	if p := (distuv.ChiSquared{K: classes - 1}).Survival(statistic); classes < 2 || !(p > 1e-4) {
		t.Errorf("chi-squared is %.1f on %g classes, p = %.2g", statistic, classes, p)
	}
}

// around returns bounds within four standard deviations of the mean.
func around(mean, sd float64) (bounds []int64) {
	for k := max(0, mean-4*sd); k < mean+4*sd+2; k += max(1, sd/5) {
		bounds = append(bounds, int64(k))
	}
	return bounds
}

func TestBinomialFollowsItsLaw(t *testing.T) {
	for _, c := range []struct {
		n int64
		p float64
	}{{1, 0.3}, {5, 0.5}, {19, 0.5}, {20, 0.5}, {40, 0.9}, {100, 0.1}, {1000, 0.0001}, {1000, 0.0099}, {1000, 0.3}, {100_000, 0.999}, {100_000, 0.4}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			r, law := seeded(), distuv.Binomial{N: float64(c.n), P: c.p}
			checkCounts(t, func() int64 { return Binomial(r, c.n, c.p) }, around(law.Mean(), law.StdDev()),
				func(k int64) float64 { return law.CDF(float64(k)) })
		})
	}
}

// At these sizes the Poisson and normal limits are within 10^-6 of the law.
func TestBinomialOfHugeN(t *testing.T) {
	for _, n := range []int64{1e12, 1e15, math.MaxInt64} {
		r := seeded()
		for _, mean := range []float64{3, 12, 500} {
			law := distuv.Poisson{Lambda: mean}
			checkCounts(t, func() int64 { return Binomial(r, n, mean/float64(n)) }, around(mean, law.StdDev()),
				func(k int64) float64 { return law.CDF(float64(k)) })
		}
		law := distuv.Normal{Mu: 0.3 * float64(n), Sigma: math.Sqrt(0.21 * float64(n))}
		checkCounts(t, func() int64 { return Binomial(r, n, 0.3) }, around(law.Mu, law.Sigma),
			func(k int64) float64 { return law.CDF(float64(k)) })
		checkCounts(t, func() int64 { return Binomial(r, n, 0.3) % 4 }, []int64{0, 1, 2},
			func(k int64) float64 { return float64(k+1) / 4 })
	}
}

func TestLogBinomialRatioIsTheSumOfItsSteps(t *testing.T) {
	for _, n := range []int64{60, 1000, 1e12} {
		const p = 0.3
		m, want := int64(p*float64(n)), 0.0
		for k := m + 1; k <= min(n, m+100_000); k++ {
			want += math.Log(float64(n-k+1) * p / (float64(k) * (1 - p)))
			if got := logBinomialRatio(n, p, m, k); math.Abs(got-want) > 1e-10 {
				t.Fatalf("n = %d, k = %d: got %g, want %g", n, k, got, want)
			}
		}
	}
}

func TestBinomialAtTheEnds(t *testing.T) {
	r := seeded()
	if none, never, always := Binomial(r, 0, 0.5), Binomial(r, 7, 0), Binomial(r, 7, 1); none != 0 || never != 0 || always != 7 {
		t.Errorf("got %d, %d and %d, want 0, 0 and 7", none, never, always)
	}
}

func BenchmarkBinomial(b *testing.B) {
	for _, mean := range []float64{1, 8, 15, 100, 1e4, 1e8} {
		b.Run(fmt.Sprint("mean=", mean), func(b *testing.B) {
			r := seeded()
			for b.Loop() {
				Binomial(r, 1e9, mean/1e9)
			}
		})
	}
}
