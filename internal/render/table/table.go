// Package table renders tables for terminals, programs and papers. Whatever
// text a table holds stays text in every format.
package table

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Format is a way to print tables.
type Format uint8

// The formats.
const (
	Terminal Format = iota // "table": aligned text, at most Width columns
	CSV
	JSON // an array with one object a row
	Markdown
	LaTeX // needs only the package booktabs
)

func formatNames() []string { return []string{"table", "csv", "json", "markdown", "latex"} }

// ParseFormat reads the value of --format.
func ParseFormat(name string) (Format, error) {
	i := slices.Index(formatNames(), strings.ToLower(name))
	if i < 0 {
		return Terminal, fmt.Errorf("the format %q is unknown; choose one of %s", name, strings.Join(formatNames(), ", "))
	}
	return Format(i), nil
}

// String returns the name that ParseFormat reads.
func (f Format) String() string { return formatNames()[f] }

// Exact reports whether programs read the format. It then holds one table,
// with numbers at full precision and without title or notes.
func (f Format) Exact() bool { return f == CSV || f == JSON }

// Table is rows under named columns. One without rows prints only its title and notes.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]Cell // each as long as Columns
	Notes   []string // paragraphs below the rows
	// Grouped shows the first column as a heading over each run of rows that
	// share it, in the formats that have such headings.
	Grouped bool
	// Keys, unless 0, is how many leading columns name the rows of a table meant
	// for a paper. LaTeX makes it a float with a caption, in parts that repeat
	// those columns if it is too wide, and HTML sets its mathematics too.
	Keys int
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Without returns the table less the named column.
func (t Table) Without(column string) Table {
	j := slices.Index(t.Columns, column)
	t.Columns, t.Rows = slices.Concat(t.Columns[:j], t.Columns[j+1:]), slices.Clone(t.Rows)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Concat(row[:j], row[j+1:])
	}
	return t
}

// Write prints the tables, one after another. An exact format prints only the first.
func Write(w io.Writer, format Format, tables ...Table) error {
	var out bytes.Buffer
	for i, t := range tables {
		if i > 0 {
			if format.Exact() {
				break
			}
			out.WriteByte('\n')
		}
		switch format {
		case Terminal:
			t.writeTerminal(&out)
		case CSV:
			t.writeCSV(&out)
		case JSON:
			t.writeJSON(&out)
		case Markdown:
			t.writeMarkdown(&out)
		case LaTeX:
			t.writeLaTeX(&out)
		}
	}
	_, err := out.WriteTo(w)
	return err
}

// numeric reports for each column whether it holds numbers, which align right.
func (t Table) numeric() []bool {
	numeric := make([]bool, len(t.Columns))
	for _, row := range t.Rows {
		for j, cell := range row {
			numeric[j] = numeric[j] || cell.kind != textCell
		}
	}
	return numeric
}

// remarked reports for each column whether it has remarks. Markup gives them a
// column of their own, so that the numbers before them line up.
func (t Table) remarked() []bool {
	remarked := make([]bool, len(t.Columns))
	for _, row := range t.Rows {
		for j, cell := range row {
			remarked[j] = remarked[j] || cell.remark != ""
		}
	}
	return remarked
}

// longest returns the length of the longest text in column j.
func (t Table) longest(j int) (length int) {
	for _, row := range t.Rows {
		length = max(length, len(row[j].text))
	}
	return length
}

// firstColumn returns the first column that is not shown as headings.
func (t Table) firstColumn() int {
	if t.Grouped {
		return 1
	}
	return 0
}

// startsGroup reports whether row i needs a heading.
func (t Table) startsGroup(i int) bool {
	return t.Grouped && (i == 0 || t.Rows[i][0].text != t.Rows[i-1][0].text)
}
