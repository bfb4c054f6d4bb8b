package table

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A tabular cannot break across pages, so a long table becomes several.
const (
	enoughLines = 28 // after so many, the next group starts a new one
	mostLines   = 40
)

func (t Table) writeLaTeX(out *bytes.Buffer) {
	if t.Title != "" {
		out.WriteString(`\par\noindent\textbf{` + escapeLaTeX(t.Title) + "}\\par\\nobreak\\smallskip\n")
	}
	alignment := t.latexAlignment()
	for start := 0; start < len(t.Rows); {
		start = t.writeTabular(out, alignment, start)
	}
	for _, note := range t.Notes {
		out.WriteString(`\par\noindent{\footnotesize ` + escapeLaTeX(note) + "\\par}\n")
	}
	out.WriteString("\\medskip\n")
}

// latexAlignment lets columns of long text wrap, so that the table fits a page.
func (t Table) latexAlignment() (alignment string) {
	const longText = 32
	for j, numeric := range t.numeric() {
		switch {
		case j < t.firstColumn():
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
	first := t.firstColumn()
	var header []string
	for _, name := range t.Columns[first:] {
		header = append(header, escapeLaTeX(name))
	}
	out.WriteString("\\noindent{\\footnotesize\\setlength{\\tabcolsep}{3pt}%\n\\begin{tabular}{@{}" + alignment + "@{}}\n\\toprule\n")
	out.WriteString(strings.Join(header, " & ") + " \\\\\n\\midrule\n")
	i := start
	for lines := 0; i < len(t.Rows) && lines < mostLines; i, lines = i+1, lines+1 {
		if lines >= enoughLines && (!t.Grouped || t.startsGroup(i)) {
			break
		}
		if t.startsGroup(i) || t.Grouped && i == start {
			if i > start {
				out.WriteString("\\addlinespace\n")
			}
			out.WriteString(`\multicolumn{` + strconv.Itoa(len(header)) + `}{@{}l}{\textit{` + escapeLaTeX(t.Rows[i][0].text) + "}} \\\\\n")
			lines++
		}
		for j, cell := range t.Rows[i][first:] {
			if j > 0 {
				out.WriteString(" & ")
			}
			out.WriteString(cell.latex())
		}
		out.WriteString(" \\\\\n")
	}
	out.WriteString("\\bottomrule\n\\end{tabular}}\\par\\smallskip\n")
	return i
}

func (c Cell) latex() string {
	if c.kind != numberCell {
		return escapeLaTeX(c.text)
	}
	var numbers []string
	for number := range strings.SplitSeq(c.text, " ±") {
		if mantissa, exponent, found := strings.Cut(number, "e"); found {
			power, _ := strconv.Atoi(exponent)
			number = mantissa + `{\cdot}10^{` + strconv.Itoa(power) + "}"
		}
		numbers = append(numbers, strings.ReplaceAll(number, ",", "{,}"))
	}
	return "$" + strings.Join(numbers, `{\pm}`) + "$"
}

// escapeLaTeX returns ASCII that pdflatex sets without any package. A
// character that it has no way to set appears as its code point.
func escapeLaTeX(text string) string {
	var pieces []string
	for _, r := range norm.NFD.String(Printable(text)) {
		last := len(pieces) - 1
		switch accent, symbol := latexAccent(r), latexSymbol(r); {
		case accent != "" && last >= 0:
			pieces[last] = `\` + accent + "{" + pieces[last] + "}"
		case r == '\u0338' && last >= 0 && pieces[last] == "=": // the stroke that NFD takes off ≠
			pieces[last] = `$\ne$`
		case r == '-' && last >= 0 && strings.HasSuffix(pieces[last], "-"): // no dash ligature
			pieces = append(pieces, "{}-")
		case symbol != "":
			pieces = append(pieces, symbol)
		case r <= unicode.MaxASCII:
			pieces = append(pieces, string(r))
		default:
			pieces = append(pieces, "{[}U+"+hex4(r)+"{]}")
		}
	}
	return strings.Join(pieces, "")
}

func latexAccent(r rune) string {
	return lookUp(r, "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "` ' ^ ~ = u . \" r H v c")
}

func latexSymbol(r rune) string {
	switch {
	case unicode.IsLetter(r) && r <= unicode.MaxASCII, '0' <= r && r <= '9', r == ' ':
		return ""
	case strings.ContainsRune(`&%$#_{}`, r):
		return `\` + string(r)
	case strings.ContainsRune("[]*", r): // a line break would take them as its options
		return "{" + string(r) + "}"
	}
	if name := lookUp(r, `\~^<>|`+"`–—‘’“”…ßøØłŁæÆœŒ", `textbackslash textasciitilde textasciicircum textless textgreater textbar
		textasciigrave textendash textemdash textquoteleft textquoteright textquotedblleft textquotedblright dots ss o O l L ae AE oe OE`); name != "" {
		return `\` + name + "{}"
	}
	if name := lookUp(r, "αβγδεζηθικλμµνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ±×·≤≥≈∞→√", `alpha beta gamma delta varepsilon zeta eta theta iota
		kappa lambda mu mu nu xi pi rho sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega
		pm times cdot le ge approx infty to surd`); name != "" {
		return `$\` + name + "$"
	}
	return lookUp(r, `"−²³½₀₁₂`, `\texttt{"} $-$ $^2$ $^3$ $\frac12$ $_0$ $_1$ $_2$`)
}

// lookUp returns the word that stands where r stands among runes.
func lookUp(r rune, runes, words string) string {
	at := strings.IndexRune(runes, r)
	if at < 0 {
		return ""
	}
	return strings.Fields(words)[len([]rune(runes[:at]))]
}
