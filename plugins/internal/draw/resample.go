package draw

import (
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

// Resample returns the table of n draws with replacement from s, in a time
// that grows with the rows of s and not with n. The result has no Chain or Series,
// is incomplete as s is, and shares no memory with s. An empty s gives an empty table.
func Resample(r *rand.Rand, s framework.Sample, n int64) framework.Sample {
	rows := max(0, min(int64(len(s.Values)), n))
	out := framework.Sample{Values: make([]float64, 0, rows), Counts: make([]int64, 0, rows)}
	if in := s.Incomplete; in != nil {
		out.Incomplete = &framework.Incomplete{Cap: in.Cap, Ceiling: in.Ceiling}
	}
	rest, forms := s.N(), s.Forms()
	for i := 0; i < len(s.Values) && n > 0; i++ {
		count := Split(r, n, float64(s.Counts[i]), float64(rest-s.Counts[i]))
		if count > 0 {
			out.Values, out.Counts = append(out.Values, s.Values[i]), append(out.Counts, count)
			if forms.Has(framework.Censored) {
				censored := s.Incomplete.Censored[i]
				out.Incomplete.Censored = append(out.Incomplete.Censored, Split(r, count, float64(censored), float64(s.Counts[i]-censored)))
			}
			if forms.Has(framework.Binned) {
				out.Incomplete.Upper = append(out.Incomplete.Upper, s.Incomplete.Upper[i])
			}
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
