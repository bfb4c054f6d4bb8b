package draw

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Tally makes a frequency table from values in any order, without keeping each
// of the many small whole ones. Its zero value is empty.
type Tally struct {
	n        int64
	small    [1024]int64
	single   []float64
	repeated framework.Sample // in no order
}

// Add records count observations of a value.
func (t *Tally) Add(value float64, count int64) {
	t.n += count
	switch {
	case value >= 0 && value < float64(len(t.small)) && value == float64(int(value)):
		t.small[int(value)] += count
	case count == 1:
		t.single = append(t.single, value)
	case count > 1:
		t.repeated.Values, t.repeated.Counts = append(t.repeated.Values, value), append(t.repeated.Counts, count)
	}
}

// N returns the number of observations.
func (t *Tally) N() int64 { return t.n }

// Table returns the frequency table.
func (t *Tally) Table() framework.Sample {
	var small framework.Sample
	for value, count := range &t.small {
		if count > 0 {
			appendRow(&small, float64(value), count)
		}
	}
	// NewSample's only complaint can be an infinite value, which callers look for in the table.
	repeated, _ := framework.NewSample(t.repeated.Values, t.repeated.Counts)
	return merge(merge(small, repeated), framework.Tabulate(t.single))
}

// merge returns the table of two tables' observations. It may share memory with them.
func merge(a, b framework.Sample) framework.Sample {
	if len(a.Values) == 0 {
		return b
	}
	if len(b.Values) == 0 {
		return a
	}
	var out framework.Sample
	mergeInto(&out, a, b)
	return out
}

// mergeInto replaces the rows of out by those of a and b, but for rows of b with the count 0.
func mergeInto(out *framework.Sample, a, b framework.Sample) {
	most := len(a.Values) + len(b.Values)
	values, counts := slices.Grow(out.Values[:0], most)[:most], slices.Grow(out.Counts[:0], most)[:most]
	i, rows := 0, 0
	for row, value := range b.Values {
		count := b.Counts[row]
		for ; i < len(a.Values) && a.Values[i] < value; i++ {
			values[rows], counts[rows] = a.Values[i], a.Counts[i]
			rows++
		}
		if i < len(a.Values) && a.Values[i] == value {
			count += a.Counts[i]
			i++
		}
		values[rows], counts[rows] = value, count
		rows += int(min(count, 1))
	}
	copy(counts[rows:], a.Counts[i:])
	rows += copy(values[rows:], a.Values[i:])
	out.Values, out.Counts = values[:rows], counts[:rows]
}

// Divide divides a table's values in place, and joins the rows that round to one value.
func Divide(table framework.Sample, divisor float64) framework.Sample {
	values, counts, rows := table.Values, table.Counts, 0
	for i, value := range values {
		if value /= divisor; rows > 0 && value == values[rows-1] {
			counts[rows-1] += counts[i]
		} else {
			values[rows], counts[rows] = value, counts[i]
			rows++
		}
	}
	return framework.Sample{Values: values[:rows], Counts: counts[:rows]}
}

// appendRow adds to the last row a value that ties with it, or that rounding has put below it.
func appendRow(table *framework.Sample, value float64, count int64) {
	if last := len(table.Values) - 1; last >= 0 && value <= table.Values[last] {
		table.Counts[last] += count
		return
	}
	table.Values, table.Counts = append(table.Values, value), append(table.Counts, count)
}
