package table

import (
	"bytes"
	"html"
	"strconv"
	"strings"
)

func (t Table) writeMarkdown(out *bytes.Buffer) {
	var blocks []string
	if t.Title != "" {
		blocks = append(blocks, "**"+escapeMarkdown(strings.TrimSpace(t.Title))+"**\n")
	}
	if len(t.Rows) > 0 {
		var header, rule, rows strings.Builder
		for j, numeric := range t.numeric() {
			header.WriteString("| " + escapeMarkdown(t.Columns[j]) + " ")
			if numeric {
				rule.WriteString("| ---: ")
			} else {
				rule.WriteString("| --- ")
			}
		}
		for _, row := range t.Rows {
			for _, cell := range row {
				rows.WriteString("| " + cell.markdown() + " ")
			}
			rows.WriteString("|\n")
		}
		blocks = append(blocks, header.String()+"|\n"+rule.String()+"|\n"+rows.String())
	}
	for _, note := range t.Notes {
		blocks = append(blocks, escapeMarkdown(note)+"\n")
	}
	out.WriteString(strings.Join(blocks, "\n"))
}

func (c Cell) markdown() string {
	mark := [...]string{"", "**", "_"}[c.stress]
	return mark + escapeMarkdown(c.text) + mark + escapeMarkdown(c.remark)
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range Printable(text) {
		switch {
		case r == '<' || r == '>' || r == '&':
			out.WriteString(html.EscapeString(string(r)))
		case strings.ContainsRune("\\`*_[]|~$#", r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// WriteHTML appends the rows as a table element, and the notes as paragraphs.
// The page gives the title its place. Cells of numbers have the class "n",
// and the headers of long texts the class "prose".
func (t Table) WriteHTML(out *bytes.Buffer) {
	if len(t.Rows) > 0 {
		first, numeric, remarked := t.firstColumn(), t.numeric(), t.remarked()
		element := func(tag string, j int, cell Cell) {
			out.WriteString("<" + tag)
			if numeric[j] {
				out.WriteString(` class="n"`)
			} else if tag == "th" && t.longest(j) > 80 {
				out.WriteString(` class="prose"`)
			}
			if tag == "th" && remarked[j] {
				out.WriteString(` colspan="2"`)
			}
			text := t.html(cell)
			if tag == "th" && t.Keys > 0 {
				text = strings.Join(headerLines(cell.text, func(line string) string { return t.html(Text(line)) }), "<br>")
			}
			out.WriteString(">" + text + "</" + tag + ">")
			if tag == "td" && remarked[j] {
				out.WriteString(`<td class="remark">` + EscapeHTML(cell.remark) + "</td>")
			}
		}
		out.WriteString(`<div class="scroll" tabindex="0"><table`)
		if t.Keys > 0 {
			out.WriteString(` class="paper"`)
		}
		out.WriteString("><thead><tr>")
		for j := first; j < len(t.Columns); j++ {
			element("th", j, Text(t.Columns[j]))
		}
		out.WriteString("</tr></thead><tbody>\n")
		for i, row := range t.Rows {
			if t.startsGroup(i) {
				out.WriteString(`<tr class="group"><th colspan="` + strconv.Itoa(len(row)-1) + `"><span>` + EscapeHTML(row[0].text) + "</span></th></tr>\n")
			}
			out.WriteString("<tr>")
			for j := first; j < len(row); j++ {
				element("td", j, row[j])
			}
			out.WriteString("</tr>\n")
		}
		out.WriteString("</tbody></table></div>\n")
	}
	for _, note := range t.Notes {
		out.WriteString(`<p class="note">` + EscapeHTML(note) + "</p>\n")
	}
}

func (t Table) html(c Cell) string {
	text := EscapeHTML(c.text)
	if t.Keys > 0 && c.kind == textCell {
		text = withMath(c.text, EscapeHTML, htmlFormula)
	} else if t.Keys > 0 {
		text = htmlNumber(text)
	}
	if tag := [...]string{"", "b", "u"}[c.stress]; tag != "" {
		text = "<" + tag + ">" + text + "</" + tag + ">"
	}
	return text
}

// EscapeHTML returns text as one line that is safe in HTML and SVG, attributes included.
func EscapeHTML(text string) string { return html.EscapeString(Printable(text)) }
