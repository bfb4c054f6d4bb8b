package framework

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Params are parameter values by name.
type Params map[string]Value

// String returns key=value pairs, sorted by key and joined by semicolons.
func (p Params) String() string {
	pairs := make([]string, 0, len(p))
	for _, key := range slices.Sorted(maps.Keys(p)) {
		pairs = append(pairs, key+"="+p[key].Text)
	}
	return strings.Join(pairs, ";")
}

// Value is a parameter's value as a user gave it.
type Value struct {
	Kind   Kind
	Number float64 // of a KindNumber
	Text   string  // the spelling of any kind; "true" or "false" for KindBool
}

// Kind is the form of a Value.
type Kind uint8

// The kinds.
const (
	KindText Kind = iota
	KindNumber
	KindBool
)

// Text returns a text value.
func Text(s string) Value { return Value{Kind: KindText, Text: s} }

// Bool returns a true or false value.
func Bool(b bool) Value { return Value{Kind: KindBool, Text: strconv.FormatBool(b)} }

// Number returns a numeric value, spelt in its shortest exact form.
func Number(x float64) Value {
	format := byte('g')
	if size := math.Abs(x); size >= 1e-4 && size < 1e21 {
		format = 'f'
	}
	return Value{Kind: KindNumber, Number: x, Text: strconv.FormatFloat(x, format, -1, 64)}
}

// ParseValue reads a value as it is typed on a command line: true, false, a
// finite number, or else text.
func ParseValue(s string) Value {
	if s == "true" || s == "false" {
		return Bool(s == "true")
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && finite(x) {
		return Value{Kind: KindNumber, Number: x, Text: s}
	}
	return Text(s)
}

// File is a parameter that names a file. The host resolves it against the
// scenario file's folder, and recomputes results when the content changes.
type File string

// NumberOrWord is a parameter such as k, which is a number or "auto".
type NumberOrWord struct {
	Number float64
	Word   string // empty when a number was given
}
