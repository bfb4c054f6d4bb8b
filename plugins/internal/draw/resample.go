package draw

import (
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

// Resample returns the table of n draws with replacement from s, in a time
// that grows with the rows of s and not with n. The result has no Chain and
// shares no memory with s. An empty s gives an empty table.
func Resample(r *rand.Rand, s framework.Sample, n int64) framework.Sample {
	rows := max(0, min(int64(len(s.Values)), n))
	out := framework.Sample{Values: make([]float64, 0, rows), Counts: make([]int64, 0, rows)}
	rest := s.N()
	for i := 0; i < len(s.Values) && n > 0; i++ {
		count := Split(r, n, float64(s.Counts[i]), float64(rest-s.Counts[i]))
		if count > 0 {
			out.Values, out.Counts = append(out.Values, s.Values[i]), append(out.Counts, count)
		}
		n -= count
		rest -= s.Counts[i]
	}
	return out
}

// Split returns how many of n draws fall in the first of two classes with the
// given weights. It stays accurate when either class is very rare.
func Split(r *rand.Rand, n int64, first, second float64) int64 {
	if first > second {
		return n - Binomial(r, n, second/(first+second))
	}
	return Binomial(r, n, first/(first+second))
}
