package datafile

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// input is a file out of its packing.
type input interface {
	// rows starts from the first row. Unless whole is set, they may end with
	// what is kept in memory; with it, they can be had only once.
	rows(opts Options, whole bool) (rowSource, error)
}

// rowSource is a text, a sheet or a JSON table.
type rowSource interface {
	// next returns a row that is valid until the following call, or io.EOF.
	next() (row, error)
	describe() *origin
}

// origin is what the rows of a source have in common.
type origin struct {
	form    []string // for the first note
	remarks []string // further notes
	place   func(line int) string
	names   []string // of the columns, where the format has them apart from the rows
	typed   bool     // cells have kinds, and cannot slip into another column
	isSheet bool
	partial bool // the rows end before the file does
	turned  bool // the rows were rearranged from those of the file

	sep         separator
	alsoNumbers bool // the lines could each be one number, like "1,5"
	spanning    int  // rows with a line break in a quoted cell
	graph       graphHeader
}

func (o *origin) describe() *origin { return o }

// label returns a cell as a name, with the quotes in it no longer doubled.
func (o *origin) label(cell []byte) string {
	if o.typed {
		return string(cell)
	}
	return strings.ReplaceAll(string(cell), `""`, `"`)
}

// cellKind is what a typed source stores in a cell.
type cellKind uint8

const (
	textCell cellKind = iota
	numberCell
	dateCell
	booleanCell
	errorCell
	uncomputedCell // a formula without its result
)

// row is cells, a comment, or neither.
type row struct {
	line    int
	cells   [][]byte
	kinds   []cellKind // nil in text
	comment []byte
}

func (r *row) cell(i int) []byte {
	if i >= len(r.cells) {
		return nil
	}
	return r.cells[i]
}

func (r *row) kind(i int) cellKind {
	if i >= len(r.kinds) {
		return textCell
	}
	return r.kinds[i]
}

// width leaves out the empty cells at the end.
func (r *row) width() int {
	width := len(r.cells)
	for width > 0 && len(r.cells[width-1]) == 0 {
		width--
	}
	return width
}

func (r *row) clone() row {
	cells := make([][]byte, len(r.cells))
	for i, cell := range r.cells {
		cells[i] = slices.Clone(cell)
	}
	return row{r.line, cells, slices.Clone(r.kinds), slices.Clone(r.comment)}
}

// The head is the part of a file from which its layout is judged.
const (
	headRows  = 1000
	headCells = 1 << 20
)

type head struct {
	rows     []row // with something in them
	comments []row
	blank    int
	unkept   int  // further comments
	whole    bool // the file has no more
}

func readHead(source rowSource) (h head, err error) {
	for kept := 0; len(h.rows) < headRows && kept < headCells; {
		r, err := source.next()
		switch {
		case errors.Is(err, io.EOF):
			h.whole = true
			return h, nil
		case err != nil:
			return h, err
		case r.comment != nil && len(h.comments) >= headRows:
			h.unkept++
		case r.comment != nil:
			r.comment = r.comment[:min(len(r.comment), 1<<12)]
			h.comments = append(h.comments, r.clone())
		case r.width() == 0:
			h.blank++
		default:
			h.rows = append(h.rows, r.clone())
			for _, cell := range r.cells {
				kept += 1 + len(cell)/16
			}
		}
	}
	return h, nil
}
