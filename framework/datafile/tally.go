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

// tally builds a frequency table in memory that grows with the distinct values
// only. Its counts must add up to less than 2^63.
type tally struct {
	small    []int64
	batch    []float64        // not yet in sorted
	counted  framework.Sample // likewise, in any order
	sorted   framework.Sample
	distinct int // values in sorted, or that would be if they were within the limit
	limit    int
}

func (t *tally) add(x float64) {
	if !t.addSmall(x, 1) {
		if t.batch = append(t.batch, x); len(t.batch) >= t.fullBatch() {
			t.flush()
			if cap(t.batch) < t.fullBatch() {
				t.batch = make([]float64, 0, t.fullBatch())
			}
		}
	}
}

func (t *tally) addMany(x float64, count int64) {
	if count == 1 {
		t.add(x)
	} else if !t.addSmall(x, count) {
		t.counted.Values, t.counted.Counts = append(t.counted.Values, x), append(t.counted.Counts, count)
		if len(t.counted.Values) >= t.fullBatch() {
			t.flush()
		}
	}
}

func (t *tally) addSmall(x float64, count int64) bool {
	if x < 0 || x >= smallValues || x != math.Trunc(x) {
		return false
	}
	if missing := int(x) + 1 - len(t.small); missing > 0 {
		t.small = append(t.small, make([]int64, missing)...)
	}
	t.small[int(x)] += count
	return true
}

// fullBatch grows with the table, so that merging takes linear time in all, but
// not far past the point where the table could exceed its limit.
func (t *tally) fullBatch() int {
	return max(leastBatch, min(3*t.distinct, max(t.limit+1-t.distinct, t.limit/16)))
}

func (t *tally) flush() {
	if len(t.counted.Values) > 0 {
		counted, _ := framework.NewSample(t.counted.Values, t.counted.Counts) // finite values, and counts that fit
		t.sorted, t.counted = merge(t.sorted, counted), framework.Sample{}
	}
	slices.Sort(t.batch)
	if t.distinct = countUnion(t.sorted.Values, t.batch); t.distinct <= t.limit && len(t.batch) > 0 {
		t.sorted = mergeInto(t.distinct, t.sorted, framework.Sample{Values: t.batch})
	}
	t.batch = t.batch[:0]
}

// sample is incomplete if distinct is then past the limit.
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

// countUnion counts the distinct numbers of two sorted lists, of which b may repeat them.
func countUnion(a, b []float64) int {
	n, i := len(a), 0
	for j, x := range b {
		for i < len(a) && a[i] < x {
			i++
		}
		if (j == 0 || x != b[j-1]) && (i == len(a) || a[i] != x) {
			n++
		}
	}
	return n
}

// merge may return one of its arguments.
func merge(a, b framework.Sample) framework.Sample {
	if len(a.Values) == 0 {
		return b
	}
	if len(b.Values) == 0 {
		return a
	}
	return mergeInto(countUnion(a.Values, b.Values), a, b)
}

// mergeInto makes a table of that many rows. If b has no counts, each of its values occurs once.
func mergeInto(rows int, a, b framework.Sample) framework.Sample {
	values, counts := make([]float64, rows), make([]int64, rows)
	i, j := 0, 0
	for k := range rows {
		if j == len(b.Values) || i < len(a.Values) && a.Values[i] <= b.Values[j] {
			values[k], counts[k] = a.Values[i], a.Counts[i]
			i++
		} else {
			values[k] = b.Values[j]
		}
		for ; j < len(b.Values) && b.Values[j] == values[k]; j++ {
			if b.Counts == nil {
				counts[k]++
			} else {
				counts[k] += b.Counts[j]
			}
		}
	}
	return framework.Sample{Values: values, Counts: counts}
}

// series is numbers in the order of the file, until its decimal mark is known.
type series struct {
	values []float64
	doubts []byte // may end before the values do
}

func (s *series) add(x number) {
	if x.doubt != 0 {
		s.doubts = append(append(s.doubts, make([]byte, len(s.values)-len(s.doubts))...), x.doubt)
	}
	s.values = append(s.values, x.value)
}

func (s *series) under(decimal byte) []float64 {
	for i, doubt := range s.doubts {
		s.values[i] = number{value: s.values[i], doubt: doubt}.under(decimal)
	}
	s.doubts = nil
	return s.values
}
