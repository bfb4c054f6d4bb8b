package datafile

import (
	"math"
	"slices"
	"strconv"
)

// namesByNumbers is true of a header that has numbers among its names: years,
// or the 0, 1, … that pandas gives to columns without a name.
func (t *table) namesByNumbers(r, next row, opts Options) bool {
	if r.width() < 2 || r.width() > len(t.columns) {
		return false
	}
	var numbers []float64
	var familiar, wordAboveNumber, asked, yearBelow bool
	for i, cell := range r.cells[:r.width()] {
		x, isNumber := parseNumber(cell)
		below, numberBelow := parseNumber(next.cell(i))
		switch {
		case isNumber && !x.bare:
			return false
		case isNumber:
			numbers = append(numbers, x.value)
			asked = asked || isAskedFor(cell, opts) && x.value > float64(len(t.columns))
			yearBelow = yearBelow || numberBelow && isYear(below.value)
		case !isMissing(cell):
			familiar = familiar || isFamiliar(string(cell)) && string(cell) != string(next.cell(i))
			wordAboveNumber = wordAboveNumber || t.columns[i].numeric && !resemblesNumber(cell)
		}
	}
	switch {
	case len(numbers) == 0:
		return false
	case asked:
		return true
	case isPandasNames(r.cells[:r.width()], len(numbers)):
		return len(r.cells[0]) == 0 || wordAboveNumber || familiar || r.width() >= 3 && len(numbers) == r.width() && (t.from.sep == commas || t.from.isSheet)
	case slices.ContainsFunc(numbers, func(x float64) bool { return !isYear(x) }), yearBelow && len(numbers) == 1:
		return false
	}
	return familiar && !t.isInOrder(r) || wordAboveNumber || len(r.cells[0]) == 0 ||
		len(numbers) >= 2 && !yearBelow && slices.IsSorted(numbers) && isDistinct(numbers)
}

// isInOrder is true if the row ends in a number that starts a falling list, as
// "state 2024" may in a list of words by their frequency.
func (t *table) isInOrder(r row) bool {
	var numbers []float64
	for _, other := range t.head.rows {
		if x, ok := parseNumber(other.cell(r.width() - 1)); ok && other.line >= r.line {
			numbers = append(numbers, x.under('.'))
		}
	}
	return len(numbers) >= 10 && neverRise(numbers)
}

// isPandasNames is true if the last n cells are 0, 1, … n−1.
func isPandasNames(cells [][]byte, n int) bool {
	for i, cell := range cells[len(cells)-n:] {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

func isYear(x float64) bool { return x >= 1900 && x <= 2100 && x == math.Trunc(x) }

// doubtHeader stops at a first row such as "Land,2020", whose year is out of
// place among the numbers below it.
func (t *table) doubtHeader(opts Options) error {
	if t.hasNames() || isSet(opts.Header) || len(t.columns) < 2 || !t.columns[0].isText() || opts.As == Items || opts.As == Edges {
		return nil
	}
	for _, col := range t.columns {
		if len(col.numbers) < 3 || !isYear(col.byRow[0]) {
			continue
		}
		year, rest := col.numbers[0], col.numbers[1:]

		if !slices.ContainsFunc(rest[:2], isYear) && (neverRise(rest) && len(rest) > 3 && year < rest[0] || !slices.IsSorted(col.numbers) && year < slices.Min(rest)) {
			return placed{t.from.place(t.body[0].line), newDoubt("this may be a header with a year in it, or data", opts,
				func(o *Options) { o.Header = "yes" }, func(o *Options) { o.Header = "no" })}
		}
	}
	return nil
}

// headerRemark says that a first row was read as data that could be a header of numbers.
func (t *table) headerRemark(col *column, opts Options) string {
	if t.hasNames() || isSet(opts.Header) || t.from.turned || t.from.names != nil || len(col.numbers) < 2 {
		return ""
	}
	first := t.body[0]
	if isPandasNames(first.cells, len(first.cells)) || isYear(col.byRow[0]) && isNumber(first.cell(col.index)) && !isYear(col.numbers[1]) {
		return "the first row, with " + quote(first.cell(col.index)) + ", was read as data; give " + opts.spell("header", "yes") + " if it is the header"
	}
	return ""
}
