package datafile

import (
	"cmp"
	"math"
	"slices"
)

// mostShapeRows is more rows than a histogram has that must be told by its shape.
const mostShapeRows = 1 << 20

// shape describes two columns, taken as values and their counts.
type shape struct {
	rows     int
	fall     float64 // median count in the first quarter of the values, over that in the last
	widening float64 // mean gap between the values in the last quarter, over that in the first
	steady   bool    // hardly any count is much above the one before
	running  bool    // the counts are a running total
}

// shapeOf is zero unless the values are distinct and the counts whole.
func shapeOf(values, counts []float64) shape {
	n := len(values)
	fractional := func(count float64) bool { return count < 0 || count != math.Trunc(count) }
	if n < 4 || n > mostShapeRows || slices.ContainsFunc(counts, fractional) || !isDistinct(values) {
		return shape{}
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	median := func(part []int) float64 {
		sorted := slices.SortedFunc(slices.Values(part), func(i, j int) int { return cmp.Compare(counts[i], counts[j]) })
		return counts[sorted[len(sorted)/2]]
	}
	quarter := n / 4
	s := shape{
		rows:     n,
		fall:     median(order[:quarter]) / max(1, median(order[n-quarter:])),
		widening: (values[order[n-1]] - values[order[n-1-quarter]]) / (values[order[quarter]] - values[order[0]]),
	}
	rises := 0
	for k := 1; k < n; k++ {
		if before := counts[order[k-1]]; counts[order[k]] > before+3*math.Sqrt(before)+2 {
			rises++
		}
	}
	s.steady = rises <= n/15
	s.running = isRunningTotal(counts, order)
	return s
}

// isRunningTotal is true of counts that move one way only, and mostly by 1 at
// the largest values: the table of a survival or a distribution function. A
// histogram ends in ties instead.
func isRunningTotal(counts []float64, order []int) bool {
	const leastRows, ending = 20, 10
	n := len(order)
	if n < leastRows {
		return false
	}
	direction, ones := math.Copysign(1, counts[order[1]]-counts[order[0]]), 0
	for k := 1; k < n; k++ {
		step := direction * (counts[order[k]] - counts[order[k-1]])
		if step <= 0 {
			return false
		}
		if step == 1 && k >= n-ending {
			ones++
		}
	}
	return 2*ones > ending
}

// isHistogram is true where the values thin out while their counts fall, as in
// the tail of any sample. Identifiers and ranks do not thin out. Few rows can
// do both by chance, so these must also fall further, and steadily.
func (s shape) isHistogram() bool {
	return s.widening >= 2 && (s.rows >= 40 && s.fall >= 3 || s.steady && s.fall >= 8)
}

// mayBeHistogram adds the short and steep table that has no gaps yet.
func (s shape) mayBeHistogram() bool {
	return s.isHistogram() || s.rows < 100 && s.fall >= 20 && s.steady
}

func isDistinct(numbers []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(numbers)))) == len(numbers)
}

// isIndex is true of 0, 1, 2, … and of 1, 2, 3, ….
func isIndex(numbers []float64) bool {
	for i, x := range numbers {
		if x != numbers[0]+float64(i) {
			return false
		}
	}
	return len(numbers) > 1 && (numbers[0] == 0 || numbers[0] == 1)
}
