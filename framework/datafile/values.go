package datafile

import (
	"bytes"
	"cmp"
	"math"
	"slices"
)

// findCandidates returns the numeric columns that do not just label the rows.
func (c *chooser) findCandidates() []*column {
	numeric := where(c.free(), func(col *column) bool { return col.numeric })
	return where(numeric, func(col *column) bool {
		isClock := col.role == timeRole && c.opts.As == Path
		switch {
		case len(c.columns) == 1:
			return col.role != labelRole && !isClock || !isIndex(col.numbers)
		case col.role == labelRole:
			return len(numeric) == 1 && !isIndex(col.numbers) && !slices.ContainsFunc(c.columns, func(other *column) bool { return other != col && other.name != "" })
		case isClock:
			return !slices.IsSorted(col.numbers)
		case len(numeric) == 1:
			return len(col.numbers) < 10 || !isIndex(col.numbers)
		case col != numeric[0]:
			return true
		case col.name == "" && c.header != 0 && numeric[1].name != "":
			return !isDistinct(col.numbers) && (col.index != 0 || c.from.isSheet)
		case c.opts.As == Path || c.opts.As == Values:
			return !isIndex(col.numbers) || col.role == valueRole || c.from.alsoNumbers
		}
		// read.csv and readr call the row names X and ...1.
		return !isIndex(col.numbers) || col.name != "...1" && (col.name != "X" || numeric[1].name != "x")
	})
}

// isRowNames is true of a column where R or pandas put the names of the rows.
func (c *chooser) isRowNames(col *column) bool {
	return len(c.columns) > 1 && (isRowNames(col.name) || col.index == 0 && col.name == "" && c.hasNames() && c.columns[1].name != "")
}

// values proposes each column that could hold sizes, the most spread first.
func (c *chooser) values() []reading {
	if c.given != nil {
		r := reading{as: Values, value: c.given, evidence: plausible}
		if len(c.given.numbers) == 0 && !c.given.numeric && len(c.given.cells) > 0 && c.opts.As == Auto {
			return nil
		}
		return []reading{r}
	}
	var all []reading
	widest := 0.0
	for _, col := range c.candidates {
		widest = max(widest, col.spread())
	}
	for _, col := range c.free() {
		r := reading{as: Values, value: col, evidence: plausible}
		switch {
		case c.isCandidate[col]:
			r.unlikely = len(col.numbers) > 0 && (widest >= leastSpread && col.spread() < leastSpread || isIndex(col.numbers) ||
				endsIn(col.name, "age lat latitude lon lng long longitude"))
			if isLogarithm(col.name) && col.spread() < 10 && c.opts.As != Path && c.opts.base() == 0 && !isSet(c.opts.Tail) {
				r.unlikely, r.more = false, func(o *Options) { o.Log = likelyBase(col.name) }
			}
			if isWeight(col.name) && len(c.candidates) > 1 {
				r.why = "survey weights, as column " + col.String() + " may hold, are not counts, and no estimator here uses them"
				r.unlikely = r.unlikely || col.spread() < widest && widest >= leastSpread
			}
		case col.role != labelRole && col.name != "" && hidesNumbers(col):
			r.why = "column " + col.String() + " has numbers among or within its words"
		case len(c.candidates) == 0 && col.numeric && col.spread() >= leastSpread && !isIdentifier(col.name) && c.opts.As == Auto:
			r.evidence = possible
		default:
			continue
		}
		all = append(all, r)
	}
	if len(all) == 1 {
		all[0].unlikely = false
	}
	merit := func(r reading) float64 {
		if len(r.value.numbers) > 0 && slices.Min(r.value.numbers) < 0 {
			return -1 / r.value.spread()
		}
		if len(r.value.numbers) == 0 || r.more != nil {
			return math.Inf(1) // a failure must be told, and logarithms hide their spread
		}
		return r.value.spread()
	}
	merits := map[*column]float64{}
	for _, r := range all {
		merits[r.value] = merit(r)
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(merits[b.value], merits[a.value]) })
	return all
}

// hidesNumbers is true of a text column that is sizes all the same: mostly a
// placeholder such as "-" or "unknown", or numbers with a few words for units.
func hidesNumbers(col *column) bool {
	const mostPlaceholders, leastAmongPlaceholders, mostUnits = 2, 10, 4
	if !col.isText() {
		return false
	}
	words := col.distinct(func(cell []byte) bool { return !isNumber(cell) })
	if words <= mostPlaceholders && len(col.numbers) >= leastAmongPlaceholders {
		return true
	}
	units := map[string]bool{}
	measured := mostly(col.cells, func(cell []byte) bool {
		digits, unit, _ := bytes.Cut(bytes.TrimLeft(cell, "$€£¥"), []byte(" "))
		units[string(unit)] = true
		return isNumber(digits) && !bytes.Contains(unit, []byte(" "))
	})
	return measured && len(units) <= mostUnits && words >= min(len(col.cells), 20) && !col.holdsDates() && !mostly(col.cells, isRange)
}

// censoredValues proposes a column whose name and flags say which values are censored.
func (c *chooser) censoredValues() (all []reading) {
	marks := c.censorMarks()
	if marks == nil || c.opts.As != Auto || c.given != nil {
		return nil
	}
	for _, r := range c.values() {
		// A true or false column called "status" beside the only numbers is too common to ask about.
		if r.value != marks && !r.unlikely && r.evidence == plausible && (marks.numeric || saysCensored(marks)) {
			r.more, r.why = c.markedBy(marks), "column "+marks.String()+" may say which values are censored"
			all = append(all, r)
		}
	}
	return all
}

func (c *chooser) markedBy(marks *column) func(*Options) {
	if isEventMark(marks.name) {
		return func(o *Options) { o.Observed = c.handle(marks) }
	}
	return func(o *Options) { o.Censored = c.handle(marks) }
}

func (c *chooser) censorMarks() *column {
	for _, col := range c.free() {
		if c.marked == nil && holdsMarks(col) {
			return col
		}
	}
	return nil
}

// states proposes each column that could hold a path.
func (c *chooser) states() (all []reading) {
	if c.opts.As != Path {
		return nil
	}
	for _, r := range c.values() {
		all = append(all, reading{as: Path, value: r.value, evidence: r.evidence})
	}
	return all
}
