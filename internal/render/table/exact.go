package table

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// AppendNumber appends the shortest decimal that reads back as x, or nothing
// if x is NaN or infinite.
func AppendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1e15 && x == float64(int64(x)):
		return strconv.AppendInt(dst, int64(x), 10)
	case size >= 1e-5 && size < 1e15:
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	case finite(x):
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return dst
}

// AppendField appends text as a CSV field on one line. An apostrophe goes
// before text that a spreadsheet would run as a formula.
func AppendField(dst []byte, text string) []byte {
	if text == "" {
		return dst
	}
	text = Printable(text)
	if start := strings.TrimLeft(text, " "); start != "" && strings.IndexByte("=+-@", start[0]) >= 0 {
		text = "'" + text
	}
	if !strings.ContainsAny(text, `",`) {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(text, `"`, `""`)...)
	return append(dst, '"')
}

// appendExact appends a cell that is not text.
func (c Cell) appendExact(dst []byte) []byte {
	switch c.kind {
	case numberCell:
		return AppendNumber(dst, c.number)
	case countCell:
		return strconv.AppendInt(dst, c.count, 10)
	default:
		return dst
	}
}

// AppendRow appends a line of CSV, for tables too long to hold.
func AppendRow(dst []byte, cells ...Cell) []byte {
	for j, cell := range cells {
		if j > 0 {
			dst = append(dst, ',')
		}
		if cell.kind == textCell || cell.kind == nestedCell {
			dst = AppendField(dst, cell.text)
		} else {
			dst = cell.appendExact(dst)
		}
	}
	return append(dst, '\n')
}

func (t Table) writeCSV(out *bytes.Buffer) {
	header := make([]Cell, len(t.Columns))
	for j, name := range t.Columns {
		header[j] = Text(name)
	}
	out.Write(AppendRow(nil, header...))
	for _, row := range t.Rows {
		out.Write(AppendRow(out.AvailableBuffer(), row...))
	}
}

// List returns a cell that JSON holds as an array. Other formats show that JSON as text.
func List(items ...Cell) Cell {
	var out bytes.Buffer
	out.WriteByte('[')
	for i, item := range items {
		if i > 0 {
			out.WriteString(", ")
		}
		item.writeJSON(&out)
	}
	out.WriteByte(']')
	return Cell{kind: nestedCell, text: out.String()}
}

// Object is like List for an object, with a name for each value.
func Object(names []string, values []Cell) Cell {
	var out bytes.Buffer
	out.WriteByte('{')
	for i, value := range values {
		if i > 0 {
			out.WriteString(", ")
		}
		writeJSONString(&out, names[i])
		out.WriteString(": ")
		value.writeJSON(&out)
	}
	out.WriteByte('}')
	return Cell{kind: nestedCell, text: out.String()}
}

func (t Table) writeJSON(out *bytes.Buffer) {
	out.WriteByte('[')
	for i, row := range t.Rows {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString("\n  " + Object(t.Columns, row).text)
	}
	out.WriteString("\n]\n")
}

func (c Cell) writeJSON(out *bytes.Buffer) {
	switch c.kind {
	case textCell:
		writeJSONString(out, c.text)
	case nestedCell:
		out.WriteString(c.text)
	case missingCell:
		out.WriteString("null")
	default:
		out.Write(c.appendExact(out.AvailableBuffer()))
	}
}

// writeJSONString keeps all of s, and escapes the controls that encoding/json would let reach a terminal.
func writeJSONString(out *bytes.Buffer, s string) {
	quoted, _ := json.Marshal(s) // a string always encodes
	for _, r := range string(quoted) {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			fmt.Fprintf(out, `\u%04X`, r)
		} else {
			out.WriteRune(r)
		}
	}
}
