package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/spell"
)

// grid is a sheet or a JSON table in memory, without its empty cells.
type grid struct {
	origin
	text  []byte // of all cells
	cells []gridCell
	rows  []gridRow
	span  int // cells up to the last of each row, empty ones included
	limit limits
}

type gridCell struct {
	end    uint32 // in text
	column uint16
	kind   cellKind
}

type gridRow struct{ line, first uint32 }

const mostColumns = 1 << 16

func (g *grid) startRow(line int) {
	g.rows = append(g.rows, gridRow{uint32(line), uint32(len(g.cells))})
}

// add takes the cells of a row from left to right.
func (g *grid) add(column int, text string, kind cellKind) error {
	if text == "" {
		return nil
	}
	width := 0
	if last := len(g.cells) - 1; last >= int(g.rows[len(g.rows)-1].first) {
		width = int(g.cells[last].column) + 1
	}
	if column < width {
		return errors.New("the cells of a row are out of order; save the file again")
	}
	// A cell in the last column costs a few bytes to store, and thousands of cells to read.
	if g.span += column + 1 - width; g.span > g.limit.rows || column >= mostColumns || int64(len(g.text)) > g.limit.workbook {
		return errors.New("the table spans more cells than the limit; save the columns that you need as CSV")
	}
	g.text = append(g.text, text...)
	g.cells = append(g.cells, gridCell{uint32(len(g.text)), uint16(column), kind})
	return nil
}

// gridRows reads a grid from its first row.
type gridRows struct {
	*grid
	at       int
	comments bool
	current  row
}

func (g *gridRows) next() (row, error) {
	if g.at == len(g.rows) {
		return row{}, io.EOF
	}
	first, end := int(g.rows[g.at].first), len(g.cells)
	r := row{line: int(g.rows[g.at].line), cells: g.current.cells[:0], kinds: g.current.kinds[:0]}
	if g.at++; g.at < len(g.rows) {
		end = int(g.rows[g.at].first)
	}
	for i := first; i < end; i++ {
		cell, start := g.cells[i], uint32(0)
		if i > 0 {
			start = g.cells[i-1].end
		}
		for len(r.cells) < int(cell.column) {
			r.cells, r.kinds = append(r.cells, nil), append(r.kinds, textCell)
		}
		r.cells, r.kinds = append(r.cells, trim(g.text[start:cell.end])), append(r.kinds, cell.kind)
	}
	g.current = r
	if g.comments && len(r.cells) == 1 && r.kinds[0] == textCell && bytes.HasPrefix(r.cells[0], []byte("#")) && !isSheetError(r.cells[0]) {
		return row{line: r.line, comment: r.cells[0]}, nil
	}
	return r, nil
}

// book is a file with one or more tables: a workbook, or a JSON document.
type book struct {
	noun  string // for one of them
	pages []*page
}

type page struct {
	name   string
	hidden bool
	load   func(mostRows int) (*grid, error) // 0 for all
	whole  *grid
}

func (b *book) rows(opts Options, _ bool) (rowSource, error) {
	p, err := b.choose(opts)
	if err != nil {
		return nil, err
	}
	if p.whole == nil {
		if p.whole, err = p.load(0); err != nil {
			return nil, err
		}
	}
	comments := opts.Comments == "yes" || opts.Comments != "no" && opts.As != Items && p.whole.names == nil
	return &gridRows{grid: p.whole, comments: comments}, nil
}

// choose returns the page that the options name, or else the only visible one with data.
func (b *book) choose(opts Options) (*page, error) {
	names := make([]string, len(b.pages))
	for i, p := range b.pages {
		names[i] = p.name
	}
	if opts.Sheet != "" {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, opts.Sheet) }); i >= 0 {
			return b.pages[i], nil
		}
		if i, err := strconv.Atoi(opts.Sheet); err == nil && i >= 1 && i <= len(names) {
			return b.pages[i-1], nil
		}
		return nil, fmt.Errorf("there is no %s %q%s", b.noun, opts.Sheet, spell.Hint(opts.Sheet, names))
	}
	if len(b.pages) == 1 {
		return b.pages[0], nil
	}
	var filled []*page
	var quoted []string
	d := &doubt{}
	for _, p := range b.pages {
		if !p.hidden && p.hasData(opts) {
			filled, quoted = append(filled, p), append(quoted, quote([]byte(p.name)))
			d.alternatives = append(d.alternatives, alternative{opts.with(func(o *Options) { o.Sheet = p.name }), b.noun + " " + quote([]byte(p.name))})
		}
	}
	switch len(filled) {
	case 0:
		return nil, fmt.Errorf("no visible %s has a column of numbers; name one with %s", b.noun, opts.spell("sheet", "NAME"))
	case 1:
		return filled[0], nil
	}
	d.problem = fmt.Sprintf("the %ss %s hold data", b.noun, list(quoted))
	return nil, d
}

// hasData is also true of a damaged page, which must not be passed over in silence.
func (p *page) hasData(opts Options) bool {
	g, err := p.load(headRows)
	if err != nil {
		return true
	}
	h, _ := readHead(&gridRows{grid: g})
	anyText := opts.As == Items || opts.As == Edges || opts.As == Times
	return countFunc(h.rows, func(r row) bool { return anyText || slices.ContainsFunc(r.cells, isMeantAsNumber) }) >= 2
}
