package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// table is the head of a file, parted into title, header and data.
type table struct {
	columns []column
	body    []row
	titles  int // rows above the data that are not the header
	header  int // its line; 0 if there is none
}

// column is what the head shows of one column.
type column struct {
	index   int
	name    string
	role    role
	numeric bool      // most of its cells are meant as numbers
	numbers []float64 // in the order of the rows
}

// String names the column in a message.
func (c column) String() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return fmt.Sprintf("%d (%s)", c.index+1, quote([]byte(c.name)))
}

// handle is what an option calls the column.
func (c column) handle() string {
	if c.name == "" || len(c.name) > longestQuote {
		return strconv.Itoa(c.index + 1)
	}
	return c.name
}

var errNoNumbers = errors.New("there are no numbers in it")

func findTable(h head, from *origin, opts Options) (table, error) {
	numbered := slices.DeleteFunc(slices.Clone(h.rows), func(r row) bool { return !slices.ContainsFunc(r.cells, isMeantAsNumber) })
	if len(numbered) == 0 {
		return table{}, noNumbers(h, from, opts)
	}
	t := table{columns: surveyColumns(numbered, from)}
	start := slices.IndexFunc(h.rows, t.isData)
	if start < 0 {
		start = slices.IndexFunc(h.rows, func(r row) bool { return r.line == numbered[0].line })
	}
	at := t.findHeader(h.rows, start, from, opts)
	if at >= 0 {
		t.header, t.titles, t.body = h.rows[at].line, at, h.rows[at+1:]
		t.setNames(h.rows[at], from)
		if len(t.body) > 0 && isUnits(t.body[0]) {
			t.titles, t.body = t.titles+1, t.body[1:]
		}
	} else {
		for start > 0 && (opts.Header == "no" || t.isFlawedData(h.rows[start-1])) {
			start--
		}
		t.titles, t.body = start, h.rows[start:]
		t.takeNamesFromComment(h.comments, from, opts)
	}
	for i := range t.columns {
		for _, r := range t.body {
			if x, ok := parseNumber(r.cell(i)); ok {
				t.columns[i].numbers = append(t.columns[i].numbers, x.under('.'))
			}
		}
	}
	if at < 0 && opts.Header != "no" && t.startsWithYears() {
		return t, placed{from.place(t.body[0].line), fmt.Errorf("this may be a header with a year in it, or data; give %s or %s",
			opts.spell("header", "yes"), opts.spell("header", "no"))}
	}
	return t, nil
}

func noNumbers(h head, from *origin, opts Options) error {
	switch {
	case len(h.rows) == 0 && len(h.comments) > 0:
		return fmt.Errorf("%w, only comments: lines that start with #", errNoNumbers)
	case len(h.rows) == 0:
		return fmt.Errorf("%w: it is empty", errNoNumbers)
	case len(h.rows) == 1:
		return fmt.Errorf("%w, only %s", errNoNumbers, quote(bytes.Join(h.rows[0].cells, []byte(" "))))
	}
	second := h.rows[1]
	for _, sep := range []separator{tabs, semicolons, commas} {
		cells, _ := sep.split(nil, second.cell(0))
		if i := slices.IndexFunc(cells, resemblesNumber); i >= 0 && !slices.ContainsFunc(cells, isNumber) {
			return placed{from.place(second.line), fmt.Errorf("%s is not a number; write the numbers without units or currency signs", quote(cells[i]))}
		}
	}
	return placed{from.place(second.line), fmt.Errorf("%s is not a number, and the first %s have none; if there are columns, give %s",
		quote(bytes.Join(second.cells, []byte(" "))), plural(len(h.rows), "row"), opts.spell("separator", "NAME"))}
}

func isMeantAsNumber(cell []byte) bool { return isNumber(cell) || resemblesNumber(cell) }

// surveyColumns takes the usual width of the rows, or in a sheet the greatest.
func surveyColumns(rows []row, from *origin) []column {
	widths, width := map[int]int{}, 0
	for _, r := range rows {
		w := len(r.cells)
		if widths[w]++; from.isSheet && w > width || !from.isSheet && widths[w] >= widths[width] {
			width = w
		}
	}
	columns := make([]column, width)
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
		columns[i].index, columns[i].numeric = i, columns[i].numeric && lead[i] >= 0
	}
	return columns
}

// kinds counts the cells of r that lie in numeric columns.
func (t *table) kinds(r row) (numbers, words int) {
	for i, cell := range r.cells[:min(len(t.columns), len(r.cells))] {
		switch {
		case !t.columns[i].numeric || isMissing(cell):
		case isMeantAsNumber(cell):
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

// findHeader returns the index of the header among the rows, or -1. The data
// start at rows[start] at the latest.
func (t *table) findHeader(rows []row, start int, from *origin, opts Options) int {
	if opts.Header == "no" {
		return -1
	}
	if isPandasHeader(rows[start]) && len(rows) > start+1 {
		return start
	}
	best := -1
	for i, r := range rows[:start] {
		numbers, words := t.kinds(r)
		couldBeShifted := i == start-1 && t.isShifted(r, rows[start:], from)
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
		return opts.Column != "" && slices.ContainsFunc(r.cells, func(cell []byte) bool { return sameName(string(cell), opts.Column) })
	}
	familiar := func(r row) bool {
		return r.width() <= len(t.columns) && slices.ContainsFunc(r.cells, func(cell []byte) bool {
			return len(wordsOf(string(cell))) == 1 && roleOf(string(cell)) != unknownRole
		})
	}
	if asked(later) != asked(earlier) {
		return asked(later)
	}
	return later.line > earlier.line+1 || familiar(later) || !familiar(earlier)
}

// isPandasHeader is true of ",0,1", the header of a frame without column names.
func isPandasHeader(r row) bool {
	for i, cell := range r.cells[1:] {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return len(r.cells) > 1 && len(r.cells[0]) == 0
}

// isShifted is true of a header with no cell for the row names, as R's
// write.table makes it. Between commas a cell too many is more often a slip.
func (t *table) isShifted(header row, body []row, from *origin) bool {
	if from.isSheet || len(header.cells) != len(t.columns)-1 || len(header.cells) == 1 && bytes.IndexByte(header.cells[0], ' ') >= 0 {
		return false
	}
	seen := map[string]bool{}
	for _, r := range body {
		x, numeric := parseNumber(r.cell(0))
		if seen[string(r.cell(0))] || !x.bare && (numeric || from.sep == commas) {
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

func (t *table) setNames(header row, from *origin) {
	names := header.cells
	if t.isShifted(header, t.body, from) {
		names = append([][]byte{nil}, names...)
	}
	if len(names) != len(t.columns) && !from.isSheet && (from.sep == spaces || len(names) == 1) {
		// Names with spaces in them, or a title: neither can be matched to the columns.
		t.header, t.titles = 0, t.titles+1
		return
	}
	if len(names) < len(t.columns) && from.sep == commas {
		t.columns = t.columns[:len(names)] // so that a row with unquoted thousands is too wide
	}
	for i, name := range names {
		if i == len(t.columns) {
			t.columns = append(t.columns, column{index: i})
		}
		t.columns[i].name = strings.ReplaceAll(string(name), `""`, `"`)
		t.columns[i].role = roleOf(string(name))
	}
}

// takeNamesFromComment reads "# value count", the header of numpy.savetxt.
func (t *table) takeNamesFromComment(comments []row, from *origin, opts Options) {
	i := slices.IndexFunc(comments, func(r row) bool { return r.line == t.body[0].line-1 })
	if i < 0 || opts.Header == "no" || from.isSheet {
		return
	}
	names, _ := from.sep.split(nil, bytes.TrimLeft(comments[i].comment, "#% "))
	known := func(name []byte) bool {
		return len(t.columns) > 1 && roleOf(string(name)) != unknownRole || opts.Column != "" && sameName(string(name), opts.Column)
	}
	if len(names) == len(t.columns) && slices.ContainsFunc(names, known) && !slices.ContainsFunc(names, isNumber) {
		t.setNames(row{cells: names}, from)
	}
}

// startsWithYears is true of "country,2020" above numbers that are not years.
func (t *table) startsWithYears() bool {
	isYear := func(x float64) bool { return x >= 1900 && x <= 2100 && x == math.Trunc(x) }
	return roleOf(string(t.body[0].cell(0))) == labelRole && slices.ContainsFunc(t.columns, func(c column) bool {
		return len(c.numbers) > 1 && isYear(c.numbers[0]) && !isYear(c.numbers[1])
	})
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }
