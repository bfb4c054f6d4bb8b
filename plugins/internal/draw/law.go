package draw

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

// MaxRows limits the distinct values of a table, which take 16 bytes each.
const MaxRows = 20_000_000

// ErrOverflow says that a draw was too large for a float64.
var ErrOverflow = errors.New("a draw exceeds the range of a float64 (about 1.8e308); use a larger beta or a smaller n")

var errTooManyRows = fmt.Errorf("the sample has more than the limit of %d distinct values; use a smaller n", MaxRows)

// Law is a law on the whole numbers. It keeps tables between draws, so it must
// not be used by two goroutines at once; no draw depends on an earlier one.
type Law struct {
	least    float64
	survival func(j float64) float64

	// head[i] is the cumulative hazard −ln P(S > least+i). Values beyond it are found by search.
	head     []float64
	headSize int
	// guide[b] is an index of head at or before the first entry above any level of bucket b.
	guide   []int16
	buckets float64 // for each unit of level
	// lastN and lastRows size the next table.
	lastN, lastRows int64
	// truncatedMeans[k] is roughly E min(S, 2^k).
	truncatedMeans []float64
	// pareto, if set, finds most draws without a search.
	pareto *flooredPareto
}

// NewLaw returns the law on least, least+1, … with P(S > j) = survival(j),
// which is called only with whole j ≥ least.
func NewLaw(least float64, survival func(j float64) float64) *Law {
	return &Law{least: least, survival: survival, headSize: 4096}
}

// NewBriefLaw is [NewLaw] for a law that serves one sample, where a long table would not pay.
func NewBriefLaw(least float64, survival func(j float64) float64) *Law {
	return &Law{least: least, survival: survival, headSize: 32}
}

// Table returns the frequency table of n independent draws, in a time that
// grows with its rows and not with n.
func (l *Law) Table(r *rand.Rand, n int64) (framework.Sample, error) {
	rows := max(0, min(n, 128))
	if n == l.lastN {
		rows = min(n, l.lastRows+l.lastRows/4+8)
	}
	table := framework.Sample{Values: make([]float64, 0, rows), Counts: make([]int64, 0, rows)}
	beyond, err := l.appendDraws(&table, r, n, math.MaxFloat64)
	if err != nil {
		return framework.Sample{}, err
	}
	if beyond > 0 {
		return framework.Sample{}, ErrOverflow
	}
	l.lastN, l.lastRows = n, int64(len(table.Values))
	return table, nil
}

// appendDraws adds those of n draws that are at most limit to an empty table,
// and returns the number of the others.
//
// A draw is the first j whose cumulative hazard exceeds a standard exponential
// level. The least of n such levels lies an exponential of rate n above the
// one before (Rényi), so the draws come in increasing order. Where many more
// would fall on the same j, their number is drawn at once.
func (l *Law) appendDraws(table *framework.Sample, r *rand.Rand, n int64, limit float64) (beyond int64, err error) {
	at, level := l.start(), 0.0
	values, counts, headEnd := table.Values, table.Counts, l.head[len(l.head)-1]
	for n > 0 {
		level += r.ExpFloat64() / float64(n)
		if l.pareto != nil {
			if j, sure := l.pareto.at(level, n); sure && j > at.j && j <= limit && len(values) < MaxRows {
				values, counts = append(values, j), append(counts, 1)
				at, n = cursor{j: j, hazard: math.NaN(), slope: l.pareto.beta}, n-1
				continue
			}
			if math.IsNaN(at.hazard) {
				at.hazard = -math.Log(l.survival(at.j))
			}
		}
		if level >= at.hazard {
			if level < headEnd {
				i := l.firstAbove(level)
				at.j, at.hazard = l.least+float64(i), l.head[i]
			} else if at, err = l.search(at, level, limit); err != nil {
				return 0, err
			}
			if at.j > limit {
				break
			}
			if len(values) == MaxRows {
				return 0, errTooManyRows
			}
			values, counts = append(values, at.j), append(counts, 0)
		}
		count := int64(1)
		if gap := at.hazard - level; float64(n-1)*gap > minRejectionMean {
			count += Binomial(r, n-1, -math.Expm1(-gap))
			level = at.hazard
		}
		counts[len(counts)-1] += count
		n -= count
	}
	table.Values, table.Counts = values, counts
	return max(0, n), nil
}

// CheckSize refuses an n whose table would clearly pass MaxRows. It is cheap:
// it looks at the law only at a few points in each power of ten.
func (l *Law) CheckSize(n int64) error {
	if n <= MaxRows {
		return nil
	}
	rows, j, above := 0.0, l.least, l.survival(l.least)
	for width := 1.0; float64(n)*above > 1 && j+width < math.MaxFloat64; width *= 2 {
		next := l.survival(j + width)
		rows -= width * math.Expm1(-float64(n)*(above-next)/width)
		if rows > 1.1*MaxRows {
			return fmt.Errorf("n = %d would give more than the limit of %d distinct values; use a smaller n", n, MaxRows)
		}
		j, above = j+width, next
	}
	return nil
}
