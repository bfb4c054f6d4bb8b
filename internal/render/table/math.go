package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// formula matches a word that is a symbol, such as β or k, or a symbol set to a
// number, such as n = 1,000. Nothing that it matches means anything to LaTeX or HTML.
var formula = sync.OnceValue(func() *regexp.Regexp {
	const number = `[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?`
	symbols := `[a-zA-Z` + greekLetters + `]|` + strings.ReplaceAll(greekNames, " ", "|")
	return regexp.MustCompile(`(?:^|[ (])((?:` + symbols + `) ?= ?` + number + `|ln β|[kn` + greekLetters + `])[,.;:]?(?:$|[ )])`)
})

const (
	greekNames   = "alpha beta gamma delta epsilon theta kappa lambda mu nu xi rho sigma tau phi omega"
	greekLetters = "αβγδεθκλμνξρστφω"
)

// Greek returns the letter that a parameter is named after, or else its name.
func Greek(name string) string {
	if i := slices.Index(strings.Fields(greekNames), name); i >= 0 {
		return string([]rune(greekLetters)[i])
	}
	return name
}

// withMath sets the formulas of a text by one function, and the rest by another.
// The value is empty for a symbol that stands alone.
func withMath(text string, plain func(string) string, math func(symbol, value string) string) string {
	var out strings.Builder
	for text = Printable(text); ; {
		at := formula().FindStringSubmatchIndex(text)
		if at == nil {
			return out.String() + plain(text)
		}
		symbol, value, _ := strings.Cut(text[at[2]:at[3]], "=")
		out.WriteString(plain(text[:at[2]]) + math(Greek(strings.TrimSpace(symbol)), strings.ReplaceAll(strings.TrimSpace(value), "−", "-")))
		text = text[at[3]:]
	}
}

func latexFormula(symbol, value string) string {
	if rest, isLog := strings.CutPrefix(symbol, "ln "); isLog {
		return `$\ln` + latexFormula(rest, value)[1:]
	}
	symbol = strings.Trim(escapeLaTeX(symbol), "$")
	if value != "" {
		symbol += " = " + latexNumber(value)
	}
	return "$" + symbol + "$"
}

func htmlFormula(symbol, value string) string {
	if rest, isLog := strings.CutPrefix(symbol, "ln "); isLog {
		return "ln " + htmlFormula(rest, value)
	}
	if value == "" {
		return "<var>" + symbol + "</var>"
	}
	return "<var>" + symbol + "</var>\u00a0=\u00a0" + htmlNumber(value)
}

// scientific splits a number at its exponent. The mantissa of a power of ten is empty.
func scientific(number, times string) (mantissa, power string) {
	mantissa, exponent, found := strings.Cut(number, "e")
	if !found {
		return number, ""
	}
	n, _ := strconv.Atoi(exponent)
	if mantissa == "1" {
		return "", strconv.Itoa(n)
	}
	return mantissa + times, strconv.Itoa(n)
}

func latexNumber(number string) string {
	text, power := scientific(number, `{\cdot}`)
	if power != "" {
		text += "10^{" + power + "}"
	}
	return strings.ReplaceAll(text, ",", "{,}")
}

func htmlNumber(text string) string {
	numbers := strings.Split(text, " ±")
	for i, number := range numbers {
		mantissa, power := scientific(number, "·")
		if power != "" {
			mantissa += "10<sup>" + power + "</sup>"
		}
		numbers[i] = strings.ReplaceAll(mantissa, "-", "−")
	}
	return strings.Join(numbers, " ±")
}
