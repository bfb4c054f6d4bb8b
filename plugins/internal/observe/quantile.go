package observe

import (
	"fmt"
	"math"
)

// Quantile answers [framework.QuantileSource] with find, and refuses what has no answer.
func Quantile(exceedance float64, find func(exceedance float64) float64) (float64, error) {
	if !(exceedance > 0 && exceedance < 1) {
		return 0, fmt.Errorf("an exceedance must lie between 0 and 1, not %g", exceedance)
	}
	size := find(exceedance)
	if !(size <= math.MaxFloat64) {
		return 0, fmt.Errorf("the size exceeded with probability %g is beyond the range of a float64; use a larger exceedance", exceedance)
	}
	return size, nil
}

// lenient allows for rounding where a step of the law lies exactly at an exceedance, as 100^−2 does at 10^−4.
const lenient = 1 + 1e-13

// Quantile returns the least x ≥ 0 with s(x) ≤ exceedance, or +Inf.
func (s Survival) Quantile(exceedance float64) float64 {
	size := s.bisect(exceedance)
	if size <= math.MaxFloat64 && s(size*(1-1e-9)) <= exceedance*lenient {
		return s.bisect(exceedance * lenient)
	}
	return size
}

func (s Survival) bisect(exceedance float64) float64 {
	if s(0) <= exceedance {
		return 0
	}
	// Positive floats are in the order of their bits.
	low, high := uint64(0), math.Float64bits(math.Inf(1))
	for high-low > 1 {
		if middle := (low + high) / 2; s(math.Float64frombits(middle)) <= exceedance {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Float64frombits(high)
}

// WholeQuantile is Quantile for a law on the whole numbers. It needs few values of s if guess is near.
func (s Survival) WholeQuantile(exceedance, guess float64) float64 {
	if guess > 1e15 {
		return s.Quantile(exceedance)
	}
	exceedance *= lenient
	low, high := math.Floor(guess)-1, math.Floor(guess)
	for step := 1.0; s(high) > exceedance; step *= 2 {
		if low, high = high, high+step; high > math.MaxFloat64 {
			return high
		}
	}
	for step := 1.0; low >= 0 && s(low) <= exceedance; step *= 2 {
		low, high = max(-1, low-step), low
	}
	for middle := math.Floor(low/2 + high/2); low < middle && middle < high; middle = math.Floor(low/2 + high/2) {
		if s(middle) <= exceedance {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
