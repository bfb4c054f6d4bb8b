package score

import (
	"math"
	"slices"
)

// median returns that of sorted values. Its error is read from the order
// statistics that bound a 95% interval for it, whatever the law (McKean and Schrader, 1984).
func median(sorted []float64) Measure {
	n := len(sorted)
	if n == 0 {
		return unknown()
	}
	m := Measure{sorted[(n-1)/2]/2 + sorted[n/2]/2, math.NaN()}
	if n > 1 {
		// The number of values below the true median has the standard deviation √n/2.
		sd := math.Sqrt(float64(n)) / 2
		low := max(0, int(math.Round(float64(n-1)/2-1.96*sd)))
		high := n - 1 - low
		m.MCSE = (sorted[high]/2 - sorted[low]/2) / float64(high-low) * 2 * sd
	}
	return m
}

// sortedSizes returns the absolute values of sorted errors, sorted, by merging outwards from 0.
func sortedSizes(errors []float64) []float64 {
	sizes := make([]float64, len(errors))
	up, _ := slices.BinarySearch(errors, 0)
	down := up - 1
	for i := range sizes {
		if down < 0 || up < len(errors) && errors[up] <= -errors[down] {
			sizes[i] = errors[up]
			up++
		} else {
			sizes[i] = -errors[down]
			down--
		}
	}
	return sizes
}
