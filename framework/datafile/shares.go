package datafile

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// wholeOf returns what shares add up to, 1 or 100, and 0 for other numbers.
func wholeOf(shares []float64) float64 {
	for _, whole := range []float64{1, 100} {
		if len(shares) > 1 && slices.Min(shares) >= 0 && math.Abs(floats.Sum(shares)/whole-1) < 0.02 {
			return whole
		}
	}
	return 0
}

// valuesWithShares knows a law given by its shares or its density, which lacks a sample size.
func (c *chooser) valuesWithShares() (all []reading) {
	for _, p := range c.pairs() {
		if c.opts.wantsCounts() || !p.alone || p.isCumulative() && p.inOrder && !p.inIndex || areWhole(p.count.numbers) || !isDistinct(p.value.numbers) || p.value.role == labelRole && !c.isRowNames(p.value) {
			continue
		}
		values, shares := paired(p.value, p.count)
		named := endsIn(p.count.name, "p prob probability share proportion fraction percent pct density pdf pmf") || p.count.role == countRole
		trend, sums := trendOf(values, shares), wholeOf(shares) != 0
		isLaw := sums && (trend < -0.3 && p.inOrder || named && p.value.role == valueRole) ||
			len(shares) >= 8 && trend < -0.8 && p.inOrder && slices.Min(shares) >= 0 && (slices.Max(shares) <= 1 || areBinEdges(values)) && (named || !isIndex(values))
		r := reading{as: Counts, value: p.value, count: p.count, evidence: evident}
		if isIndex(values) && p.value.role != valueRole && !named && (len(values) >= leastSample || values[0] == 0) { // or sizes by their rank
			r.evidence, r.why = plausible, "column "+p.count.String()+" may hold shares"
			isLaw = isLaw && (values[0] == 1 || !p.inIndex)
		}
		if isLaw {
			if r.refusal = c.shares(p.count); !sums && neverRise(shares) && areRankShares(shares) {
				r.refusal = c.ranked(p)
			}
			all = append(all, r)
		}
	}
	return all
}

// areRankShares is true of 1/n, 2/n, … in any order.
func areRankShares(shares []float64) bool {
	return len(shares) > 1 && shareNear(steps(slices.Sorted(slices.Values(shares)), false), 1/float64(len(shares))) == 1
}

// shares refuses a column that is not counts. Where some sample size makes
// every share a whole count, the least such size is offered.
func (c *chooser) shares(col *column) error {
	whole := wholeOf(col.numbers)
	if whole == 0 {
		return fmt.Errorf("column %s holds probabilities or densities, which lack a sample size; write how often each value occurs", col)
	}
	d := newDoubt("column "+col.String()+" holds shares, which lack a sample size; write counts in their place (each share times the number of observations)", c.opts)
	d.condition, d.cure = "or, if that number is the least that makes every count whole", ", or give that number with "+c.opts.spellNumber("total", "N")
	rarest := slices.Min(where(col.numbers, func(x float64) bool { return x > 0 }))
	for times := 1.0; times <= smallCount && d.alternatives == nil; times++ {
		total := math.Round(times * whole / rarest)
		isWholeCount := func(share float64) bool { return math.Abs(math.Remainder(share/whole*total, 1)) < 0.01 }
		if countFunc(col.numbers, isWholeCount) == len(col.numbers) && math.Abs(floats.Sum(col.numbers)/whole-1)*total < 0.5 {
			d.alternatives = []alternative{{opts: c.opts.with(func(o *Options) { o.Total = &total })}}
		}
	}
	return d
}
