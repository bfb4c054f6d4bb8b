package powerlaw

import "math"

// span is the rows strictly between two at which the fitted P(X ≥ x) is known.
type span struct {
	low, high     int
	atLow, atHigh float64
}

// distance returns the Kolmogorov-Smirnov distance of f from its tail, or, as
// soon as that is known to pass limit, some number above limit.
//
// It is a share of the probability that was seen to end. Otherwise any law
// would fit from just below a cap, where nearly all of the tail is censored.
func (t *tails) distance(f fit, limit float64) float64 {
	seen := 1 - t.above[len(t.Values)]/t.above[f.row]
	return t.largestDeviation(f, limit*seen) / seen
}

// largestDeviation stops as distance does. Both survival functions fall, so their
// values at the ends of a span bound their difference within it, and most spans
// need no look inside.
func (t *tails) largestDeviation(f fit, limit float64) float64 {
	var largest float64
	visit := func(row int) float64 {
		fitted := f.atLeast(t.Values[row])
		if d := t.deviation(f, row, fitted); d > largest {
			largest, t.witness = d, row
		}
		return fitted
	}
	// Neighbouring fits mostly fail at the same place.
	last := len(t.Values) - 1
	if f.row < t.witness && t.witness < last {
		if visit(t.witness); largest > limit {
			return largest
		}
	}
	t.queue = append(t.queue[:0], span{f.row, last, visit(f.row), visit(last)})
	used := t.above[f.row]
	for next := 0; next < len(t.queue) && largest <= limit; next++ {
		s := t.queue[next]
		if s.high-s.low < 2 || max(s.atLow-t.above[s.high]/used, t.above[s.low+1]/used-s.atHigh) <= largest {
			continue
		}
		middle := (s.low + s.high) / 2
		fitted := visit(middle)
		t.queue = append(t.queue, span{s.low, middle, s.atLow, fitted}, span{middle, s.high, fitted, s.atHigh})
	}
	return largest
}

// deviation compares the fitted P(X ≥ x) at a row with the share of the tail
// from there on. As in plfit, a continuous law also meets each tied
// observation at a rank of its own. A bin is compared at both edges.
func (t *tails) deviation(f fit, row int, fitted float64) float64 {
	used := t.above[f.row]
	d := math.Abs(fitted - t.above[row]/used)
	switch exact := float64(t.Counts[row] - t.CensoredAt(row)); {
	case t.binned() && exact > 0:
		d = max(d, math.Abs(f.atLeast(t.Incomplete.Upper[row])-t.above[row+1]/used))
	case !t.discrete && exact > 1:
		beforeLast := t.above[row+1] + (t.above[row]-t.above[row+1])/exact
		d = max(d, math.Abs(fitted-beforeLast/used))
	}
	return d
}
