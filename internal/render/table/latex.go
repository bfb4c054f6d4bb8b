package table

import (
	"bytes"
	"strconv"
	"strings"
)

// A tabular cannot break across pages, so a long table becomes several.
const (
	enoughLines = 28 // after so many, the next group starts a new one
	mostLines   = 40

	longText = 32 // characters, past which a column wraps
)

func (t Table) writeLaTeX(out *bytes.Buffer) {
	if t.Keys > 0 && len(t.Rows) > 0 {
		t.writeFloats(out)
		return
	}
	if t.Title != "" {
		out.WriteString(`\par\noindent\textbf{` + latexText(t.Title) + "}\\par\\nobreak\\smallskip\n")
	}
	alignment := t.latexAlignment()
	for start := 0; start < len(t.Rows); {
		start = t.writeTabular(out, alignment, start)
	}
	for _, note := range t.Notes {
		out.WriteString(`\par\noindent{\footnotesize ` + latexText(note) + "\\par}\n")
	}
	out.WriteString("\\medskip\n")
}

// latexAlignment lets columns of long text wrap, so that the table fits a page.
func (t Table) latexAlignment() (alignment string) {
	remarked := t.remarked()
	for j, numeric := range t.numeric() {
		switch {
		case j < t.firstColumn():
		case remarked[j]:
			alignment += "r@{}l"
		case numeric:
			alignment += "r"
		case t.longest(j) > longText:
			alignment += `p{0.36\linewidth}`
		default:
			alignment += "l"
		}
	}
	return alignment
}

// writeTabular writes a page of rows from start, and returns the first row left.
func (t Table) writeTabular(out *bytes.Buffer, alignment string, start int) int {
	first, remarked := t.firstColumn(), t.remarked()
	var header []string
	for j, name := range t.Columns[first:] {
		if name = t.latexHeader(name); remarked[first+j] {
			name = `\multicolumn{2}{c}{` + name + "}"
		}
		header = append(header, name)
	}
	out.WriteString("\\noindent{\\footnotesize\\setlength{\\tabcolsep}{3pt}%\n\\begin{tabular}{@{}" + alignment + "@{}}\n\\toprule\n")
	out.WriteString(strings.Join(header, " & ") + " \\\\\n\\midrule\n")
	i := start
	for lines := 0; i < len(t.Rows) && lines < mostLines; i, lines = i+1, lines+1 {
		if lines >= enoughLines && (!t.Grouped || t.startsGroup(i)) && lines+len(t.Rows)-i > mostLines {
			break
		}
		if t.startsGroup(i) || t.Grouped && i == start {
			if i > start {
				out.WriteString("\\addlinespace\n")
			}
			out.WriteString(`\multicolumn{` + strconv.Itoa(len(header)) + `}{@{}l}{\textit{` + latexText(t.Rows[i][0].text) + "}} \\\\\n")
			lines++
		}
		for j, cell := range t.Rows[i][first:] {
			if j > 0 {
				out.WriteString(" & ")
			}
			out.WriteString(cell.latex())
			if remarked[first+j] {
				out.WriteString(` & {\scriptsize ` + strings.ReplaceAll(escapeLaTeX(cell.remark), " ", `\,`) + "}")
			}
		}
		out.WriteString(" \\\\\n")
	}
	out.WriteString("\\bottomrule\n\\end{tabular}}\\par\\smallskip\n")
	return i
}

func (c Cell) latex() string {
	text := latexText(c.text)
	if c.kind == numberCell {
		var numbers []string
		for number := range strings.SplitSeq(c.text, " ±") {
			numbers = append(numbers, latexNumber(number))
		}
		text = "$" + strings.Join(numbers, `{\pm}`) + "$"
	}
	switch c.stress {
	case Bold:
		text = `{\bfseries\boldmath` + " " + text + "}"
	case Underlined:
		text = `\underline{` + text + "}"
	}
	return text
}

func latexText(text string) string { return withMath(text, escapeLaTeX, latexFormula) }
