package checks

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Restrict returns a copy of sample that holds no list beyond traits.
func Restrict(sample framework.Sample, traits framework.Traits) framework.Sample {
	clone := framework.Sample{Values: slices.Clone(sample.Values), Counts: slices.Clone(sample.Counts)}
	if traits.Has(framework.TimeOrder) {
		clone.Series = slices.Clone(sample.Series)
	}
	if in := sample.Incomplete; sample.Forms() != 0 {
		clone.Incomplete = &framework.Incomplete{Censored: slices.Clone(in.Censored), Cap: in.Cap, Upper: slices.Clone(in.Upper), Ceiling: in.Ceiling}
	}
	if c := sample.Chain; c != nil {
		clone.Chain = &framework.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored}
		if traits.Has(framework.VisitTimes) {
			clone.Chain.Times = slices.Clone(c.Times)
		}
		if traits.Has(framework.Path) {
			clone.Chain.Path = slices.Clone(c.Path)
		}
	}
	return clone
}

// Same reports whether two samples are equal in every part.
func Same(a, b framework.Sample) bool {
	return sameTable(a, b) && slices.Equal(a.Series, b.Series) && sameChain(a.Chain, b.Chain) && sameIncomplete(a.Incomplete, b.Incomplete)
}

func sameTable(a, b framework.Sample) bool {
	return slices.Equal(a.Values, b.Values) && slices.Equal(a.Counts, b.Counts)
}

func sameChain(a, b *framework.Chain) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Horizon == b.Horizon && a.Visits == b.Visits && a.Censored == b.Censored && slices.Equal(a.Times, b.Times) && slices.Equal(a.Path, b.Path)
}

func sameIncomplete(a, b *framework.Incomplete) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Cap == b.Cap && a.Ceiling == b.Ceiling && slices.Equal(a.Censored, b.Censored) && slices.Equal(a.Upper, b.Upper)
}
