package datafile

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// rowSource is a text file or a sheet.
type rowSource interface {
	// next returns a row that is valid until the following call, or io.EOF.
	next() (row, error)
	describe() *origin
}

// origin is what the rows of a source have in common.
type origin struct {
	form        []string // for the notes
	place       func(line int) string
	isSheet     bool
	holdsText   func(line, column int) bool // of a sheet; slow
	dates       *dates                      // of a sheet
	sep         separator
	alsoNumbers bool // the lines could each be one number, like "1,5"
	spanning    int  // rows with a line break in a quoted cell
}

func (o *origin) describe() *origin { return o }

// row is cells, a comment, or neither.
type row struct {
	line    int
	cells   [][]byte
	comment []byte
}

func (r row) cell(i int) []byte {
	if i >= len(r.cells) {
		return nil
	}
	return r.cells[i]
}

// filled returns the number of cells that are not empty.
func (r row) filled() int { return countFunc(r.cells, func(cell []byte) bool { return len(cell) > 0 }) }

// width leaves out the empty cells at the end.
func (r row) width() int {
	width := len(r.cells)
	for width > 0 && len(r.cells[width-1]) == 0 {
		width--
	}
	return width
}

func (r row) clone() row {
	cells := make([][]byte, len(r.cells))
	for i, cell := range r.cells {
		cells[i] = slices.Clone(cell)
	}
	return row{r.line, cells, slices.Clone(r.comment)}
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

// standUp turns a file that is one row of three or more numbers into a column.
// The row may stand in brackets, as a list does in JSON and Python.
func (h *head) standUp() bool {
	if len(h.rows) != 1 || !h.whole {
		return false
	}
	only := h.rows[0]
	if first, last := only.cells[0], len(only.cells)-1; bytes.HasPrefix(first, []byte("[")) && bytes.HasSuffix(only.cells[last], []byte("]")) {
		only.cells = slices.Clone(only.cells)
		only.cells[0] = bytes.TrimSpace(first[1:])
		only.cells[last] = bytes.TrimSpace(bytes.TrimSuffix(only.cells[last], []byte("]")))
	}
	if countFunc(only.cells, isNumber) < 3 || slices.ContainsFunc(only.cells, func(cell []byte) bool { return !isNumber(cell) && !isMissing(cell) }) {
		return false
	}
	h.rows = make([]row, only.width())
	for i := range h.rows {
		h.rows[i] = row{line: only.line, cells: only.cells[i : i+1]}
	}
	return true
}
