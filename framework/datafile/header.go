package datafile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// findHeader parts the head into titles, header and body, and names the columns.
func (t *table) findHeader(opts Options) {
	rows := t.head.rows
	numbered := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !slices.ContainsFunc(r.cells, isMeantAsNumber) })
	labels := opts.As == Items || opts.As == Edges
	switch {
	case t.from.names != nil:
		t.columns, t.body = surveyColumns(numbered, t.from), rows
		names := row{}
		for _, name := range t.from.names {
			names.cells = append(names.cells, []byte(name))
		}
		t.setNames(names)
	case opts.Header != "no" && t.isIndexAboveLabels():
		t.columns = surveyColumns(rows[1:], t.from)
		t.takeHeader(0)
		t.columns[0].role = labelRole
	case len(numbered) == 0, labels && (10*len(numbered) < 9*len(rows) || len(numbered[0].cells) == 1),
		(opts.As == Times || opts.As == Bins) && 2*len(numbered) < len(rows):
		t.findHeaderAboveLabels(opts)
	default:
		t.columns = surveyColumns(numbered, t.from)
		start := slices.IndexFunc(rows, t.isData)
		if start < 0 {
			start = slices.IndexFunc(rows, func(r row) bool { return r.line == numbered[0].line })
		}
		t.findHeaderAboveNumbers(start, opts)
	}
}

// findHeaderAboveNumbers takes it that the data start at the given row at the latest.
func (t *table) findHeaderAboveNumbers(start int, opts Options) {
	rows := t.head.rows
	if at := t.bestHeader(rows, start, opts); at >= 0 {
		t.takeHeader(at)
		if len(t.body) > 0 && isUnits(t.body[0]) {
			t.titles, t.body = t.titles+1, t.body[1:]
		}
		return
	}
	for start > 0 && (opts.Header == "no" || t.isFlawedData(rows[start-1])) {
		start--
	}
	t.titles, t.body = start, rows[start:]
	t.takeNamesFromComment(opts)
}

func (t *table) takeHeader(at int) {
	t.header, t.titles, t.body = t.head.rows[at].line, at, t.head.rows[at+1:]
	t.setNames(t.head.rows[at])
}

// isAskedFor is true of a name that an option gives.
func isAskedFor(name []byte, opts Options) bool {
	from, to, _ := strings.Cut(opts.Column, ",")
	return slices.ContainsFunc([]string{opts.Column, from, to, opts.CountColumn, opts.By, opts.Censored, opts.Observed},
		func(given string) bool { return given != "" && sameName(string(name), given) })
}

func isMeantAsNumber(cell []byte) bool { return isNumber(cell) || resemblesNumber(cell) }

// surveyColumns takes the usual width of the rows, or in a sheet the greatest.
func surveyColumns(rows []row, from *origin) []*column {
	widths, width := map[int]int{}, 0
	for _, r := range rows {
		w := len(r.cells)
		if widths[w]++; from.typed && w > width || !from.typed && widths[w] >= widths[width] {
			width = w
		}
	}
	columns := make([]*column, width)
	for i := range columns {
		columns[i] = &column{index: i}
	}
	lead := make([]int, width) // of numbers over words
	for _, r := range rows {
		for i, cell := range r.cells[:min(width, len(r.cells))] {
			if isMeantAsNumber(cell) {
				lead[i]++
				columns[i].numeric = true
			} else if !isMissing(cell) {
				lead[i]--
			}
		}
	}
	for i := range columns {
		columns[i].numeric = columns[i].numeric && lead[i] >= 0
	}
	return columns
}

// kinds counts the cells of r that lie in numeric columns.
func (t *table) kinds(r row) (numbers, words int) {
	for i, cell := range r.cells[:min(len(t.columns), len(r.cells))] {
		switch {
		case !t.columns[i].numeric || isMissing(cell):
		case isMeantAsNumber(cell), len(r.cells) == 1 && r.kind(i) != textCell: // a lone date or TRUE is no name
			numbers++
		default:
			words++
		}
	}
	return numbers, words
}

func (t *table) isData(r row) bool {
	numbers, words := t.kinds(r)
	return numbers > 0 && words == 0 && (r.width() <= len(t.columns) || isNumber(r.cells[0]))
}

// isFlawedData tells a row with a gap or a stray word from a title.
func (t *table) isFlawedData(r row) bool {
	numbers, words := t.kinds(r)
	return len(r.cells) == len(t.columns) && (numbers > 0 || words == 0) || t.hasSplitName(r)
}

// hasSplitName is true of "New York 8000" above "Boston 600".
func (t *table) hasSplitName(r row) bool {
	return len(r.cells) > len(t.columns) && !t.columns[0].numeric && isNumber(r.cells[len(r.cells)-1])
}

// bestHeader returns the index of the header among the rows, or -1. The data
// start at rows[start] at the latest.
func (t *table) bestHeader(rows []row, start int, opts Options) int {
	if opts.Header == "no" {
		return -1
	}
	for _, at := range []int{start, start - 1} {
		if at >= 0 && at+1 < len(rows) && t.namesByNumbers(rows[at], rows[at+1], opts) && (at == 0 || !t.isWordsAbove(rows[at-1], rows[at])) {
			return at
		}
	}
	best := -1
	for i, r := range rows[:start] {
		numbers, words := t.kinds(r)
		couldBeShifted := i == start-1 && t.isShifted(r, rows[start:])
		tooWide := r.width() > len(t.columns) && (i < start-1 || t.hasSplitName(r))
		if !couldBeShifted && (numbers > 0 || words == 0 || tooWide || isUnits(r) && best >= 0) {
			continue
		}
		if best < 0 || t.isBetterHeader(r, rows[best], opts) {
			best = i
		}
	}
	if best < 0 && opts.Header == "yes" {
		if best = start; start > 0 && t.isFlawedData(rows[start-1]) {
			best--
		}
	}
	return best
}

// isBetterHeader prefers the later row, unless it looks like data with a stray word.
func (t *table) isBetterHeader(later, earlier row, opts Options) bool {
	asked := func(r row) bool {
		return slices.ContainsFunc(r.cells, func(cell []byte) bool { return isAskedFor(cell, opts) })
	}
	familiar := func(r row) bool {
		return r.width() <= len(t.columns) && slices.ContainsFunc(r.cells, func(cell []byte) bool {
			return len(wordsOf(string(cell))) == 1 && roleOf(string(cell)) != unknownRole
		})
	}
	if asked(later) != asked(earlier) {
		return asked(later)
	}
	if t.isWordsAbove(earlier, later) && t.hasSignsOfData(later) {
		return false
	}
	return later.line > earlier.line+1 || familiar(later) || !familiar(earlier)
}

// isWordsAbove is true of a row with a word in every column, just above another.
func (t *table) isWordsAbove(upper, lower row) bool {
	return upper.line == lower.line-1 && len(upper.cells) == len(t.columns) && len(t.columns) > 1 &&
		!slices.ContainsFunc(upper.cells, func(cell []byte) bool { return len(cell) == 0 || isMeantAsNumber(cell) })
}

// hasSignsOfData is true of a row with a date, a range, a cell that recurs below
// it, or a number that is spoilt as in "about 5".
func (t *table) hasSignsOfData(r row) bool {
	for i, cell := range r.cells[:min(len(r.cells), len(t.columns))] {
		recurs := slices.ContainsFunc(t.head.rows, func(other row) bool { return other.line > r.line && bytes.Equal(other.cell(i), cell) })
		first, _ := utf8.DecodeRune(cell)
		word, rest, _ := bytes.Cut(cell, []byte(" "))
		spoilt := first >= utf8.RuneSelf && unicode.IsDigit(first) || isNumber(rest) && among(string(word), "about approx. ca. circa over under")
		if t.columns[i].numeric && spoilt || !t.columns[i].numeric && !isMissing(cell) && (recurs || isDate(cell) || isRange(cell)) {
			return true
		}
	}
	return false
}

// isShifted is true of a header with no cell for the row names, as R's
// write.table makes it. Between commas a cell too many is more often a slip.
func (t *table) isShifted(header row, body []row) bool {
	if t.from.typed || len(body) == 0 || len(header.cells) != len(t.columns)-1 || len(header.cells) == 1 && bytes.IndexByte(header.cells[0], ' ') >= 0 {
		return false
	}
	seen := map[string]bool{}
	for _, r := range body {
		x, numeric := parseNumber(r.cell(0))
		if seen[string(r.cell(0))] || !x.bare && (numeric || t.from.sep == commas) {
			return false
		}
		seen[string(r.cell(0))] = true
	}
	return true
}

func isUnits(r row) bool {
	return !slices.ContainsFunc(r.cells, func(cell []byte) bool {
		return len(cell) > 0 && (!bytes.ContainsAny(cell[:1], "([") || resemblesNumber(cell))
	})
}

func (t *table) setNames(header row) {
	names := header.cells
	if t.from.names == nil && t.isShifted(header, t.body) {
		names = append([][]byte{nil}, names...)
	}
	if len(names) != len(t.columns) && !t.from.typed && t.from.names == nil && (t.from.sep == spaces || len(names) == 1) {
		// Names with spaces in them, or a title: neither can be matched to the columns.
		t.header, t.titles = 0, t.titles+1
		return
	}
	if len(names) < len(t.columns) && t.from.sep == commas {
		t.columns = t.columns[:len(names)] // so that a row with unquoted thousands is too wide
	}
	for i, name := range names {
		if i == len(t.columns) {
			t.columns = append(t.columns, &column{index: i})
		}
		text := t.from.label(name)
		if before, _, remarked := strings.Cut(text, " # "); remarked && i == len(names)-1 && roleOf(before) != unknownRole {
			text = before
		}
		t.columns[i].name, t.columns[i].role = text, roleOf(text)
	}
}

// takeNamesFromComment reads "# value count", the header of numpy.savetxt.
func (t *table) takeNamesFromComment(opts Options) {
	comments := t.head.comments
	i := slices.IndexFunc(comments, func(r row) bool { return r.line == t.body[0].line-1 })
	if i < 0 || opts.Header == "no" || t.from.typed {
		return
	}
	names, _ := t.from.sep.split(nil, bytes.TrimLeft(comments[i].comment, "#% "))
	known := func(name []byte) bool {
		return len(t.columns) > 1 && isFamiliar(string(name)) || isAskedFor(name, opts)
	}
	if len(names) == len(t.columns) && slices.ContainsFunc(names, known) && !slices.ContainsFunc(names, isNumber) {
		t.setNames(row{cells: names})
	}
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }
