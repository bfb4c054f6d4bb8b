// Package draw draws counts and whole frequency tables, exactly in law and
// without drawing each observation.
package draw

import (
	"math"
	"math/rand/v2"
)

// Binomial returns the number of successes in n trials of probability p, in a
// time that does not grow with n. A p outside [0, 1] counts as the nearer end.
//
// gonum's sampler subtracts log-gamma values of size n·ln n, which leaves no
// more than three digits at n = 10^12.
func Binomial(r *rand.Rand, n int64, p float64) int64 {
	switch {
	case math.IsNaN(p):
		panic("draw: a binomial probability is NaN")
	case n <= 0 || p <= 0:
		return 0
	case p >= 1:
		return n
	case p > 0.5:
		return n - Binomial(r, n, 1-p)
	case float64(n)*p < minRejectionMean:
		return binomialByInversion(r, n, p)
	}
	return binomialByRejection(r, n, p)
}

// minRejectionMean is the least mean for which Hörmann's hat covers the law.
const minRejectionMean = 10

func binomialByInversion(r *rand.Rand, n int64, p float64) int64 {
	trials, odds := float64(n), p/(1-p)
	for {
		u := r.Float64()
		if u < 1-trials*p { // a lower bound of P(0) that needs no logarithm
			return 0
		}
		mass := math.Exp(trials * math.Log1p(-p))
		// Rounding can leave u above the sum of all masses; then it is drawn again.
		for k := 0.0; mass > 0; k++ {
			if u < mass {
				return int64(k)
			}
			u -= mass
			mass *= odds * (trials - k) / (k + 1)
		}
	}
}

// binomialByRejection is algorithm BTRS of Hörmann (1993), "The generation of
// binomial random variates". It works with the distance from the mode, so that
// counts above 2^53 keep their last digits.
func binomialByRejection(r *rand.Rand, n int64, p float64) int64 {
	trials := float64(n)
	sd := math.Sqrt(trials * p * (1 - p))
	b := 1.15 + 2.53*sd
	a := -0.0873 + 0.0248*b + 0.01*p
	mode := int64((trials + 1) * p)
	centre := trials*p - float64(mode) + 0.5
	for {
		u, v := r.Float64()-0.5, r.Float64()
		edge := 0.5 - math.Abs(u)
		offset := math.Floor((2*a/edge+b)*u + centre)
		if edge >= 0.07 && v*b <= 0.92*b-4.2 {
			return mode + int64(offset)
		}
		if offset < -float64(mode) || offset >= float64(n-mode+1) {
			continue
		}
		height := v * (2.83 + 5.1/b) * sd / (a/(edge*edge) + b)
		if k := mode + int64(offset); underBinomial(height, n, p, mode, k) {
			return k
		}
	}
}

// underBinomial reports whether height ≤ P(k)/P(mode).
func underBinomial(height float64, n int64, p float64, mode, k int64) bool {
	const nearMode = 15 // so many factors cost less than the logarithms
	if k < mode-nearMode || k > mode+nearMode {
		return math.Log(height) <= logBinomialRatio(n, p, mode, k)
	}
	rise, fall := 1.0, 1.0
	for i := min(k, mode); i < max(k, mode); i++ {
		rise *= float64(n-i) * p
		fall *= float64(i+1) * (1 - p)
	}
	if k < mode {
		rise, fall = fall, rise
	}
	return height*fall <= rise
}

// logBinomialRatio returns ln(P(k)/P(m)), with no term much larger than k − m.
func logBinomialRatio(n int64, p float64, m, k int64) float64 {
	d, successes, failures := float64(k-m), float64(m), float64(n-m)
	return d*math.Log(float64(n-k+1)*p/(float64(k+1)*(1-p))) -
		(successes+0.5)*math.Log1p(d/(successes+1)) -
		(failures+0.5)*math.Log1p(-d/(failures+1)) +
		stirlingError(m) - stirlingError(k) + stirlingError(n-m) - stirlingError(n-k)
}

// stirlingError returns ln k! − ((k + ½)·ln(k+1) − (k+1) + ½·ln 2π).
func stirlingError(k int64) float64 {
	x := float64(k + 1)
	if k < 30 {
		logFactorial, _ := math.Lgamma(x)
		return logFactorial - (x-0.5)*math.Log(x) + x - 0.5*math.Log(2*math.Pi)
	}
	y := 1 / x
	z := y * y
	return y * (1.0/12 - z*(1.0/360-z*(1.0/1260-z*(1.0/1680))))
}
