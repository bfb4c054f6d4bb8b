package lifetable

import (
	"iter"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// heap is how often a lattice point with no neighbours must occur to pass for a rounded value.
const heap = 3

// Row is what is known of the observations recorded as one value. Lost of them
// are only known to reach Lower, and Ended of them lie between Lower and Upper.
type Row struct {
	Value        float64
	Lower, Upper float64 // logarithms; equal for an exact value, and Lower may be −Inf
	Ended, Lost  float64
	AtRisk       float64 // known to reach Lower, the lost included
}

// Passed returns the number of observations known to pass Upper.
func (r Row) Passed() float64 { return max(0, r.AtRisk-r.Lost-r.Ended) }

// Survival estimates the probability of passing Upper, having reached Lower. With the
// halves it is never 0, and its logarithm is close to Nelson and Aalen's sum of −1/(number at risk).
func (r Row) Survival() float64 { return (r.Passed() + 0.5) / (r.Passed() + r.Ended + 0.5) }

// Variance is that of the logarithm of Survival, after Greenwood.
func (r Row) Variance() float64 { return r.Ended / (r.Passed() + 0.5) / (r.Passed() + r.Ended + 0.5) }

// Rows returns the rows of the sample in increasing order. A chain's unfinished excursion is one of them.
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		s, atRisk, reached := t.sample, float64(t.sample.N()), math.Inf(-1)
		unfinished := s.Chain != nil && s.Chain.Censored > 0
		if unfinished {
			atRisk++
		}
		for i := 0; i < len(s.Values) || unfinished; {
			var row Row
			if unfinished && (i == len(s.Values) || s.Values[i] > s.Chain.Censored) {
				at := logOf(t.lattice.cutAbove(s.Chain.Censored))
				row, unfinished = Row{Value: s.Chain.Censored, Lower: at, Upper: at, Lost: 1}, false
			} else {
				row = t.row(i)
				i++
			}
			row.Lower, row.Upper, row.AtRisk = max(row.Lower, reached), max(row.Upper, reached), atRisk
			if !yield(row) {
				return
			}
			reached, atRisk = row.Upper, row.Passed()
		}
	}
}

func (t *Table) row(i int) Row {
	s := t.sample
	lost := s.CensoredAt(i)
	row := Row{Value: s.Values[i], Ended: float64(s.Counts[i] - lost), Lost: float64(lost)}
	lower, upper := t.cell(i, row.Ended)
	if upper = min(upper, t.ceiling); math.IsInf(upper, 1) { // an open last bin
		row.Ended, row.Lost = 0, float64(s.Counts[i])
	}
	row.Lower = logOf(lower)
	if row.Upper = row.Lower; upper > lower && row.Ended > 0 {
		row.Upper = math.Log(upper)
	}
	return row
}

// cell returns the range of sizes that are recorded as the i-th value. Ties that
// no lattice explains come from rounding, and reach halfway to the nearer neighbour.
func (t *Table) cell(i int, ties float64) (lower, upper float64) {
	values, l := t.sample.Values, t.lattice
	v := values[i]
	if in := t.sample.Incomplete; in != nil && len(in.Upper) > 0 {
		return l.cutBelow(v), l.cutBelow(in.Upper[i])
	}
	if ties == 0 {
		return l.cutBelow(v), v
	}
	half := l.span / 2
	if ties < 2 || l.span > 0 && ties < heap || len(values) < heap {
		return v - half, min(v+half, math.MaxFloat64)
	}
	below, above := 0.0, math.Inf(1)
	if i > 0 {
		below = values[i-1]
	}
	if i+1 < len(values) {
		above = values[i+1]
	}
	if l.span == 0 {
		ratio := math.Sqrt(min(v/below, above/v, math.MaxFloat64))
		return v / ratio, min(v*ratio, math.MaxFloat64)
	}
	if i > 0 && i+1 < len(values) {
		half = max(half, min(v-below, above-v)/2)
	}
	return v - half, min(v+half, math.MaxFloat64)
}

func logOf(x float64) float64 { return math.Log(max(x, 0)) }

// ceilingOf returns the size that no observation of s can pass, or +Inf.
func ceilingOf(s framework.Sample, l lattice) float64 {
	if !s.Forms().Has(framework.Truncated) {
		return math.Inf(1)
	}
	ceiling := s.Incomplete.Ceiling
	if upper := s.Incomplete.Upper; len(upper) > 0 && upper[len(upper)-1] == ceiling {
		return l.cutBelow(ceiling)
	}
	return l.cutAbove(ceiling)
}
