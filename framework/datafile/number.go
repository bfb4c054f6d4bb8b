package datafile

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"unicode/utf8"
)

// number is a cell that holds a number under at least one decimal mark.
type number struct {
	// value is the number, unless doubt is set: then it is the digits without
	// their mark, so 1234 for "1,234".
	value float64
	doubt byte // the mark of "1,234" or "1.234", which may be decimal or group thousands
	needs byte // the only decimal mark under which the cell is a number, if just one will do
	bare  bool // digits only
}

// under returns the value when decimal is the decimal mark.
func (n number) under(decimal byte) float64 {
	if n.doubt != 0 && n.doubt == decimal {
		return n.value / 1000
	}
	return n.value
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// parseNumber is stricter than strconv, which takes "inf", "0x10" and "1_0".
// A number too large for a float64 has an infinite value.
func parseNumber(cell []byte) (n number, ok bool) {
	if n, ok := parseShort(cell); ok {
		return n, true
	}
	cell, exponent := cutScale(cell)
	var spelling [2][48]byte
	point, pointText := normalise(spelling[0][:0], cell, '.')
	comma, commaText := false, []byte(nil)
	if !point || len(pointText) <= len("-123.456") || bytes.IndexByte(pointText, '.') < 0 {
		comma, commaText = normalise(spelling[1][:0], cell, ',')
	}
	text := pointText
	switch {
	case !point && !comma:
		return n, false
	case !point:
		n.needs, text = ',', commaText
	case !comma:
		n.needs = '.'
	case len(pointText) > len(commaText):
		n.doubt, text = '.', commaText
	case len(pointText) < len(commaText):
		n.doubt = ','
	}
	var err error
	n.value, err = strconv.ParseFloat(string(append(text, exponent...)), 64)
	return n, err == nil || errors.Is(err, strconv.ErrRange)
}

// cutScale takes the word off "2.5 million", and returns it as an exponent.
func cutScale(cell []byte) (digits []byte, exponent string) {
	if len(cell) > len(" million") && cell[len(cell)-1]|0x20 > '9' {
		for _, scale := range [...][2]string{{" thousand", "e3"}, {" million", "e6"}, {" billion", "e9"}, {" trillion", "e12"}} {
			if at := len(cell) - len(scale[0]); at > 0 && bytes.EqualFold(cell[at:], []byte(scale[0])) {
				return cell[:at], scale[1]
			}
		}
	}
	return cell, ""
}

// parseShort takes the common forms 123 and 1.5. Up to 15 digits, one division
// rounds as strconv does.
func parseShort(cell []byte) (n number, ok bool) {
	if len(cell) == 0 || len(cell) > 15 {
		return n, false
	}
	digits, point := uint64(0), -1
	for i, b := range cell {
		switch {
		case isDigit(b):
			digits = 10*digits + uint64(b-'0')
		case b == '.' && point < 0 && i > 0:
			point = i
		default:
			return n, false
		}
	}
	decimals := len(cell) - 1 - point
	switch {
	case point < 0:
		return number{value: float64(digits), bare: true}, true
	case decimals == 3 && point <= 3 && cell[0] != '0':
		return number{value: float64(digits), doubt: '.'}, true
	}
	return number{value: float64(digits) / math.Pow10(decimals), needs: '.'}, true
}

// normalise appends cell in strconv's spelling, if it is a number with this decimal mark.
func normalise(out, cell []byte, decimal byte) (ok bool, _ []byte) {
	switch sign, width := utf8.DecodeRune(cell); sign {
	case '-', '−':
		out, cell = append(out, '-'), cell[width:]
	case '+':
		cell = cell[width:]
	}
	whole := leadingDigits(cell)
	out, cell = append(out, whole...), cell[len(whole):]
	grouped := false
	if len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' {
		before := len(cell)
		out, cell = appendGroups(out, cell, decimal)
		grouped = len(cell) < before
	}
	var fraction []byte
	if len(cell) > 0 && cell[0] == decimal {
		fraction = leadingDigits(cell[1:])
		if len(fraction) == 0 && decimal == ',' {
			return false, nil
		}
		out, cell = append(append(out, '.'), fraction...), cell[1+len(fraction):]
	}
	if len(whole)+len(fraction) == 0 {
		return false, nil
	}
	if len(cell) > 1 && cell[0]|0x20 == 'e' && !grouped {
		exponent := cell[1:]
		if exponent[0] == '+' || exponent[0] == '-' {
			exponent = exponent[1:]
		}
		return len(exponent) > 0 && len(leadingDigits(exponent)) == len(exponent), append(out, cell...)
	}
	return len(cell) == 0, out
}

// appendGroups moves the digits of ",234,567" from cell to out. Groups of two
// may come before the last, as in the Indian 12,34,567.
func appendGroups(out, cell []byte, decimal byte) (_, rest []byte) {
	mark, width := utf8.DecodeRune(cell)
	switch mark {
	case rune(otherMark(decimal)), ' ', '\u00a0', '\u202f', '\u2009', '\'', '’':
	default:
		return out, cell
	}
	kept, rest := len(out), cell
	for pending, prefix := cell, cell[:width]; bytes.HasPrefix(pending, prefix); {
		group := leadingDigits(pending[width:])
		if len(group) != 3 && (len(group) != 2 || mark != ',' || len(rest) < len(cell)) {
			break
		}
		out, pending = append(out, group...), pending[width+len(group):]
		if len(group) == 3 {
			kept, rest = len(out), pending
		}
	}
	return out[:kept], rest
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func leadingDigits(text []byte) []byte {
	i := 0
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return text[:i]
}

func isNumber(cell []byte) bool {
	_, ok := parseNumber(cell)
	return ok
}

// isMissing knows how R, pandas, spreadsheets, SAS, Stata and databases write no value.
func isMissing(cell []byte) bool {
	if len(cell) > len("missing") {
		return false
	}
	switch string(bytes.ToLower(cell)) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "nat", "missing", `\n`, ".":
		return true
	}
	return len(cell) == 2 && cell[0] == '.' && cell[1]|0x20 >= 'a' && cell[1]|0x20 <= 'z'
}

// resemblesNumber is true of a cell that was surely meant as a quantity, such
// as "$5", "12 kg", "<10", "1O0" or "Inf". Such a cell is never taken for a name.
func resemblesNumber(cell []byte) bool {
	const longestUnit = 4
	rest := bytes.TrimLeft(cell, "$€£¥<>~≈≤≥(+-−. ")
	if bytes.EqualFold(rest, []byte("inf")) || bytes.EqualFold(rest, []byte("infinity")) || isSheetError(cell) && !isMissing(cell) {
		return true
	}
	if len(rest) == 0 || !isDigit(rest[0]) {
		return false
	}
	unit := bytes.TrimLeft(rest, "0123456789., \u00a0")
	isDate := bytes.Count(rest, []byte(".")) == 2 && len(unit) == 0 || len(unit) > 1 && bytes.ContainsAny(unit[:1], "-/:")
	return utf8.RuneCount(unit) <= longestUnit && !isDate
}
