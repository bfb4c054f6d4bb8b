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

// textInput keeps the start of a text, so that it can be read in several ways
// even if it comes from a pipe.
type textInput struct {
	start *io.SectionReader
	rest  io.Reader // nil if the start is all
	form  []string
	limit limits
}

func newTextInput(r io.Reader, form []string, limit limits) (*textInput, error) {
	start, err := readUpTo(r, limit.kept)
	in := &textInput{start: io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))), form: form, limit: limit}
	if len(start) == limit.kept {
		in.rest = r
	}
	return in, err
}

// textInFile needs no memory for the start, since a file can be read again.
func textInFile(file io.ReaderAt, length int64, limit limits) *textInput {
	kept := int64(limit.kept)
	in := &textInput{start: io.NewSectionReader(file, 0, min(length, kept)), limit: limit}
	if length >= kept {
		in.rest = io.NewSectionReader(file, kept, length-kept)
	}
	return in
}

// first returns a new reader of the first n bytes of the start.
func (in *textInput) first(n int64) io.Reader { return io.NewSectionReader(in.start, 0, n) }

// wholeLines returns the length of the start up to its last line break, or all of it if there is none.
func (in *textInput) wholeLines() (int64, error) {
	block := make([]byte, 4096)
	for end := in.start.Size(); end > 0; end -= int64(len(block)) {
		from := max(0, end-int64(len(block)))
		n, err := in.start.ReadAt(block[:end-from], from)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if i := bytes.LastIndexAny(block[:n], "\r\n"); i >= 0 {
			return from + int64(i) + 1, nil
		}
	}
	return in.start.Size(), nil
}

const smallFile = 1 << 16 // bytes

// readUpTo returns fewer than n bytes only at the end of r. It copies nothing
// twice but the first few, and a small file costs no large buffer.
func readUpTo(r io.Reader, n int) ([]byte, error) {
	start, err := io.ReadAll(io.LimitReader(r, int64(min(n, smallFile))))
	if err != nil || len(start) < smallFile {
		return start, err
	}
	all := append(make([]byte, 0, n), start...)
	more, err := io.ReadFull(r, all[len(all):n])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return all[:len(all)+more], err
}

var errTooLong = errors.New("too long")

// all returns the whole text, or errTooLong with no more than most bytes in memory.
func (in *textInput) all(most int64) ([]byte, error) {
	start, err := readUpTo(in.first(in.start.Size()), int(in.start.Size()))
	if err != nil {
		return nil, err
	}
	chunks, length := [][]byte{start}, int64(len(start))
	for more := in.rest != nil; more && length <= most; {
		chunk, err := readUpTo(in.rest, in.limit.kept)
		if err != nil {
			return nil, err
		}
		chunks, length, more = append(chunks, chunk), length+int64(len(chunk)), len(chunk) == in.limit.kept
	}
	if length > most {
		return nil, errTooLong
	}
	return slices.Concat(chunks...), nil
}

func (in *textInput) rows(opts Options, whole bool) (rowSource, error) {
	if opts.Sheet != "" {
		return nil, fmt.Errorf("this is text, not a workbook; leave out %s", opts.spellOwn("sheet"))
	}
	t := &text{origin: origin{form: slices.Clone(in.form), place: lineName, partial: in.rest != nil && !whole}}
	var err error
	switch length := in.start.Size(); {
	case in.rest == nil:
		t.lines, err = newLines(in.first(length), min(in.limit.line, int(length)))
	case whole:
		t.lines, err = newLines(io.MultiReader(in.first(length), in.rest), in.limit.line)
	default:
		if length, err = in.wholeLines(); err == nil {
			t.lines, err = newLines(in.first(length), in.limit.line)
		}
	}
	if err != nil {
		return nil, err
	}
	return t, t.findDialect(opts)
}

// text is the rows of a text file.
type text struct {
	origin
	lines    *lines
	cells    [][]byte
	started  bool   // a row has been seen
	comments string // "yes": every line that starts with # is one; "no": none is; "spaced": those with a space after it
}

func (t *text) findDialect(opts Options) (err error) {
	var first [][]byte
	for ahead := t.lines.preview(); len(first) < 2*headRows; {
		line, err := ahead.next()
		if err != nil {
			break
		}
		if line = t.decode(line); len(trim(line)) > 0 {
			first = append(first, line)
		}
	}
	t.graph = readGraphHeader(first)
	t.comments = commentRule(first, opts)
	rows := slices.DeleteFunc(first, func(line []byte) bool { return t.isComment(trim(line)) })
	t.started = false
	if len(rows) > 0 && !isSet(opts.Separator) {
		if mark, ok := declaredSeparator(rows[0]); ok {
			t.sep = mark
			return nil
		}
	}
	if t.graph.format != "" && !isSet(opts.Separator) && !slices.ContainsFunc(rows, func(line []byte) bool { return bytes.ContainsAny(line, ",;|") }) {
		t.sep = spaces
		return nil
	}
	t.sep, t.alsoNumbers, err = sniff(rows[:min(len(rows), headRows)], opts)
	return err
}

// declaredSeparator reads the line "sep=;" that Excel understands.
func declaredSeparator(line []byte) (separator, bool) {
	mark, ok := bytes.CutPrefix(line, []byte("sep="))
	if !ok || len(mark) != 1 || !bytes.ContainsAny(mark, ",;|\t") {
		return 0, false
	}
	return separator(mark[0]), true
}

// decode reads the bytes that are not UTF-8 as Windows-1252. Any other code page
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
	for line = bytes.TrimPrefix(line, []byte("\ufeff")); len(line) > 0; {
		r, width := utf8.DecodeRune(line)
		if width == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		decoded, line = utf8.AppendRune(decoded, r), line[width:]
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
	if t.isComment(bare) {
		r.comment = bare
		return r, nil
	}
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
