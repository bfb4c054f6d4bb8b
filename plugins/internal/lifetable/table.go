// Package lifetable reduces a sample to a few dozen bins on the scale of ln x,
// as an actuary reduces lifetimes: how many reach each bin, and how many end in
// it. Ties, lattices, censoring, caps, ceilings, bins and a chain's unfinished
// excursion then enter one likelihood, whose cost does not grow with n.
package lifetable

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

const (
	fewReturns = 8     // a chain with fewer has its table start at one step
	coarseCell = 0.12  // in ln x; such a cell among the first bins is a bin of its own
	firstBins  = 8     // see coarseCell
	leastWidth = 1e-11 // of a bin, in ln x: rounding error is 10⁻¹³ at most
	crowded    = 400   // with so many at risk a bin keeps its counts alone, which are exact under any law
)

// Cut is a threshold between two bins.
type Cut struct {
	Log      float64 // ln x
	AtRisk   float64 // observations known to reach it
	Beyond   float64 // observations that are seen to end above it
	Hazard   float64 // the Nelson-Aalen estimate of −ln P(S > x), from the first cut on
	Variance float64 // of Hazard
}

// Bin is what happens between two cuts. Its lengths are shares of its width.
type Bin struct {
	Ended    float64
	Cell     float64 // mean length of the range in which an observation is known to end; 0 if exact
	Exposure float64 // total length that observations are known to survive
	Lost     float64 // censored observations
	LostAt   float64 // their mean position
}

// Table is the life table of a sample's positive values. Bin j lies between the cuts j and j+1.
type Table struct {
	Cuts      []Cut
	Bins      []Bin
	Positive  float64 // the share of the observations that lie above 0
	Share     float64 // and that reach the first cut
	Truncated bool    // nothing beyond the last cut could have been recorded

	sample  framework.Sample
	lattice lattice
	ceiling float64
}

// New returns the life table of the values above 0. It may have no bins.
func New(s framework.Sample) *Table {
	t := &Table{sample: s.Above(0)}
	t.sample.Chain = s.Chain
	if len(t.sample.Values) == 0 {
		t.sample.Chain = nil
		return t
	}
	t.lattice = findLattice(t.sample)
	t.ceiling = ceilingOf(s, t.lattice)
	t.Cuts, t.Bins = make([]Cut, 0, 32), make([]Bin, 0, 32)
	b := builder{Table: t, survival: 1}
	t.Positive = float64(t.sample.N()) / float64(s.N())
	t.Share = t.Positive
	for row := range t.Rows() {
		if len(t.Cuts) > 0 || b.begin(row) {
			b.add(row)
		} else {
			t.Share *= row.Survival()
		}
	}
	if len(t.Cuts) == 0 {
		return t
	}
	b.close(b.reached)
	if t.Truncated = !math.IsInf(t.ceiling, 1); t.Truncated {
		b.close(math.Log(t.ceiling))
	}
	for j := len(t.Bins) - 1; j >= 0; j-- {
		t.Cuts[j].Beyond = t.Cuts[j+1].Beyond + t.Bins[j].Ended
	}
	return t
}

// Span returns the spacing of the lattice that the values lie on, or 0.
func (t *Table) Span() float64 { return t.lattice.span }

// Nearest returns the lattice point nearest to x, or x itself without a lattice.
func (t *Table) Nearest(x float64) float64 {
	l := t.lattice
	if steps := math.Round((x - l.origin) / l.span); l.span > 0 && steps < 1<<50 {
		return l.origin + steps*l.span
	}
	return x
}

// CutAbove returns the threshold that parts the possible values up to x from the rest.
func (t *Table) CutAbove(x float64) float64 { return t.lattice.cutAbove(x) }

// Width returns the width of bin j in ln x.
func (t *Table) Width(j int) float64 { return t.Cuts[j+1].Log - t.Cuts[j].Log }

// builder fills a table from its rows. The open bin has its lengths in ln x.
type builder struct {
	*Table
	open               Bin
	reached, atRisk    float64
	survival, variance float64
	closeAt            float64 // the survival at which the open bin is full
}

// begin places the first cut, and reports whether the row lies above it. A lone
// smallest value only tells where the data start.
func (b *builder) begin(row Row) bool {
	b.reached, b.atRisk = row.Lower, row.AtRisk
	inside := true
	switch step := b.lattice.span; {
	case b.sample.Chain != nil && b.sample.N() < fewReturns && step > 0 && math.Log(step/2) <= row.Lower:
		b.reached = math.Log(step / 2)
	case row.Ended == 0:
		return false
	case row.Ended < 2 || row.Lower == row.Upper || math.IsInf(row.Lower, -1):
		b.reached, b.atRisk, inside = row.Upper, row.Passed(), false
	}
	b.cut(b.reached)
	return inside
}

func (b *builder) add(row Row) {
	alone := row.Upper-row.Lower > coarseCell && len(b.Bins) < firstBins
	if alone || row.Lost == row.AtRisk { // those lost at the very end have passed every bin
		b.close(row.Lower)
	}
	offset := row.Lower - b.Cuts[len(b.Bins)].Log
	b.open.Ended += row.Ended
	b.open.Cell += row.Ended * (row.Upper - row.Lower)
	b.open.Exposure += row.Ended * offset
	b.open.Lost += row.Lost
	b.open.LostAt += row.Lost * offset
	b.reached, b.atRisk = row.Upper, row.Passed()

	b.survival, b.variance = b.survival*row.Survival(), b.variance+row.Variance()
	if alone || b.survival <= b.closeAt && b.open.Ended >= 2 {
		b.close(row.Upper)
	}
}

// close ends the open bin at ln x, unless that leaves it no width.
func (b *builder) close(at float64) {
	from := b.Cuts[len(b.Bins)]
	width, bin := at-from.Log, b.open
	if !(width > leastWidth) {
		return
	}
	lost := bin.LostAt / width
	if b.atRisk >= crowded && bin.Lost <= bin.Ended/50 {
		bin.Cell, bin.Exposure = 1, b.atRisk+lost
	} else {
		bin.Cell, bin.Exposure = bin.Cell/width/max(1, bin.Ended), b.atRisk+lost+bin.Exposure/width
	}
	bin.LostAt = lost / max(1, bin.Lost)
	b.Bins, b.open = append(b.Bins, bin), Bin{}
	b.cut(at)
}

// cut opens a bin. Bins hold 2% of the sample at first, and in the far tail half of those at risk.
func (b *builder) cut(at float64) {
	hazard := -math.Log(b.survival)
	b.Cuts = append(b.Cuts, Cut{Log: at, AtRisk: b.atRisk, Hazard: hazard, Variance: b.variance})
	b.closeAt = b.survival * math.Exp(-min(max(0.02, 0.8*hazard), 0.27+0.04*hazard, 0.7))
}
