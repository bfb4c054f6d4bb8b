package table

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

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
			pieces = append(pieces, fmt.Sprintf("{[}U+%04X{]}", r))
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
	return lookUp(r, `"−²³½₀₁₂†‡`, `\texttt{"} $-$ $^2$ $^3$ $\frac12$ $_0$ $_1$ $_2$ $^\dagger$ $^\ddagger$`)
}

// lookUp returns the word that stands where r stands among runes.
func lookUp(r rune, runes, words string) string {
	at := strings.IndexRune(runes, r)
	if at < 0 {
		return ""
	}
	return strings.Fields(words)[len([]rune(runes[:at]))]
}
