package datafile

import (
	"cmp"
	"math"
	"slices"
)

// rangesWithCounts proposes a column of ranges with each column that could count them.
func (c *chooser) rangesWithCounts() (all []reading) {
	asked := c.opts.As == Bins
	for _, col := range c.free() {
		if c.given != nil && col != c.given || col == c.givenCount || !holdsRanges(col) {
			continue
		}
		counts := where(c.candidates, func(other *column) bool { return other != col })
		if whole := where(counts, func(other *column) bool { return areWhole(other.numbers) }); len(whole) > 0 && c.opts.Total == nil {
			counts = whole
		}
		if named := where(counts, func(other *column) bool { return other.role == countRole }); len(named) == 1 {
			counts = named
		}
		r := reading{as: Bins, value: col, evidence: stated, why: "column " + col.String() + " holds ranges"}
		// Where ranges repeat, each row is one observation, and other numbers are about something else.
		uncounted := col.repeats() && c.by == nil && !slices.ContainsFunc(counts, func(other *column) bool { return other.role == countRole })
		switch {
		case c.givenCount != nil:
			counts = []*column{c.givenCount}
		case asked && (uncounted || len(counts) == 0):
			counts = []*column{nil}
		case uncounted && len(c.candidates) > 0:
			continue
		case uncounted:
			counts, r.evidence = []*column{nil}, possible
		}
		for _, r.count = range counts {
			weighed := r
			if r.count != nil && !c.opts.wantsCounts() {
				weighed.evidence = c.weighRanges(col, r.count)
			}
			if weighed.evidence > none {
				all = append(all, weighed)
			}
		}
	}
	return all
}

// weighRanges returns the evidence that ranges are bins with these counts, and do not just name the rows.
func (c *chooser) weighRanges(ranges, count *column) evidence {
	var lows, highs, numbers []float64
	// Periods and pages are written with both ends, and not in brackets.
	mayName, periods := count.role != countRole && c.given == nil && c.opts.base() == 0, true
	for i, r := range c.body {
		cell := r.cell(ranges.index)
		if s, ok := parseSpan(cell); ok && !math.IsNaN(count.byRow[i]) {
			lows, highs, numbers = append(lows, s.low.under('.')), append(highs, s.high.under('.')), append(numbers, count.byRow[i])
			mayName = mayName && (s.kind == between || s.kind == single) && isDigit(cell[0])
			periods = periods && s.low.bare && s.low.value >= 1000 && s.high.value <= 2100
		}
	}
	numbers, highs = sortedBy(lows, numbers), sortedBy(lows, highs)
	slices.Sort(lows)
	// Bins have round edges, or else each starts where the last one ends.
	round := !slices.ContainsFunc(lows, func(x float64) bool { return math.Mod(x, 10) > 1 })
	scattered := len(lows) >= 3 && !round && isDistinct(lows) && !adjoin(lows, highs) && !slices.Equal(lows[:2], highs[:2])
	switch {
	case mayName && (periods && !round || isSample(numbers)):
		return none
	case ranges.repeats() && c.by == nil, mayName && (periods || scattered), isErratic(numbers) && (mayName || len(numbers) >= 2*leastSample):
		return plausible
	}
	return stated
}

// sortedBy returns the numbers in the order of their keys.
func sortedBy(keys, numbers []float64) []float64 {
	sorted := make([]float64, len(keys))
	for k, i := range orderOf(keys) {
		sorted[k] = numbers[i]
	}
	return sorted
}

// isErratic is true of numbers that neither follow their neighbours nor have
// their two largest at the start. The counts of bins do one or the other.
func isErratic(numbers []float64) bool {
	const leastRows, start = 8, 3
	if len(numbers) < leastRows || slices.Max(numbers[start:]) <= median(numbers[:start]) {
		return false
	}
	logs := make([]float64, len(numbers))
	for i, x := range numbers {
		logs[i] = math.Log1p(math.Abs(x))
	}
	return autocorrelation(logs) < 0.3
}

// isSample is true of numbers that are erratic beyond chance, and so no counts of bins.
func isSample(numbers []float64) bool {
	return len(numbers) >= 2*leastSample && isErratic(numbers) && slices.Max(numbers[:3]) < slices.Max(numbers)
}

// areCodes is true of evenly spaced numbers that only name the rows of a sample.
func areCodes(codes, sizes *column) bool {
	keys, numbers := paired(codes, sizes)
	return sizes.role != countRole && len(keys) > 1 && isEven(slices.Sorted(slices.Values(keys))) && isSample(sortedBy(keys, numbers))
}

// holdsRanges is true of ranges, with or without single numbers among them, but not of seasons such as 2019-2020.
func holdsRanges(col *column) bool {
	if len(col.cells) == 0 || col.numeric && len(col.numbers) >= len(col.cells) {
		return false
	}
	isSeason := func(cell []byte) bool {
		s, ok := parseSpan(cell)
		return ok && s.kind == between && s.low.bare && isYear(s.low.value) && isYear(s.high.value)
	}
	if col.numeric && (col.distinct(nil) < len(col.cells)/20 || !isRange(col.cells[len(col.cells)-1]) && !isRange(col.cells[max(0, len(col.cells)-2)])) {
		return false
	}
	return mostly(col.cells, func(cell []byte) bool { _, ok := parseSpan(cell); return ok }) && !mostly(col.cells, isSeason)
}

// boundsWithCounts proposes two columns of lower and upper edges, where each bin starts at the end of the last.
func (c *chooser) boundsWithCounts() (all []reading) {
	for i, lower := range c.candidates[:max(0, min(len(c.candidates), mostPaired)-2)] {
		upper := c.candidates[i+1]
		if c.given != nil && lower != c.given || upper == c.givenCount || !adjoin(lower.byRow, upper.byRow) {
			continue
		}
		r := reading{
			as: Bins, value: lower, beside: []*column{upper}, evidence: plausible, explains: []*column{lower, upper},
			why: "the columns " + listColumns([]*column{lower, upper}) + " may be the edges of bins",
		}
		if c.opts.As == Bins || c.given == nil && hasWord(lower.name, "lower bin") {
			r.evidence = stated
		} else if c.given != nil {
			continue
		}
		counts := where(c.candidates[i+2:], func(col *column) bool { return areWhole(col.numbers) || c.opts.Total != nil || len(c.candidates) == 3 })
		if c.givenCount != nil {
			counts = []*column{c.givenCount}
		}
		for _, r.count = range counts {
			all = append(all, r)
		}
	}
	return all
}

func adjoin(lower, upper []float64) bool {
	touching := 0
	for i := range lower {
		if upper[i] < lower[i] {
			return false
		}
		if i > 0 && lower[i] >= upper[i-1] && lower[i] <= upper[i-1]+1 && lower[i] > lower[i-1] {
			touching++
		}
	}
	return len(lower) >= 3 && !slices.Equal(lower, upper) && !isIndex(lower) && 2*touching >= len(lower)
}

// pointsWithCounts proposes one number for each bin: on request, and against a
// reading as exact values where the numbers are spaced as only bins are.
func (c *chooser) pointsWithCounts() (all []reading) {
	asked := c.opts.As == Bins
	if !asked && c.opts.wantsCounts() || len(c.rangesWithCounts())+len(c.boundsWithCounts()) > 0 {
		return nil
	}
	for _, r := range c.weighPairs(Bins) {
		edges := slices.Sorted(slices.Values(r.value.numbers))
		spaced, named := areBinEdges(edges), hasWord(r.value.name, "bin bins edge edges lower mid mids midpoint breaks")
		if !asked && (r.refusal != nil || r.count.holdsFlags() || !spaced && !named) {
			continue
		}
		if asked {
			all = append(all, r)
			continue
		}
		r.evidence, r.explains, r.byShape = max(r.evidence, plausible), []*column{r.value, r.count}, false
		if isLiteral(r.value, r.count) && (!spaced || areWhole(edges) || isEven(edges)) {
			r.evidence = plausible // and so second to the header that tailbench itself writes
		}
		if spaced && !named && namedEdge(r.value.name) == "" && areMultiples(edges) {
			r.evidence = plausible // as exact values, lower edges are the values rounded down, which have the same tail
		}
		if isErratic(sortedBy(paired(r.value, r.count))) {
			r.explains = r.explains[:1] // the other column may be the sample
		}
		r.why = "the numbers in column " + r.value.String() + " may stand for bins"
		r.mayBeExact = !spaced || areWhole(edges) || isEven(edges)
		middle := r
		middle.more = func(o *Options) { o.Edge = "middle" }
		switch {
		case namedEdge(r.value.name) != "", !spaced, edges[0] == 0:
			all = append(all, r)
		case startsAtHalfAStep(edges):
			all = append(all, middle)
		default:
			all = append(all, r, middle)
		}
	}
	return all
}

// areBinEdges is true of sorted numbers in a constant ratio, in the series 1, 2,
// 5, 10, …, or in even steps other than the 1 of whole numbers and the 2 of a
// walk's return times.
func areBinEdges(edges []float64) bool {
	const leastBins = 5
	if len(edges) < leastBins || !isDistinct(edges) {
		return false
	}
	if isEven(edges) {
		return edges[1]-edges[0] > 2 || !areWhole(edges)
	}
	positive := where(edges, func(x float64) bool { return x > 0 })
	if len(positive) < leastBins {
		return false
	}
	ratios := steps(positive, true)
	isRound := func(x float64) bool {
		return slices.Contains([]float64{10, 20, 25, 30, 50}, math.Round(1e7*x/math.Pow10(int(math.Floor(math.Log10(x)+1e-9))))/1e6)
	}
	return shareNear(ratios, median(ratios)) >= 0.7 || len(positive) > leastBins+1 && countFunc(positive, isRound) == len(positive)
}

// areMultiples is true of 5, 10, 15, …, which values counted in fives would be.
func areMultiples(edges []float64) bool {
	step := edges[1] - edges[0]
	return edges[0] > 0 && isEven(edges) && math.Abs(math.Remainder(edges[0], step)) < 1e-6*step
}

func isEven(edges []float64) bool {
	all := steps(edges, false)
	return shareNear(all, median(all)) == 1
}

// steps returns the differences of successive numbers, or of their logarithms.
func steps(edges []float64, inLogs bool) []float64 {
	all := make([]float64, len(edges)-1)
	for i := range all {
		if all[i] = edges[i+1] - edges[i]; inLogs {
			all[i] = math.Log(edges[i+1] / edges[i])
		}
	}
	return all
}

// shareNear allows for edges that were rounded when they were written.
func shareNear(steps []float64, step float64) float64 {
	return float64(countFunc(steps, func(s float64) bool { return math.Abs(s-step) <= 0.05*step })) / float64(len(steps))
}

// startsAtHalfAStep is true of 5, 15, 25, …, the midpoints of even bins from 0.
func startsAtHalfAStep(edges []float64) bool {
	return len(edges) > 2 && shareNear(steps(edges, false), 2*edges[0]) == 1
}

func namedEdge(name string) string {
	switch {
	case hasWord(name, "mid mids middle midpoint midpoints center centre centers centres"):
		return "middle"
	case hasWord(name, "upper right le"):
		return "upper"
	case hasWord(name, "lower left from"):
		return "lower"
	}
	return ""
}

// edgeOf says where in its bin a single number of the column lies.
func (o Options) edgeOf(col *column) string {
	if isSet(o.Edge) {
		return o.Edge
	}
	return cmp.Or(namedEdge(col.name), "lower")
}
