package score

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// sums gives a mean and its error. Values are summed as distances from the
// first, which keeps the variance accurate without a division for each.
type sums struct{ n, first, sum, squares float64 }

func (s *sums) add(x float64) {
	if s.n == 0 {
		s.first = x
	}
	x -= s.first
	s.n++
	s.sum += x
	s.squares += x * x
}

func (s sums) plus(other sums) sums {
	shift := other.first - s.first
	s.squares += other.squares + 2*shift*other.sum + other.n*shift*shift
	s.sum += other.sum + other.n*shift
	s.n += other.n
	return s
}

func (s sums) negated() sums {
	s.first, s.sum = -s.first, -s.sum
	return s
}

func (s sums) mean() Measure {
	return Measure{s.first + s.sum/s.n, math.Sqrt(max(0, s.squares-s.sum*s.sum/s.n) / (s.n - 1) / s.n)}
}

// belowZero reports whether the mean is below −tolerance beyond noise.
func (s sums) belowZero(tolerance float64) bool {
	mean := s.mean()
	if !(mean.Value < -tolerance) {
		return false
	}
	t, freedom := mean.Value/mean.MCSE, s.n-1
	// The two-sided p-value of Student's t is an incomplete beta function.
	return mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+t*t)) < Significance
}
