package draw

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
)

// Poisson returns a count with the given mean, as the successes in 2^62 trials.
// Above a mean of 10^12, where the skewness is below 10^−6, it is a rounded normal.
// gonum's sampler has the fault that [Binomial] describes.
func Poisson(r *rand.Rand, mean float64) float64 {
	const trials = 1 << 62
	if !(mean <= 1e12) {
		return math.Round(mean + math.Sqrt(min(mean, math.MaxFloat64))*r.NormFloat64())
	}
	return float64(Binomial(r, trials, mean/trials))
}

// PoissonAtLeast returns P(N ≥ j) for a Poisson count N and a whole j ≥ 0.
func PoissonAtLeast(j, mean float64) float64 {
	switch {
	case j == 0:
		return 1
	case j > mean+15*math.Sqrt(mean)+100: // below 1e-48, by Bernstein's inequality
		return 0
	}
	return mathext.GammaIncReg(j, mean)
}

// PoissonCounts draws n counts with one mean, and passes on each with the number of times that it came.
func PoissonCounts(r *rand.Rand, mean float64, n int64, found func(j float64, times int64)) {
	spread := 15*math.Sqrt(mean) + 100
	if mean > 1e12 || !(float64(n) > 10*spread) {
		for range n {
			found(Poisson(r, mean), 1)
		}
		return
	}
	for j, atLeast := max(0, math.Floor(mean-spread)), 1.0; n > 0; j++ {
		above := PoissonAtLeast(j+1, mean)
		times := Split(r, n, max(0, atLeast-above), above)
		if times > 0 {
			found(j, times)
		}
		n, atLeast = n-times, above
	}
}
