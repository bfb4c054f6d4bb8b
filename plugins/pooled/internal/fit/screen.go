package fit

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lifetable"
)

// The largest value is piled up when it occurs this often, and more often than as many values below it do together.
const pile = 10

// Screened is a sample's life table, less what cannot be taken at its word.
type Screened struct {
	Table      *lifetable.Table
	Sample     framework.Sample // what the table was made from
	Outliers   framework.Sample // left out
	Mingled    bool             // the outliers adjoin the values that are kept
	Suspects   Lump             // kept, since they are not clearly outliers
	Pile       int64            // how often the largest value occurs, if that is suspiciously often
	Capped     bool             // the pile adjoins the other values, and counts as censored; otherwise it is left out
	Dispersion float64          // by which the table's counts were divided
}

// Screen sets aside a pile at the largest value and gross outliers, and builds the life table of the rest.
func Screen(s framework.Sample) (out Screened) {
	last := len(s.Values) - 1
	if s.Chain == nil && last >= 0 && !LimitDeclared(s) {
		if out.Pile = pileOf(s); out.Pile > 0 && s.Values[last] < 2*s.Values[last-1] {
			s, out.Capped = capped(s), true
		} else {
			if out.Pile > 0 {
				s = firstRows(s, last)
			}
			out.Suspects = findLump(s)
		}
	}
	if out.Sample = s; out.Suspects.clear() {
		return out.WithoutSuspects()
	}
	return out.tabulated()
}

// SuspectValues returns the rows of the suspects.
func (d Screened) SuspectValues() framework.Sample {
	first := len(d.Sample.Values) - d.Suspects.Rows
	return framework.Sample{Values: d.Sample.Values[first:], Counts: d.Sample.Counts[first:]}
}

// WithoutSuspects takes the suspects for outliers.
func (d Screened) WithoutSuspects() Screened {
	d.Outliers, d.Mingled = d.SuspectValues(), d.Suspects.Adjoins
	d.Sample, d.Suspects = firstRows(d.Sample, len(d.Sample.Values)-d.Suspects.Rows), Lump{}
	return d.tabulated()
}

// WithNewSuspects looks for a lump among the values that are kept.
func (d Screened) WithNewSuspects() Screened {
	d.Suspects = findLump(d.Sample)
	return d
}

func (d Screened) tabulated() Screened {
	d.Table = lifetable.New(d.Sample)
	if d.Dispersion = d.Table.Dispersion(); d.Dispersion > 1 {
		d.Table.Discount(d.Dispersion)
	}
	return d
}

// LimitDeclared reports whether the sample itself explains why its values stop: by a ceiling, a cap or an open last bin.
func LimitDeclared(s framework.Sample) bool {
	last := len(s.Values) - 1
	return s.Forms().Has(framework.Truncated) || s.CensoredAt(last) == s.Counts[last] && (s.Counts[last] > 1 || s.Forms().Has(framework.Capped)) ||
		s.Forms().Has(framework.Binned) && math.IsInf(s.Incomplete.Upper[last], 1)
}

func pileOf(s framework.Sample) int64 {
	tail := s.Above(0)
	last := len(tail.Values) - 1
	if last < pile || s.Forms().Has(framework.Binned) || tail.Counts[last] <= (framework.Sample{Counts: tail.Counts[last-pile : last]}).N() {
		return 0
	}
	return tail.Counts[last]
}

func capped(s framework.Sample) framework.Sample {
	var in framework.Incomplete
	if s.Incomplete != nil {
		in = *s.Incomplete
	}
	in.Cap, s.Incomplete = s.Values[len(s.Values)-1], &in
	return s
}

func firstRows(s framework.Sample, rows int) framework.Sample {
	first := framework.Sample{Values: s.Values[:rows], Counts: s.Counts[:rows]}
	if s.Incomplete != nil {
		in := *s.Incomplete
		in.Censored, in.Upper = in.Censored[:min(rows, len(in.Censored))], in.Upper[:min(rows, len(in.Upper))]
		first.Incomplete = &in
	}
	return first
}
