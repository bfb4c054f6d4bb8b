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

// OneByOne returns the table of n values of variate.
func OneByOne(r *rand.Rand, n int64, variate func(r *rand.Rand) float64) (framework.Sample, error) {
	if n > MaxRows {
		return framework.Sample{}, errTooManyRows
	}
	values := make([]float64, n)
	for i := range values {
		values[i] = variate(r)
	}
	return Finite(framework.Tabulate(values))
}

// Student returns a variate of Student's law by Bailey's (1994) polar method,
// which unlike a ratio to a gamma variate stays exact for few degrees of freedom.
func Student(r *rand.Rand, df float64) float64 {
	e := r.ExpFloat64() / df
	return math.Cos(math.Pi*r.Float64()) * math.Sqrt(-df*math.Expm1(-2*e)) * math.Exp(e)
}

// Finite returns the table, or [ErrOverflow] if a value is not a finite number.
func Finite(table framework.Sample) (framework.Sample, error) {
	if last := len(table.Values) - 1; last >= 0 && (math.IsNaN(table.Values[0]) || !(table.Values[last] <= math.MaxFloat64)) {
		return framework.Sample{}, ErrOverflow
	}
	return table, nil
}
