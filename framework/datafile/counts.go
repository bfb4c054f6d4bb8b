package datafile

import (
	"bytes"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// leastSample is more rows than it takes to make a sample of single values worth reading.
const leastSample = 15

// mostPaired is the number of columns beyond which only their names make a pair.
const mostPaired = 8

// pair is two columns that may be values and their counts.
type pair struct {
	value, count *column
	alone        bool // there are no other candidates
	inOrder      bool // as their names suggest, or else as they stand
	inIndex      bool // the values stand in the place of row names, as pandas writes value_counts
}

func (c *chooser) pairs() (all []pair) {
	pool := c.candidates
	if len(pool) < 2 && c.opts.wantsCounts() {
		pool = where(c.free(), func(col *column) bool { return col.numeric })
	}
	values := where(pool, func(col *column) bool { return len(pool) <= mostPaired || col.role == valueRole })
	counts := where(pool, func(col *column) bool { return len(pool) <= mostPaired || col.role == countRole })
	others := where(c.free(), func(col *column) bool { return col.numeric && !c.isCandidate[col] && len(pool) == len(c.candidates) })
	if rowNames := where(others, c.isRowNames); len(rowNames) > 0 {
		values = slices.Insert(values, 0, rowNames[len(rowNames)-1]) // any before it number the rows anew
	}
	if len(pool) < 2 { // pandas' count keeps the name of the column that it has counted
		counts = append(counts, where(others, func(col *column) bool { return hasWord(col.name, "id name word label") && !c.isRowNames(col) })...)
	}
	values, counts = values[:min(len(values), mostPaired+1)], counts[:min(len(counts), mostPaired)]
	if c.given != nil {
		values = []*column{c.given}
	}
	if c.givenCount != nil {
		counts = []*column{c.givenCount}
	}
	for _, value := range values {
		for _, count := range counts {
			if value == count || c.opts.As != Counts && holdsRanges(value) || c.opts.Total != nil && c.givenCount == nil && wholeOf(count.numbers) == 0 {
				continue
			}
			inIndex := !slices.Contains(pool, value) && value != c.given
			all = append(all, pair{
				value: value, count: count, inIndex: inIndex, inOrder: inIndex || isInOrder(value, count),
				alone: !slices.ContainsFunc(pool, func(col *column) bool { return col != value && col != count }),
			})
		}
	}
	return all
}

// isInOrder puts the values first, unless the names say otherwise.
func isInOrder(value, count *column) bool {
	switch {
	case value.role == count.role:
	case value.role == countRole || count.role == valueRole:
		return false
	case value.role == valueRole || count.role == countRole:
		return true
	}
	return value.index < count.index
}

func (c *chooser) shapeOf(p pair) shape {
	key := [2]*column{p.value, p.count}
	if _, known := c.shapes[key]; !known && c.complete {
		c.shapes[key] = shapeOf(paired(p.value, p.count))
	}
	return c.shapes[key]
}

func (c *chooser) isOnlyOfRole(col *column, r role) bool {
	return col.role == r && countFunc(c.candidates, func(other *column) bool { return other.role == r && other != col }) == 0
}

// isNamed is true of a header such as "degree,frequency".
func (c *chooser) isNamed(p pair) bool {
	literal := p.alone && isLiteral(p.value, p.count)
	return c.isOnlyOfRole(p.value, valueRole) && c.isOnlyOfRole(p.count, countRole) && (literal || len(c.aside) > 0 || isDistinct(p.value.numbers))
}

func isLiteral(value, count *column) bool {
	return sameName(value.name, "value") && sameName(count.name, "count")
}

// weigh returns the evidence that a pair is values and counts.
func (c *chooser) weigh(p pair, asked bool) evidence {
	if c.isNamed(p) {
		return stated
	}
	if !asked && (isWeight(p.count.name) || p.value.role == labelRole && !c.isRowNames(p.value)) {
		return none
	}
	s := c.shapeOf(p)
	// The output of uniq -c has its counts first, and they repeat.
	turned := p.value.role == p.count.role && !isDistinct(p.count.numbers)
	// No program writes ranks or identifiers with decimals beside sizes without.
	hasDecimals := func(cell []byte) bool { return bytes.HasSuffix(cell, []byte(".0")) }
	typed := s.sorted && s.endsSmall && (s.trend <= -0.5 || s.smoothness >= 0.5) && s.drop >= 5 && (!s.gapless || !s.neverRises || s.rows <= 50) &&
		mostly(p.value.cells, hasDecimals) && !slices.ContainsFunc(p.count.cells, hasDecimals)
	histogram := s.isHistogram() && (p.inOrder || turned) || typed && p.inOrder
	settled := func(col, given *column, r role) bool { return col == given || c.isOnlyOfRole(col, r) }
	// Programs call a column of counts x or values, or by the name of what it counts.
	misnamed := p.count.role == valueRole || p.count.role == labelRole
	forward := p.alone && p.value.index < p.count.index && p.value.role != countRole
	switch {
	case histogram && p.alone && (asked || c.given == nil && p.count.role != labelRole && (!p.inIndex || !misnamed)):
		return evident
	case asked && !p.alone && settled(p.value, c.given, valueRole) && settled(p.count, c.givenCount, countRole):
		return evident
	case asked && p.alone && (c.opts.Total != nil || !p.inIndex && (p.inOrder || c.given != nil || c.givenCount != nil)):
		return plausible
	case histogram && (p.alone || c.given == nil && !p.inIndex && !s.running):
		return plausible
	case p.alone && p.inOrder && !misnamed && (s.mayBeHistogram() || p.inIndex && isTallied(p, s) || !p.inIndex && c.given == nil && s.fades()):
		return plausible
	case forward && misnamed && !asked && c.given == nil && (s.isHistogram() || s.mayBeHistogram() && s.rows < leastSample):
		return plausible
	case p.count.role == labelRole && !asked:
		return none
	case p.inIndex && (!asked || !p.alone) || !areWhole(p.count.numbers) || p.count.holdsFlags() && slices.Contains(p.count.numbers, 0):
		return none
	case p.value.role == valueRole && p.count.role == countRole, asked && (c.given != nil || c.givenCount != nil):
		return possible
	case (p.alone || asked || p.count.role == countRole) && p.inOrder && isDistinct(p.value.numbers) &&
		(s.endsSmall || asked || !c.hasNames() || p.count.role == countRole) && (s.trend < -0.3 || s.smoothness > 0.5 || s.rows == 0 || mostly(p.count.cells, isOne)):
		if !asked && areCodes(p.value, p.count) {
			return none
		}
		return possible
	}
	return none
}

func isOne(cell []byte) bool { x, _ := parseNumber(cell); return x.value == 1 }

// isTallied is true of pandas' value_counts of a small sample: counts that fall
// to 1, beside numbers too spread to be those of rows.
func isTallied(p pair, s shape) bool {
	return s.rows > 0 && neverRise(p.count.numbers) && slices.Min(p.count.numbers) == 1 && (!areWhole(p.value.numbers) || p.value.spread() >= 2*leastSpread)
}

func (c *chooser) valuesWithCounts() []reading {
	if c.opts.First != nil {
		return nil
	}
	return append(c.weighPairs(Counts), c.flawedPair()...)
}

func (c *chooser) weighPairs(as Layout) (all []reading) {
	asked := c.opts.wantsCounts()
	for _, p := range c.pairs() {
		r := reading{as: as, value: p.value, count: p.count, evidence: c.weigh(p, asked)}
		s := c.shapeOf(p)
		r.byShape = r.evidence == evident && !asked
		r.why = "column " + p.count.String() + " may count the values in column " + p.value.String()
		if s.isHistogram() && !p.alone {
			r.explains = []*column{p.value, p.count}
		}
		cumulative := p.isCumulative() || s.running && (s.isHistogram() || p.count.role == countRole)
		if cumulative && !asked && p.alone && p.inOrder && !p.inIndex && p.value.role != labelRole {
			r.evidence, r.refusal = max(r.evidence, evident), c.runningTotal(p)
		}
		if r.evidence > none {
			all = append(all, r)
		}
	}
	return all
}

// isCumulative goes by the name, or by shares that fall from 1 as the values rise.
func (p pair) isCumulative() bool {
	n := p.count.numbers
	if len(n) == 0 || !isMonotone(n) {
		return false
	}
	return isCumulative(p.count.name) ||
		len(n) >= 8 && n[0] == 1 && n[len(n)-1] >= 0 && neverRise(n) && !areWhole(n) && wholeOf(n) == 0 && slices.IsSorted(p.value.numbers) && !isIndex(p.value.numbers)
}

func isMonotone(numbers []float64) bool { return slices.IsSorted(numbers) || neverRise(numbers) }

// runningTotal offers the values alone if the total goes up by one observation a row.
func (c *chooser) runningTotal(p pair) error {
	if n := p.count.numbers; len(n) > 0 && slices.Max(n)-slices.Min(n) == float64(len(n)-1) || areRankShares(n) {
		return c.ranked(p)
	}
	return cumulativeError(p.count)
}

func cumulativeError(col *column) error {
	if areWhole(col.numbers) {
		return errors.New("column " + col.String() + " looks like a running total; write how often each value occurs")
	}
	return errors.New("column " + col.String() + " looks cumulative, like a distribution or survival function, and lacks a sample size; " +
		"write how often each value occurs: the step in the share at that value, times the number of observations")
}

func (c *chooser) ranked(p pair) error {
	return newDoubt("column "+p.count.String()+" looks like the ranks of the values", c.opts, func(o *Options) { o.As, o.Column = Values, c.handle(p.value) })
}

// flawedPair proposes a header such as "value,count" above a column without
// numbers, so that the other is not taken in silence.
func (c *chooser) flawedPair() []reading {
	values := where(c.free(), func(col *column) bool { return col.role == valueRole })
	counts := where(c.free(), func(col *column) bool { return col.role == countRole })
	if len(c.candidates) != 1 || len(values) == 0 || len(counts) == 0 || values[0].numeric == counts[0].numeric || c.given != nil || c.opts.wantsCounts() {
		return nil
	}
	flawed := values[0]
	if flawed.numeric {
		flawed = counts[0]
	}
	return []reading{{
		as: Counts, value: values[0], count: counts[0], evidence: plausible, unlikely: true,
		why: "the header names values and counts, but column " + flawed.String() + " holds no numbers; mend it if they are",
	}}
}

// countsAlone proposes a histogram without its values, in which each row counts the next whole number.
func (c *chooser) countsAlone() (all []reading) {
	if c.opts.First == nil && (c.opts.As != Counts || len(c.free()) > 1 || len(c.candidates) == 0) {
		return nil
	}
	counts := c.candidates
	if given := where([]*column{c.givenCount, c.given}, func(col *column) bool { return col != nil }); len(given) > 0 {
		counts = given[:1]
	}
	for _, col := range counts {
		r := reading{as: Counts, value: col, count: col, evidence: plausible}
		if c.opts.First == nil {
			zero, one := 0.0, 1.0
			changes := []func(*Options){func(o *Options) { o.First = &zero }, func(o *Options) { o.First = &one }}
			if len(col.numbers) > 0 && col.numbers[0] == 0 {
				changes = changes[:1] // a sample starts at its smallest value, and numpy.bincount at 0
			}
			r.refusal = newDoubt("values and counts need two columns, but there is one", c.opts, append(changes, func(o *Options) { o.As = Values })...)
		}
		all = append(all, r)
	}
	return all
}

// isBareHistogram is true of numbers that fade from their start as the counts of bins do.
func isBareHistogram(numbers []float64) bool {
	for len(numbers) > 0 && numbers[0] == 0 {
		numbers = numbers[1:]
	}
	n := len(numbers)
	// A long histogram ends mostly in zeros, which spares a long sample the sorting below.
	if n >= 1000 && countFunc(numbers[n-n/4:], func(x float64) bool { return x == 0 }) < n/8 {
		return false
	}
	if n < 4 || !areWhole(numbers) {
		return false
	}
	last := slices.Sorted(slices.Values(numbers[n-n/4:]))
	end, largest := last[(len(last)-1)/2], slices.Max(numbers)
	// A sample that ends in small numbers seldom holds one of many times its length. A sorted
	// one has its largest at the start too, so its order is no evidence, and it must fall further.
	// The factors are choices; histogram_test.go measures what they catch, and their false alarms.
	least, sorted := max(10, end*min(5*float64(max(n, 10)), 1000)), neverRise(numbers)
	if sorted && n >= leastSample {
		least = max(20, 1000*end)
	} else if sorted {
		least = max(50, least)
	}
	if end > smallCount || largest < least {
		return false
	}
	// Even bins over a heavy tail leave nearly all in the first, and too few others for their order to tell.
	sparse := numbers[0] > 0.9*floats.Sum(numbers) && median(numbers) <= smallCount
	return sparse || sorted || chanceOfStart(numbers) < 1/float64(n*n)
}

// chanceOfStart returns the least probability, over k, that a random order puts the
// k largest numbers as near the start as they are. They must lie in the first two thirds.
func chanceOfStart(numbers []float64) float64 {
	order, n := orderOf(numbers), len(numbers)
	slices.Reverse(order)
	least, within := 0.0, 0
	for i, row := range order {
		if within = max(within, row+1); 3*within > 2*n {
			break
		}
		if k := float64(i + 1); numbers[order[i+1]] < numbers[row] {
			least = min(least, combin.LogGeneralizedBinomial(float64(within), k)-combin.LogGeneralizedBinomial(float64(n), k))
		}
	}
	return math.Exp(least)
}
