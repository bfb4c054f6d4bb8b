package table

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Cell is text or a number. People see a number rounded; exact formats hold
// all of it. The zero value is empty, as is a NaN or infinite number.
type Cell struct {
	kind   cellKind
	text   string // as people see it
	number float64
	count  int64
	stress Stress
	remark string // in small type after the number
}

// Stress sets a cell off from its neighbours.
type Stress uint8

// The stresses. A terminal shows Bold as * and Underlined as ~ after the cell.
const (
	Plain Stress = iota
	Bold
	Underlined
)

// Stressed returns the cell with that stress.
func (c Cell) Stressed(stress Stress) Cell {
	c.stress = stress
	return c
}

// Remarked returns the cell with a short remark after it, which exact formats leave out.
func (c Cell) Remarked(remark string) Cell {
	c.remark = remark
	return c
}

// Infinite returns the cell of a number that people should see as ∞. Exact formats leave it empty.
func Infinite() Cell { return Cell{kind: missingCell, text: "∞"} }

type cellKind uint8

const (
	textCell cellKind = iota
	missingCell
	numberCell
	countCell
	nestedCell // its text is JSON
)

// Text returns a cell of text.
func Text(s string) Cell { return Cell{text: s} }

// Missing returns the cell of a number that does not exist.
func Missing() Cell { return Cell{kind: missingCell} }

// Count returns a whole number, which people see with thousands separators.
func Count(n int64) Cell { return Cell{kind: countCell, count: n, text: thousands(n)} }

// Plural returns text such as "1 cell" or "2,000 cells".
func Plural[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return thousands(int64(n)) + " " + noun
}

// Number returns x, shown in full if it is a whole number below 10^12, and
// otherwise to at most six significant digits.
func Number(x float64) Cell {
	if x == math.Trunc(x) && math.Abs(x) < 1e12 {
		return shownAs(x, thousands(int64(x)))
	}
	return shownAs(x, strconv.FormatFloat(x, 'g', 6, 64))
}

// Significant returns x, shown to that many significant digits.
func Significant(x float64, digits int) Cell {
	if x == 0 || !finite(x) {
		return shownAs(x, "0")
	}
	return shownAs(x, roundTo(x, magnitude(x, digits)-digits+1))
}

// Fixed returns x, shown with its last digit at 10^place, but with no more than four digits.
func Fixed(x float64, place int) Cell {
	if x == 0 || !finite(x) {
		return shownAs(x, "0")
	}
	if math.Abs(x) >= 1e6 {
		return Significant(x, 2)
	}
	return shownAs(x, roundTo(x, max(place, magnitude(x, 4)-3)))
}

// Rounded returns x, shown to the digits that its standard error leaves
// meaningful. Without an error (zero or NaN) it shows three digits.
func Rounded(x, se float64) Cell {
	if !(se > 0) || !finite(se) || !finite(x) {
		return Significant(x, 3)
	}
	return shownAs(x, roundTo(x, lastPlace(x, se)))
}

// Estimate is like Rounded, but keeps x's first digit however large the error.
// It is for a quantity such as β, of which 0 would say something else.
func Estimate(x, se float64) Cell {
	if x != 0 && se > 0 && finite(se) && finite(x) && lastPlace(x, se) > magnitude(x, 17) {
		return Significant(x, 1)
	}
	return Rounded(x, se)
}

// WithError is like Rounded, and also shows the error: 0.943 ±0.025.
func WithError(x, se float64) Cell {
	cell := Rounded(x, se)
	if cell.kind == numberCell && se > 0 && finite(se) {
		cell.text += " ±" + roundTo(se, errorPlace(se))
	}
	return cell
}

// Interval returns "[lower, upper]", rounded as its width deserves. It is text
// in every format: give programs the two ends.
func Interval(lower, upper float64) Cell { return interval(lower, upper, upper/4-lower/4) }

// IntervalAround is Interval, rounded as the shorter side of x deserves, so
// that a skewed interval does not seem to miss its own estimate.
func IntervalAround(x, lower, upper float64) Cell {
	if lower < x && x < upper {
		return interval(lower, upper, min(x/2-lower/2, upper/2-x/2))
	}
	return Interval(lower, upper)
}

func interval(lower, upper, se float64) Cell {
	end := func(x float64) string {
		if math.IsInf(x, 0) {
			return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(strconv.FormatFloat(x, 'g', 1, 64))
		}
		return Rounded(x, se).text
	}
	return Text("[" + end(lower) + ", " + end(upper) + "]")
}

// String returns the cell as people see it.
func (c Cell) String() string {
	return Printable(c.text + [...]string{"", "*", "~"}[c.stress] + c.remark)
}

func shownAs(x float64, text string) Cell {
	if !finite(x) {
		return Missing()
	}
	return Cell{kind: numberCell, number: x, text: text}
}

func finite(x float64) bool { return x-x == 0 }

// errorPlace returns the power of ten of the last digit worth showing of an
// error: its first, or its second when the first is 1 or 2.
func errorPlace(se float64) int {
	if strconv.FormatFloat(se, 'e', 1, 64)[0] < '3' {
		return magnitude(se, 2) - 1
	}
	return magnitude(se, 2)
}

// lastPlace is errorPlace, but leaves x at most seven digits.
func lastPlace(x, se float64) int {
	if x == 0 {
		return errorPlace(se)
	}
	return max(errorPlace(se), magnitude(x, 7)-6)
}

// magnitude returns the power of ten of x's first digit, once x is rounded to that many digits.
func magnitude(x float64, digits int) int {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	power, _ := strconv.Atoi(text[strings.IndexByte(text, 'e')+1:])
	return power
}

// roundTo writes x with its last digit at 10^place.
func roundTo(x float64, place int) string {
	unit := math.Pow10(place)
	switch {
	case math.Abs(x) <= unit/2:
		if place > 0 || place < -6 {
			return "0"
		}
		return strconv.FormatFloat(0, 'f', -place, 64) // never "-0.00"
	case math.Abs(x) >= 1e6 || (place < -6 && math.Abs(x) < 1e-3):
		digits := max(0, magnitude(x, 17)-place) + 1
		return strconv.FormatFloat(x, 'e', max(0, magnitude(x, digits)-place), 64) // rounding may add one
	case place > 0:
		return strconv.FormatFloat(math.Round(x/unit)*unit, 'f', 0, 64)
	default:
		return strconv.FormatFloat(x, 'f', -place, 64)
	}
}

func thousands(n int64) string {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Printable makes one harmless line of s. Line breaks and tabs become spaces.
// Invalid bytes, and characters that steer a terminal or the direction of
// writing, become U+FFFD.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// NumberIf returns x if it is given, and else a missing cell.
func NumberIf(given bool, x float64) Cell {
	if !given {
		return Missing()
	}
	return Number(x)
}
