package datafile

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

const (
	smallValues = 1 << 14 // whole numbers below this are counted in an array
	leastBatch  = 1 << 16
)

// tally builds a frequency table in memory that grows with the distinct values only.
type tally struct {
	small  []int64
	batch  []float64 // not yet in sorted
	sorted framework.Sample
}

func newTally() *tally { return &tally{small: make([]int64, smallValues)} }

func (t *tally) add(x float64) {
	if x >= 0 && x < smallValues && x == math.Trunc(x) {
		t.small[int(x)]++
		return
	}
	t.batch = append(t.batch, x)
	if len(t.batch) >= max(leastBatch, len(t.sorted.Values)) {
		t.flush()
	}
}

func (t *tally) flush() {
	t.sorted = merge(t.sorted, framework.Tabulate(t.batch))
	t.batch = t.batch[:0]
}

func (t *tally) sample() framework.Sample {
	t.flush()
	var small framework.Sample
	for x, count := range t.small {
		if count > 0 {
			small.Values = append(small.Values, float64(x))
			small.Counts = append(small.Counts, count)
		}
	}
	return merge(t.sorted, small)
}

func merge(a, b framework.Sample) framework.Sample {
	if len(a.Values) == 0 {
		return b
	}
	if len(b.Values) == 0 {
		return a
	}
	most := len(a.Values) + len(b.Values)
	values, counts := make([]float64, 0, most), make([]int64, 0, most)
	j := 0
	for i, x := range a.Values {
		for ; j < len(b.Values) && b.Values[j] < x; j++ {
			values, counts = append(values, b.Values[j]), append(counts, b.Counts[j])
		}
		count := a.Counts[i]
		if j < len(b.Values) && b.Values[j] == x {
			count += b.Counts[j]
			j++
		}
		values, counts = append(values, x), append(counts, count)
	}
	return framework.Sample{
		Values: slices.Clip(append(values, b.Values[j:]...)),
		Counts: slices.Clip(append(counts, b.Counts[j:]...)),
	}
}
