package lifetable

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

const (
	latticeValues    = 64   // the smallest values decide; larger ones lose digits
	latticeTolerance = 1e-4 // in spans
	finestDivision   = 12   // a lattice finer than this share of the least gap hardly matters
	farthestPoint    = 1e6  // in spans; beyond it rounding hides the lattice
	wholeByChance    = 1e12 // from here on a float64 has too few decimals to show that it is not whole
)

// lattice is the set of points origin + k·span. A span of 0 means continuous data.
type lattice struct{ origin, span float64 }

// findLattice returns the coarsest lattice that the positive sample s gives
// evidence for. Any two numbers lie on some lattice, so a few are not enough.
func findLattice(s framework.Sample) lattice {
	values := s.Values[:min(len(s.Values), latticeValues)]
	if s.Forms().Has(framework.Binned) {
		return latticeOfBins(s)
	}
	if last := len(values) - 1; last > 0 && s.CensoredAt(last) == s.Counts[last] {
		values = values[:last] // a cap need not be a possible value
	}
	var span float64
	if len(values) >= 3 || s.N() > int64(len(values)) {
		span = commonSpan(0, values)
	}
	if len(values) >= 6 || span == 0 && len(values) >= 4 {
		span = max(span, commonSpan(values[0], values[1:]))
	}
	if span == 0 && values[0] < wholeByChance && s.Whole() {
		span = 1
	}
	return lattice{values[0], span}
}

// latticeOfBins takes bins with whole edges to hold whole numbers. If they do
// not, the law is that of the values rounded down, which has the same tail.
func latticeOfBins(s framework.Sample) lattice {
	if s.Values[0] < wholeByChance && s.Whole() && (framework.Sample{Values: s.Incomplete.Upper}).Whole() {
		return lattice{s.Values[0], 1}
	}
	return lattice{}
}

// commonSpan returns the largest span that divides each value's distance from origin, or 0.
func commonSpan(origin float64, values []float64) float64 {
	gap, previous := math.Inf(1), origin
	for _, v := range values {
		gap, previous = min(gap, v-previous), v
	}
	for parts := 1.0; parts <= finestDivision; parts++ {
		if span, ok := refineSpan(gap/parts, origin, values); ok {
			return span
		}
	}
	return 0
}

// refineSpan checks the values in turn, and lets each sharpen the span.
func refineSpan(span, origin float64, values []float64) (refined float64, ok bool) {
	for i, v := range values {
		steps := (v - origin) / span
		if steps > farthestPoint {
			return span, i >= 3
		}
		if !(math.Abs(steps-math.Round(steps)) <= latticeTolerance) {
			return 0, false
		}
		span = (v - origin) / math.Round(steps)
	}
	return span, true
}

// cutAbove returns the threshold that parts the values up to x from the rest:
// x itself, or on a lattice the middle of the gap that follows x.
func (l lattice) cutAbove(x float64) float64 {
	steps := (x - l.origin) / l.span
	if l.span == 0 || steps > 1<<50 {
		return x
	}
	return l.origin + (math.Floor(steps+latticeTolerance)+0.5)*l.span
}

// cutBelow returns the threshold that parts the values from x on from the rest.
func (l lattice) cutBelow(x float64) float64 {
	steps := (x - l.origin) / l.span
	if l.span == 0 || steps > 1<<50 {
		return x
	}
	return l.origin + (math.Ceil(steps-latticeTolerance)-0.5)*l.span
}
