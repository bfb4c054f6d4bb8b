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
