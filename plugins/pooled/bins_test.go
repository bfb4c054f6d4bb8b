package pooled

import (
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/iid"
)

func TestBinsAgreeWithPlainCounting(t *testing.T) {
	for _, s := range []framework.Sample{
		draw(t, &iid.Zeta{}, "beta=0.8", 10_000),
		draw(t, &iid.Pareto{}, "beta=2;digits=12", 1000),
		draw(t, &chains.Bessel{}, "beta=0.5", 100_000),
	} {
		table := newLifeTable(s)
		if left := s.N() - table.ending[0]; left > 1 {
			t.Errorf("%d observations lie below the first threshold", left)
		}
		if s.CountAbove(table.cuts[len(table.bins)]) > 0 {
			t.Error("observations lie above the last threshold")
		}
		for j, b := range table.bins {
			passed := s.CountAbove(table.cuts[j+1])
			ended := s.CountAbove(table.cuts[j]) - passed
			// A return time is even and longer than Censored, so it is at least this.
			if s.Chain != nil && float64(2*(int(s.Chain.Censored)/2)+2) > table.cuts[j+1] {
				passed++
			}
			if table.cuts[j] >= table.cuts[j+1] || b.ended != float64(ended) || b.passed != float64(passed) {
				t.Errorf("the bin from %g to %g is %+v, want %d ended and %d passed", table.cuts[j], table.cuts[j+1], b, ended, passed)
			}
		}
	}
}
