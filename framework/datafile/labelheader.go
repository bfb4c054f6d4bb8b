package datafile

import (
	"bytes"
	"slices"
)

// findHeaderAboveLabels is for rows that need hold no numbers. The first is a
// header if it has a familiar name that does not recur, or a word above data
// of another kind.
func (t *table) findHeaderAboveLabels(opts Options) {
	rows := t.head.rows
	t.columns = surveyColumns(rows, t.from)
	for t.titles < len(rows)-1 && len(t.columns) > 1 && rows[t.titles].width() == 1 && !t.isShifted(rows[t.titles], rows[t.titles+1:]) && opts.Header != "no" {
		t.titles++
	}
	first, rest := rows[t.titles], rows[t.titles+1:]
	isHeader := opts.Header == "yes" || len(first.cells) > 1 && len(first.cells[0]) == 0 || t.isShifted(first, rest)
	for i, cell := range first.cells {
		var below [][]byte
		for _, r := range rest {
			below = append(below, r.cell(i))
		}
		isDatum := func(cell []byte) bool { return isMeantAsNumber(cell) || isDate(cell) || isRange(cell) }
		holdsData := mostly(below, isDatum)
		if opts.As == Items || opts.As == Edges { // where names and numbers may mix
			holdsData = holdsData && !slices.ContainsFunc(below, func(cell []byte) bool { return !isDatum(cell) && !isMissing(cell) })
		}
		recurs := slices.ContainsFunc(below, func(other []byte) bool { return bytes.Equal(other, cell) })
		isHeader = isHeader || !isDatum(cell) && !isMissing(cell) && holdsData ||
			!isNumber(cell) && isAskedFor(cell, opts) || !recurs && len(rest) > 0 && isFamiliar(string(cell))
	}
	if isHeader && opts.Header != "no" {
		t.takeHeader(t.titles)
		return
	}
	t.body = rows[t.titles:]
	t.takeNamesFromComment(opts)
}

// isIndexAboveLabels is true of the header that pandas and R write above text or
// dates: an empty cell above the numbers of the rows. Once rows were dropped or
// sorted these are just distinct, and a name must look like one too.
func (t *table) isIndexAboveLabels() bool {
	first, rest := t.head.rows[0], t.head.rows[1:]
	if first.width() < 2 || len(first.cells[0]) > 0 || len(rest) < 2 {
		return false
	}
	var index []float64
	for _, r := range rest {
		x, ok := parseNumber(r.cell(0))
		if !ok || !x.bare {
			return false
		}
		index = append(index, x.value)
	}
	columns := surveyColumns(rest, t.from)
	if len(columns) != len(first.cells) || !isDistinct(index) || slices.ContainsFunc(columns[1:], func(col *column) bool { return col.numeric }) {
		return false
	}
	name := first.cells[1]
	return slices.IsSorted(index) && index[0] <= 1 || isFamiliar(string(name)) || string(name) == "0" || !isDate(name) && isDate(rest[0].cell(1))
}
