package datafile

import (
	"bytes"
	"unicode/utf8"
)

// separator is what stands between the cells of a line.
type separator byte

const (
	unseparated separator = 0
	commas      separator = ','
	semicolons  separator = ';'
	tabs        separator = '\t'
	bars        separator = '|'
	spaces      separator = ' ' // any run of spaces and tabs
)

func (s separator) String() string {
	switch s {
	case commas:
		return "comma"
	case semicolons:
		return "semicolon"
	case tabs:
		return "tab"
	case bars:
		return "bar"
	case spaces:
		return "space"
	}
	return "none"
}

// split appends the cells of line, trimmed and out of their quotes. It does what
// encoding/csv cannot: runs of spaces, comments after a row, and no copies.
// open reports a quote that the line does not close, which is then kept as text.
func (s separator) split(cells [][]byte, line []byte) (_ [][]byte, open bool) {
	if s == spaces || s == unseparated {
		line = trim(line)
	}
	for {
		for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s != tabs) {
			line = line[1:]
		}
		if s == spaces && len(cells) > 0 && len(line) > 0 && line[0] == '#' && !isSheetError(line) {
			return cells, open
		}
		cell, end := []byte(nil), -1
		if len(line) > 0 && line[0] == '"' {
			cell, end = s.unquote(line)
			open = open || end < 0
		}
		if end < 0 {
			end = s.index(line)
			if cell = line[:end]; end == len(line) {
				cell = withoutRemark(cell)
			}
		}
		cells = append(cells, trim(cell))
		if end == len(line) {
			return cells, open
		}
		line = line[end+1:]
	}
}

// index returns where the first cell of line ends.
func (s separator) index(line []byte) int {
	if s != unseparated {
		for i, b := range line {
			if b == byte(s) || b == '\t' && s == spaces {
				return i
			}
		}
	}
	return len(line)
}

// unquote returns the quoted cell that starts line and where it ends, or -1 if
// no quote closes it. Text after the closing quote spoils the quotes.
func (s separator) unquote(line []byte) (cell []byte, end int) {
	for i := 1; i < len(line); i++ {
		switch {
		case i+1 < len(line) && line[i+1] == '"' && (line[i] == '"' || line[i] == '\\' && s == spaces):
			i++
		case line[i] == '"':
			end = i + 1 + s.index(line[i+1:])
			if rest := trim(line[i+1 : end]); len(rest) > 0 && rest[0] != '#' {
				return line[:end], end
			}
			return line[1:i], end
		}
	}
	return nil, -1
}

// withoutRemark drops a comment after a number. After a word it may be part of
// a name, as in "Plant #2".
func withoutRemark(cell []byte) []byte {
	i := bytes.IndexByte(cell, '#')
	if i <= 0 {
		return cell
	}
	// "1.#INF" is how some C libraries print infinity.
	if before := trim(cell[:i]); cell[i-1] != '.' && (isNumber(before) || isMissing(before) && len(before) < i) {
		return before
	}
	return cell
}

// isSheetError is true of "#N/A", "#DIV/0!" and their like, which are no comments.
func isSheetError(text []byte) bool {
	for _, name := range [...]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#GETTING_DATA", "#ERROR!"} {
		if bytes.HasPrefix(text, []byte(name)) {
			return true
		}
	}
	return false
}

func trim(cell []byte) []byte {
	visible := func(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
	if len(cell) == 0 || visible(cell[0]) && visible(cell[len(cell)-1]) {
		return cell
	}
	// U+FEFF recurs where files were joined, and U+001A ends a DOS file.
	return bytes.Trim(cell, " \t\f\x1a\u00a0\u2009\u200b\u202f\u3000\ufeff")
}
