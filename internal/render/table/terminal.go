package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// Width is the most columns that a line of the Terminal format takes.
const Width = 100

const (
	gutter       = "  "
	minTextWidth = 9 // numbers wrap before text gets narrower
)

// Size returns the lines that the table takes on a terminal, and whether its rows are too wide to stay whole.
func (t Table) Size() (lines int, wraps bool) {
	var out bytes.Buffer
	t.writeTerminal(&out)
	lines = bytes.Count(out.Bytes(), []byte("\n"))
	out.Reset()
	t.writeTerminalRows(&out)
	return lines, !t.Grouped && bytes.Count(out.Bytes(), []byte("\n")) > len(t.Rows)+3
}

func (t Table) writeTerminal(out *bytes.Buffer) {
	writeParagraph(out, "", t.Title)
	if len(t.Rows) > 0 {
		t.writeTerminalRows(out)
	}
	for _, note := range t.Notes {
		writeParagraph(out, "", note)
	}
	if slices.ContainsFunc(t.Rows, func(row []Cell) bool { return slices.ContainsFunc(row, func(c Cell) bool { return c.stress != Plain }) }) {
		writeParagraph(out, "", "Here * stands for bold, and ~ for underlining.")
	}
}

func (t Table) writeTerminalRows(out *bytes.Buffer) {
	first := t.firstColumn()
	indent := strings.Repeat(gutter, first)
	numeric := t.numeric()[first:]
	lines := make([][]string, 1, len(t.Rows)+1)
	for _, name := range t.Columns[first:] {
		lines[0] = append(lines[0], Printable(name))
	}
	for _, row := range t.Rows {
		var line []string
		for _, cell := range row[first:] {
			line = append(line, cell.String())
		}
		lines = append(lines, line)
	}
	widths := fit(lines, numeric, Width-len(indent)-len(gutter)*(len(numeric)-1))

	writeLine(out, indent, lines[0], widths, numeric)
	rule := len(indent) - len(gutter)
	for _, width := range widths {
		rule += width + len(gutter)
	}
	out.WriteString(strings.Repeat("-", rule) + "\n")
	onlyName := len(numeric) > 1 && !numeric[0] && !slices.Contains(numeric[1:], false)
	for i, line := range lines[1:] {
		if t.startsGroup(i) {
			writeParagraph(out, "", t.Rows[i][0].text)
		}
		// A long name before a row of numbers reads better on a line of its own than in pieces.
		if onlyName && displayWidth(line[0]) > widths[0] {
			writeParagraph(out, indent, line[0])
			line[0] = ""
		}
		writeLine(out, indent, line, widths, numeric)
	}
}

// fit returns column widths that sum to at most room.
func fit(lines [][]string, numeric []bool, room int) []int {
	widths := make([]int, len(numeric))
	for j := range widths {
		for _, line := range lines {
			widths[j] = min(Width, max(widths[j], displayWidth(line[j])))
		}
		room -= widths[j]
	}
	for ; room < 0; room++ {
		widest := -1
		for j, width := range widths {
			if !numeric[j] && width > minTextWidth && (widest < 0 || width > widths[widest]) {
				widest = j
			}
		}
		if widest < 0 {
			widest = slices.Index(widths, slices.Max(widths))
		}
		widths[widest]--
	}
	return widths
}

// writeLine writes one row, on several lines if a cell must wrap.
func writeLine(out *bytes.Buffer, indent string, cells []string, widths []int, numeric []bool) {
	rest := slices.Clone(cells)
	for more := true; more; {
		more = false
		var line strings.Builder
		for j := range rest {
			var piece string
			piece, rest[j] = cutLine(rest[j], widths[j])
			more = more || rest[j] != ""
			padding := strings.Repeat(" ", max(0, widths[j]-displayWidth(piece)))
			if numeric[j] {
				line.WriteString(padding + piece + gutter)
			} else {
				line.WriteString(piece + padding + gutter)
			}
		}
		out.WriteString(strings.TrimRight(indent+line.String(), " ") + "\n")
	}
}

func writeParagraph(out *bytes.Buffer, indent, text string) {
	for rest := Printable(text); rest != ""; {
		var line string
		line, rest = cutLine(rest, Width-len(indent))
		out.WriteString(indent + line + "\n")
	}
}

// cutLine splits off what fits in width, at a space where there is one.
func cutLine(text string, width int) (line, rest string) {
	if len(text) <= width {
		return text, ""
	}
	end, used := 0, 0
	for end < len(text) {
		cluster, _, size, _ := uniseg.FirstGraphemeClusterInString(text[end:], -1)
		if used += size; used > width && end > 0 {
			if space := strings.LastIndexByte(text[:end+1], ' '); space > 0 {
				end = space
			}
			break
		}
		end += len(cluster)
	}
	return strings.TrimRight(text[:end], " "), strings.TrimLeft(text[end:], " ")
}

func displayWidth(text string) int {
	width := 0
	for _, r := range text {
		if r > '±' {
			return uniseg.StringWidth(text)
		}
		width++
	}
	return width
}
