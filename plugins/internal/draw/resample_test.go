package draw

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
)

func TestResampleIsMultinomial(t *testing.T) {
	s := framework.Sample{Values: []float64{0, 2, 5, 9}, Counts: []int64{6e11, 1e11, 25e10, 5e10}}
	r := seeded()
	for _, x := range s.Values[:3] {
		law := distuv.Binomial{N: 30, P: float64(s.CountAbove(x)) / 1e12}
		checkCounts(t, func() int64 { return Resample(r, s, 30).CountAbove(x) }, around(law.Mean(), law.StdDev()),
			func(k int64) float64 { return law.CDF(float64(k)) })
	}
	for _, n := range []int64{0, 1, 3, 1e15} {
		got := Resample(r, s, n)
		foreign := slices.ContainsFunc(got.Values, func(v float64) bool { return !slices.Contains(s.Values, v) })
		if err := got.Validate(); err != nil || got.N() != n || foreign {
			t.Errorf("a resample of %d is %v (%v)", n, got, err)
		}
	}
	if got := Resample(r, framework.Sample{}, 5); got.N() != 0 {
		t.Errorf("an empty table gave %v", got)
	}
}
