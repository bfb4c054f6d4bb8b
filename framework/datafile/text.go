package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// text is the rows of a text file.
type text struct {
	origin
	lines   *lines
	cells   [][]byte
	started bool // a row has been seen
}

func newText(c content, opts Options, limit limits) (*text, error) {
	lines, err := newLines(c, limit.line)
	if err != nil {
		return nil, err
	}
	t := &text{lines: lines, origin: origin{form: c.form, place: lineName}}
	var first [][]byte
	declared := false
	for ahead := lines.preview(); len(first) < headRows; {
		line, err := ahead.next()
		if err != nil {
			break
		}
		line = t.decode(line)
		if mark, ok := declaredSeparator(line); ok && ahead.number == 1 && (opts.Separator == "" || opts.Separator == auto) {
			t.sep, declared = mark, true
		}
		if bare := trim(line); len(bare) > 0 && !isComment(bare, len(first) > 0) {
			first = append(first, line)
		}
	}
	if !declared {
		t.sep, t.alsoNumbers, err = sniff(first, opts)
	}
	return t, err
}

// declaredSeparator reads the line "sep=;" that Excel understands.
func declaredSeparator(line []byte) (separator, bool) {
	mark, ok := bytes.CutPrefix(line, []byte("sep="))
	if !ok || len(mark) != 1 || !bytes.ContainsAny(mark, ",;|\t") {
		return 0, false
	}
	return separator(mark[0]), true
}

// isComment also takes the "% " that heads KONECT and Matrix Market files, and
// the fence around text copied from Markdown.
func isComment(line []byte, started bool) bool {
	switch line[0] {
	case '#':
		return !isSheetError(line)
	case '%':
		return !started && (len(line) == 1 || line[1] == ' ' || line[1] == '%')
	case '`':
		return bytes.HasPrefix(line, []byte("```"))
	}
	return false
}

// decode reads a line that is not UTF-8 as Windows-1252. Any other code page
// garbles only names, since digits and separators are the same in all.
func (t *text) decode(line []byte) []byte {
	const name = "Windows-1252"
	if utf8.Valid(line) {
		return bytes.TrimPrefix(line, []byte("\ufeff"))
	}
	if !slices.Contains(t.form, name) {
		t.form = append(t.form, name)
	}
	var decoded []byte
	for _, b := range bytes.TrimPrefix(line, []byte("\ufeff")) {
		decoded = utf8.AppendRune(decoded, charmap.Windows1252.DecodeByte(b))
	}
	return decoded
}

func (t *text) next() (row, error) {
	line, err := t.lines.next()
	if err != nil {
		return row{}, err
	}
	line = t.decode(line)
	r := row{line: t.lines.number}
	bare := trim(line)
	if len(bare) == 0 {
		return r, nil
	}
	if isComment(bare, t.started) {
		r.comment = bare
		return r, nil
	}
	t.started = true
	var open bool
	t.cells, open = t.sep.split(t.cells[:0], line)
	// Tabs and spaces mostly come from programs that quote nothing, where a
	// word that starts with a quote must not swallow the lines after it.
	if open && (t.sep == commas || t.sep == semicolons) {
		if err := t.continueRow(line); err != nil {
			return r, placed{lineName(r.line), err}
		}
	}
	r.cells = t.cells
	return r, nil
}

// continueRow reads on to the end of a quoted cell with line breaks in it.
func (t *text) continueRow(start []byte) error {
	const mostLines = 1000
	joined := slices.Clone(start)
	for range mostLines {
		line, err := t.lines.next()
		if errors.Is(err, io.EOF) || len(joined) > t.lines.limit {
			break
		}
		if err != nil {
			return err
		}
		joined = append(append(joined, '\n'), t.decode(line)...)
		if bytes.IndexByte(line, '"') < 0 {
			continue
		}
		var open bool
		if t.cells, open = t.sep.split(t.cells[:0], joined); open {
			continue
		}
		if slices.ContainsFunc(t.cells, func(cell []byte) bool { return bytes.IndexByte(cell, '\n') >= 0 && cell[0] == '"' && cell[1] != '"' }) {
			break // the quote that ended it was the start of another cell
		}
		t.spanning++
		return nil
	}
	return fmt.Errorf(`a quote opens here and does not close; close it, or write a quote in a cell as %s`, `""""`)
}
