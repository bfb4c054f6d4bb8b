package datafile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/internal/spell"
)

// table is what the start of a file shows of its layout.
type table struct {
	from     *origin
	head     head
	columns  []*column
	body     []row // the data in the head
	titles   int   // rows above the data that are not the header
	header   int   // its line; 0 if there is none
	complete bool  // the columns have the numbers of every row
}

var errNoNumbers = errors.New("there are no numbers in it")

func survey(in input, opts Options) (*table, error) {
	source, err := in.rows(opts, false)
	if err != nil {
		return nil, err
	}
	t := &table{from: source.describe()}
	if t.head, err = readHead(source); err != nil {
		return nil, err
	}
	switch {
	case len(t.head.rows) == 0 && len(t.head.comments) > 0:
		return nil, newDoubt(errNoNumbers.Error()+", only comments: lines that start with #", opts, func(o *Options) { o.Comments = "no" })
	case len(t.head.rows) == 0:
		return nil, fmt.Errorf("%w: it is empty", errNoNumbers)
	}
	if first := t.head.rows[0]; first.width() == 1 && among(string(first.cells[0]), "[ { [{") && !t.from.typed && opts.As == Auto {
		return nil, errors.New("this looks like JSON with comments or other text in it; remove those")
	}
	t.findHeader(opts)
	marks := make([]byte, len(t.columns))
	for i, col := range t.columns {
		for _, r := range t.body {
			if cell := r.cell(i); !isMissing(cell) {
				col.cells = append(col.cells, cell)
			}
		}
		// A column under a year may be empty.
		col.numeric = col.numeric && (len(col.cells) > 0 || len(t.columns) == 1)
		marks[i] = likelyMark(col.cells, opts)
	}
	for _, r := range t.body {
		t.addNumbers(&r, marks)
	}
	if t.complete = t.head.whole && !t.from.partial; !t.head.whole && t.mayHoldCounts() {
		t.surveyRest(source, marks)
	}
	return t, t.doubtHeader(opts)
}

// likelyMark is the decimal mark under which to judge a column. The whole file settles the true one.
func likelyMark(cells [][]byte, opts Options) byte {
	n := newNotation(opts)
	for i, cell := range cells {
		if x, ok := parseNumber(cell); ok {
			_ = n.observe(x, &row{line: 1, cells: cells}, i) // the collector reports a clash, with its line
		}
	}
	if decimal, open, err := n.infer(unseparated); err == nil {
		return decimal
	} else if open == n.firstDoubt['.'] {
		return ','
	}
	return '.'
}

func (t *table) addNumbers(r *row, marks []byte) {
	for i, col := range t.columns {
		x, ok := parseNumber(r.cell(i))
		value := x.under(marks[i])
		if r.kind(i) == numberCell {
			value = x.under('.')
		}
		if ok && !math.IsInf(value, 0) {
			col.numbers = append(col.numbers, value)
		} else {
			value = math.NaN()
		}
		col.byRow = append(col.byRow, value)
	}
}

// mayHoldCounts is true if the shape of all rows could be evidence.
func (t *table) mayHoldCounts() bool {
	numeric := t.numeric()
	counts := where(numeric, func(col *column) bool {
		return areWhole(col.numbers) && !isIndex(col.numbers) || wholeOf(col.numbers) != 0
	})
	return slices.ContainsFunc(numeric, func(col *column) bool {
		return isDistinct(col.numbers) && slices.ContainsFunc(counts, func(other *column) bool { return other != col })
	})
}

// surveyRest leaves errors to the collector, which meets them again.
func (t *table) surveyRest(source rowSource, marks []byte) {
	for range min(mostShapeRows, 4*mostShapeRows/len(t.columns)) {
		r, err := source.next()
		if err != nil {
			t.complete = errors.Is(err, io.EOF) && !t.from.partial
			return
		}
		if r.width() > 0 {
			t.addNumbers(&r, marks)
		}
	}
}

func (t *table) numeric() []*column {
	return where(t.columns, func(col *column) bool { return col.numeric })
}

func (t *table) hasNames() bool {
	return t.header != 0 || slices.ContainsFunc(t.columns, func(col *column) bool { return col.name != "" })
}

func where[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}

// paired returns the numbers of the rows that have one in both columns.
func paired(a, b *column) (x, y []float64) {
	for i := range a.byRow {
		if !math.IsNaN(a.byRow[i]) && !math.IsNaN(b.byRow[i]) {
			x, y = append(x, a.byRow[i]), append(y, b.byRow[i])
		}
	}
	return x, y
}

// find takes a number as a position, or past the last column as a name such as 2020.
func (t *table) find(option, given string, opts Options) (*column, error) {
	named := where(t.columns, func(col *column) bool { return col.name != "" })
	loose := where(named, func(col *column) bool { return sameName(col.name, given) })
	if exact := where(loose, func(col *column) bool { return col.name == given }); len(exact) == 1 {
		loose = exact
	}
	position, err := strconv.Atoi(given)
	inRange := err == nil && position >= 1 && position <= len(t.columns)
	switch {
	case len(loose) > 1:
		return nil, fmt.Errorf("the columns %s have the same name; give a number, as in %s",
			listColumns(loose), opts.spell(option, strconv.Itoa(loose[0].index+1)))
	case inRange:
		return t.columns[position-1], nil
	case len(loose) == 1:
		return loose[0], nil
	case err == nil:
		return nil, fmt.Errorf("%s is out of range: there %s, counted from 1", opts.spell(option, given), areColumns(len(t.columns)))
	case len(named) == 0:
		return nil, fmt.Errorf("there is no column %q, since there is no header; give its number, counted from 1", given)
	}
	var names []string
	for _, col := range named {
		names = append(names, col.name)
	}
	return nil, fmt.Errorf("there is no column %q%s", given, spell.Hint(given, names))
}

// handle is what an option calls the column: its name, if that finds it.
func (t *table) handle(col *column) string {
	if found, _ := t.find("", col.name, Options{}); found == col && len(col.name) <= longestQuote && quote([]byte(col.name)) == `"`+col.name+`"` {
		return col.name
	}
	return strconv.Itoa(col.index + 1)
}
