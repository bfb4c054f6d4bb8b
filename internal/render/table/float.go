package table

import (
	"bytes"
	"slices"
	"strings"
)

// pageLetters is how many digits fit across the text of an article, in the size of a table.
const pageLetters = 80

// writeFloats writes as many table environments as a page's size calls for, under one number.
func (t Table) writeFloats(out *bytes.Buffer) {
	const mostWaiting = 12 // floats; LaTeX may have room for no more than 18
	floats := 0
	for _, part := range t.parts() {
		for start := 0; start < len(part.Rows); floats++ {
			caption := strings.Join(slices.Concat([]string{t.Title + "."}, t.Notes), " ")
			if floats > 0 && floats%mostWaiting == 0 {
				out.WriteString("\\clearpage\n")
			}
			out.WriteString("\\begin{table}[htbp]\n\\centering\n")
			if floats > 0 {
				out.WriteString("\\addtocounter{table}{-1}\n")
				caption = t.Title + ", continued."
			}
			out.WriteString(`\caption{` + latexText(caption) + "}\n\\smallskip\n")
			start = part.writeTabular(out, part.latexAlignment(), start)
			out.WriteString("\\end{table}\n")
		}
	}
}

// parts divides the columns after the keys evenly among the fewest tables that fit across a page.
func (t Table) parts() []Table {
	letters := make([]int, len(t.Columns))
	for j, name := range t.Columns {
		for _, line := range headerLines(name, Printable) {
			letters[j] = max(letters[j], displayWidth(line))
		}
		for _, row := range t.Rows {
			letters[j] = max(letters[j], min(longText, displayWidth(row[j].text)+displayWidth(row[j].remark)*3/4))
		}
	}
	fits := func(from, to int) bool {
		const gap = 1
		sum := 0
		for _, n := range slices.Concat(letters[:t.Keys], letters[from:to]) {
			sum += n + gap
		}
		return sum <= pageLetters || to-from == 1
	}
	rest := len(t.Columns) - t.Keys
	for count := 1; count <= rest; count++ {
		var parts []Table
		for i := range count {
			if from, to := t.Keys+i*rest/count, t.Keys+(i+1)*rest/count; fits(from, to) {
				parts = append(parts, t.withColumns(from, to))
			}
		}
		if len(parts) == count {
			return parts
		}
	}
	return []Table{t}
}

func (t Table) withColumns(from, to int) Table {
	t.Columns, t.Rows = slices.Concat(t.Columns[:t.Keys], t.Columns[from:to]), slices.Clone(t.Rows)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Concat(row[:t.Keys], row[from:to])
	}
	return t
}

func (t Table) latexHeader(name string) string {
	lines := headerLines(name, latexText)
	if t.Keys == 0 || len(lines) == 1 {
		return latexText(name)
	}
	return `\begin{tabular}[b]{@{}c@{}}` + strings.Join(lines, `\\`) + `\end{tabular}`
}

// headerLines breaks a long name after hyphens, and at spaces that are in no formula or brackets, and sets each line.
func headerLines(name string, set func(line string) string) (lines []string) {
	const enough = 9
	start, last, depth := 0, 0, 0 // last is the latest place for a break
	for i, r := range name + " " {
		switch r {
		case '(':
			depth++
		case ')':
			depth--
		}
		hyphen := r == '-' && i > 0 && name[i-1] >= 'A'
		space := r == ' ' && !strings.HasSuffix(name[:i], "=") && !strings.HasPrefix(name[i:], " =")
		if i < len(name) && (depth > 0 || !hyphen && !space) {
			continue
		}
		if displayWidth(name[start:i]) > enough && last > start {
			lines, start = append(lines, set(strings.TrimSpace(name[start:last]))), last
		}
		last = min(i+1, len(name))
	}
	return append(lines, set(strings.TrimSpace(name[start:])))
}
