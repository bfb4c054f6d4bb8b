package datafile

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// span is a bin as it is written, such as "10-19", "[10, 20)" or "1000+".
type span struct {
	low, high number
	kind      spanKind
}

type spanKind uint8

const (
	single      spanKind = iota // a number
	between                     // two; the other bins tell whether the upper one is included
	halfOpen                    // two, of which the upper one is not included
	rightClosed                 // two, of which only the upper one is included
	atLeast                     // low only
	moreThan                    //
	atMost                      // high only
	lessThan                    //
)

type spanPattern struct {
	kind spanKind
	*regexp.Regexp
}

var spanPatterns = sync.OnceValue(func() (patterns []spanPattern) {
	const (
		n    = `(-?\d(?:[.,'\x{a0}\x{202f}]?\d| \d{3}\b)*(?:e[+-]?\d+)?(?: ?(?:k|bn|thousand|million|billion)\b)?)`
		unit = `(?: ?[a-z%][a-z .%]*)?`
	)
	for _, p := range []struct {
		kind    spanKind
		pattern string
	}{
		{between, `\[` + n + ` ?[,;] ?` + n + `\]`},
		{rightClosed, `[(\]]` + n + ` ?[,;] ?` + n + `\]`},
		{halfOpen, `[\[(\]]` + n + ` ?[,;] ?` + n + `[)\[]`},
		{atLeast, `\[` + n + ` ?[,;] ? ?\+?(?:inf|∞)[\])\[]`},
		{moreThan, `[(\]]` + n + ` ?[,;] ? ?\+?(?:inf|∞)[\])\[]`},
		{atMost, `[\[(\]]-(?:inf|∞) ?[,;] ?` + n + `\]`},
		{lessThan, `[\[(\]]-(?:inf|∞) ?[,;] ?` + n + `[)\[]`},
		{rightClosed, `(?:>|over|above|more than|über) ?` + n + ` ?(?:-|–|—|(?:up )?to|bis) ?` + n + unit},
		{halfOpen, n + ` ?(?:(?:to |but |and )?(?:under|less than)|bis unter|(?:to|-) ?<) ?` + n + unit},
		{between, n + ` ?(?:-|–|—|to|bis) ?` + n + unit},
		{atLeast, n + ` ?\+` + unit},
		{atLeast, n + unit + ` (?:or|and|&|und) (?:more|over|above|up|greater|higher|mehr)` + unit},
		{atLeast, `(?:>=|≥|at least) ?` + n + unit},
		{moreThan, `(?:>|over|above|more than|greater than) ?` + n + unit},
		{atMost, n + unit + ` (?:or|and|&) (?:less|fewer|under|below)` + unit},
		{atMost, `(?:<=|≤|up to|at most) ?` + n + unit},
		{lessThan, `(?:<|under|below|less than|fewer than|unter) ?` + n + unit},
	} {
		patterns = append(patterns, spanPattern{p.kind, regexp.MustCompile("^" + p.pattern + "$")})
	}
	return patterns
})

// isRange is false of a single number.
func isRange(cell []byte) bool {
	s, ok := parseSpan(cell)
	return ok && s.kind != single
}

func parseSpan(cell []byte) (s span, ok bool) {
	const longest = 80
	if x, ok := parseNumber(cell); ok {
		return span{x, x, single}, true
	}
	if len(cell) > longest || !bytes.ContainsAny(cell, "0123456789") || isDate(cell) {
		return s, false
	}
	text := strings.Map(func(r rune) rune {
		if strings.ContainsRune("$€£¥", r) {
			return -1
		}
		return r
	}, strings.ToLower(string(cell)))
	if text[0] == '[' || text[0] == '(' { // one comma there parts the numbers
		if strings.Count(text, ",") == 1 {
			text = strings.Replace(text, ",", ";", 1)
		}
	}
	for _, p := range spanPatterns() {
		match := p.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		low, lowOK := parseBound(match[1])
		high, highOK := parseBound(match[len(match)-1])
		ordered := low.under('.') <= high.under('.') || low.under(',') <= high.under(',')
		return span{low, high, p.kind}, lowOK && highOK && ordered
	}
	return s, false
}

func parseBound(text string) (number, bool) {
	for _, scale := range [...][2]string{{"k", " thousand"}, {"bn", " billion"}} {
		if digits, ok := strings.CutSuffix(text, scale[0]); ok {
			text = strings.TrimSpace(digits) + scale[1]
		}
	}
	return parseNumber([]byte(text))
}
