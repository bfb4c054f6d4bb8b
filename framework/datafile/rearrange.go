package datafile

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
)

// rearranged is an input whose rows are not yet one observation each.
type rearranged struct {
	input
	by func(rowSource) rowSource
}

func (r rearranged) rows(opts Options, whole bool) (rowSource, error) {
	source, err := r.input.rows(opts, whole)
	if err != nil {
		return nil, err
	}
	return r.by(source), nil
}

func turnedOrigin(from *origin, names []string, form string) origin {
	o := *from
	o.names, o.turned, o.alsoNumbers, o.form = names, true, false, slices.Concat([]string{form}, from.form)
	return o
}

// everyCell yields each cell of a source as a row.
type everyCell struct {
	origin
	source rowSource
	rest   row
}

func (e *everyCell) next() (row, error) {
	for {
		if len(e.rest.cells) == 0 {
			r, err := e.source.next()
			if r.cells = r.cells[:r.width()]; err != nil || len(r.cells) == 0 {
				return r, err
			}
			e.rest = r
		}
		r := row{line: e.rest.line, cells: e.rest.cells[:1], kinds: e.rest.kinds[:min(1, len(e.rest.kinds))]}
		e.rest.cells, e.rest.kinds = e.rest.cells[1:], e.rest.kinds[len(r.kinds):]
		var isValue bool
		if r.cells[0], isValue = unbracket(r.cells[0]); isValue {
			return r, nil
		}
	}
}

// unbracket strips what R and numpy print around a vector: "[11]" before a
// line, and "[", "array([" or "c(" at the start.
func unbracket(cell []byte) (_ []byte, isValue bool) {
	if !bytes.ContainsAny(cell, "[]()") || cell[0] == '(' { // "(5)" is an accountant's −5
		return cell, true
	}
	bare := bytes.Trim(bytes.TrimPrefix(bytes.TrimPrefix(cell, []byte("array(")), []byte("c(")), "[]) ")
	return bare, len(bare) > 0 && (cell[0] != '[' || cell[len(cell)-1] != ']')
}

// wrappedList proposes that every cell is an observation: in a file of one row,
// in a printed vector, and where lines are filled as by R's write.
func (c *chooser) wrappedList() []reading {
	if c.from.turned || c.from.names != nil || c.opts.Column != "" || c.opts.Header == "yes" || len(c.aside) > 0 ||
		c.opts.wantsCounts() && c.opts.First == nil || c.opts.As == Edges || c.from.graph.format != "" {
		return nil
	}
	rows, numbers, printed := c.head.rows, 0, false
	for _, r := range rows {
		for _, cell := range r.cells {
			bare, isValue := unbracket(cell)
			if printed = printed || len(bare) < len(cell); isValue && isNumber(bare) {
				numbers++
			} else if isValue && !isMissing(bare) {
				return nil
			}
		}
	}
	width := rows[0].width()
	ragged := slices.ContainsFunc(rows, func(r row) bool { return r.width() != width })
	r := reading{as: cmp.Or(c.opts.As, Values), evidence: stated}
	form := "every cell read"
	switch {
	case numbers < 3:
		return nil
	case len(rows) == 1 && c.head.whole:
		form = "one row of numbers"
	case printed && !bytes.HasPrefix(rows[0].cells[0], []byte("[[")):
	case c.opts.As != Auto && c.opts.As != Values, width < 2, width == 2 && !ragged, c.header != 0, c.from.alsoNumbers && width == 2, !c.columnsAreAlike():
		return nil
	case c.opts.As == Auto:
		const usualWidth = 5 // R's
		r.evidence, r.why = plausible, "they may be one list, wrapped over lines"
		if ragged || width >= usualWidth {
			r.explains = c.columns
		}
	}
	r.rearrange = func(source rowSource) rowSource {
		return &everyCell{origin: turnedOrigin(source.describe(), []string{""}, form), source: source}
	}
	return []reading{r}
}

// columnsAreAlike is false if the mean rank of some column, among all cells,
// is further from the middle than chance allows.
func (c *chooser) columnsAreAlike() bool {
	var cells []float64
	var columns [][]float64
	for _, col := range c.columns {
		numbers := col.numbers[:min(len(col.numbers), headRows)]
		if len(numbers) >= 3 && isIndex(numbers) {
			return false
		}
		cells, columns = append(cells, numbers...), append(columns, numbers)
	}
	rank, n := ranks(cells), float64(len(cells))
	for _, numbers := range columns {
		k, sum := float64(len(numbers)), 0.0
		for _, r := range rank[:len(numbers)] {
			sum += r
		}
		rank = rank[len(numbers):]
		// Wilcoxon's statistic. Few rows cannot reach 4 standard errors even where they lie apart from all others.
		excess, most := math.Abs(sum-k*(n-1)/2), k*(n-k)/2
		if excess > 4*math.Sqrt(k*(n-k)*(n+1)/12) || k >= 4 && excess == most && most > 0 {
			return false
		}
	}
	return true
}

// listedRows yields rows that are in memory.
type listedRows struct {
	origin
	rest []row
}

func (l *listedRows) next() (r row, _ error) {
	if len(l.rest) == 0 {
		return r, io.EOF
	}
	r, l.rest = l.rest[0], l.rest[1:]
	return r, nil
}

// countsAcross proposes a row of values above a row of counts, as numpy saves
// the result of unique, and R prints a short table.
func (c *chooser) countsAcross() []reading {
	if c.from.turned || len(c.body) != 2 || len(c.columns) < 4 || c.opts.Column != "" || c.opts.CountColumn != "" || c.opts.As != Auto && c.opts.As != Counts {
		return nil
	}
	var values, counts []float64
	var rows []row
	for _, col := range c.columns {
		if len(col.numbers) != 2 || col.name != "" {
			return nil
		}
		values, counts = append(values, col.numbers[0]), append(counts, col.numbers[1])
		rows = append(rows, row{line: c.body[1].line, cells: [][]byte{c.body[0].cell(col.index), c.body[1].cell(col.index)}})
	}
	s := shapeOf(values, counts)
	if s.rows == 0 || !slices.IsSorted(values) {
		return nil
	}
	r := reading{as: Counts, evidence: plausible, why: "the second row may count the values in the first", explains: c.columns}
	if c.opts.As == Counts || s.isHistogram() && s.rows > 5 {
		r.evidence = stated
	}
	r.rearrange = func(source rowSource) rowSource {
		return &listedRows{turnedOrigin(source.describe(), []string{"value", "count"}, "rows read as columns"), rows}
	}
	return []reading{r}
}
