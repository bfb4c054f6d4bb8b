package draw

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

// Inverted returns the table of n independent draws from a continuous law.
// size(level) is the value exceeded with probability e^−level. The levels are
// drawn in increasing order (Rényi), so nothing needs sorting.
func Inverted(r *rand.Rand, n int64, size func(level float64) float64) (framework.Sample, error) {
	if n > MaxRows {
		return framework.Sample{}, errTooManyRows
	}
	table := framework.Sample{Values: make([]float64, 0, n), Counts: make([]int64, 0, n)}
	for level := 0.0; n > 0; n-- {
		level += r.ExpFloat64() / float64(n)
		appendRow(&table, size(level), 1)
	}
	return Finite(table)
}

// Finite returns the table, or [ErrOverflow] if a value is not a finite number.
func Finite(table framework.Sample) (framework.Sample, error) {
	if last := len(table.Values) - 1; last >= 0 && (math.IsNaN(table.Values[0]) || !(table.Values[last] <= math.MaxFloat64)) {
		return framework.Sample{}, ErrOverflow
	}
	return table, nil
}
