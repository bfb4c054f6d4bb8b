package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Axis describes a numeric axis.
type Axis struct {
	Label string
	Log   bool
	// Least and Most, unless they are equal, are limits that the axis does not pass to show a value.
	Least, Most float64
	FromZero    bool      // it starts at 0
	Marked      []float64 // the values to label, if they fit, in place of round ones; ascending
}

// scale maps values to positions on the page.
type scale struct {
	log       bool
	low, high float64 // the limits, in warped units
	from, to  vg.Length
	marked    []float64
}

// largest keeps the distance between any two values finite.
const largest = math.MaxFloat64 / 8

// warp returns the units in which the axis is linear, and NaN for a value that it cannot show.
func (a Axis) warp(v float64) float64 {
	switch {
	case math.IsInf(v, 0) || a.Log && v <= 0:
		return math.NaN()
	case a.Log:
		return math.Log10(v)
	}
	return max(-largest, min(v, largest))
}

// warped appends those of the values that the axis can show.
func (a Axis) warped(dst []float64, columns ...[]float64) []float64 {
	for _, column := range columns {
		for _, v := range column {
			if w := a.warp(v); !math.IsNaN(w) {
				dst = append(dst, w)
			}
		}
	}
	return dst
}

// scaleOver returns a scale that shows the warped values with a margin.
func (a Axis) scaleOver(values []float64) scale {
	if len(values) == 0 {
		return scale{log: a.Log, high: 1}
	}
	low, high := slices.Min(values), slices.Max(values)
	if least, most := a.warp(a.Least), a.warp(a.Most); least < most {
		low, high = max(least, min(low, most)), max(least, min(high, most))
	}
	pad := (high - low) * 0.05
	if size := max(math.Abs(low), math.Abs(high)); pad <= 1e-9*size || pad < 1e-300 {
		if pad = 0.1 * size; a.Log || pad < 1e-300 {
			pad = 0.5
		}
	}
	if a.FromZero && !a.Log && high > 0 {
		return scale{high: 1.05 * high, marked: a.Marked}
	}
	return scale{log: a.Log, low: low - pad, high: high + pad, marked: a.Marked}
}

// core returns the limits of the values once far outliers are set aside.
func core(values []float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	slices.Sort(values)
	last := len(values) - 1
	trim := len(values) / 8
	low, high := values[trim], values[last-trim]
	if reach := 1.5 * (high - low); reach > 0 {
		return []float64{max(values[0], low-reach), min(values[last], high+reach)}
	}
	return []float64{values[0], values[last]}
}

// at returns the position of v, which is NaN if the axis cannot show it.
func (s scale) at(v float64) vg.Length {
	share := (Axis{Log: s.log}.warp(v) - s.low) / (s.high - s.low)
	const far = 1e4 // outside any page, and small enough for clipping to stay exact
	return s.from + vg.Length(max(-far, min(share, far)))*(s.to-s.from)
}

// within is like at for the end of a bar or band, which stops at the frame.
// On a logarithmic axis, an end at or below zero reaches the frame.
func (s scale) within(v float64) vg.Length {
	if s.log && v <= 0 {
		return s.from
	}
	return max(s.from, min(s.at(v), s.to))
}

func (s scale) shows(v float64) bool { return s.at(v) >= s.from && s.at(v) <= s.to }

func isNaN(l vg.Length) bool { return math.IsNaN(float64(l)) }

// tick is a labelled value. Its power, if any, is raised after its text.
type tick struct {
	value       float64
	text, power string
}

const powerText = 0.75 * smallText

func (t tick) width() vg.Length { return textWidth(t.text, smallText) + textWidth(t.power, powerText) }

func (s *sheet) tickLabel(t tick, at vg.Point, align vg.Length) {
	at.X -= align * t.width()
	s.text(t.text, smallText, black(), at, alignLeft)
	s.text(t.power, powerText, black(), at.Add(vg.Point{X: textWidth(t.text, smallText), Y: 3}), alignLeft)
}

// ticks returns round values, at most about that many.
func (s scale) ticks(most int) []tick {
	if !s.log {
		return labelled(roundValues(s.low, s.high, most), 1e5)
	}
	low, high := max(s.low, -307), min(s.high, 308)
	var values []float64
	for _, power := range roundValues(low, high, most+1) {
		if power == math.Trunc(power) {
			values = append(values, math.Pow10(int(power)))
		}
	}
	// Short ranges need values between the powers of ten.
	for _, digits := range [][]float64{{1}, {1, 3}, {1, 2, 5}} {
		var finer []float64
		for power := math.Floor(low); power <= high && high-low < 12; power++ {
			for _, digit := range digits {
				if at := power + math.Log10(digit); at >= low && at <= high {
					finer = append(finer, digit*math.Pow10(int(power)))
				}
			}
		}
		if len(finer) > len(values) && len(finer) <= most+1 && len(values) < 3 {
			values = finer
		}
	}
	if len(values) < 3 && high-low < 1 && low < high {
		return labelled(roundValues(math.Pow(10, low), math.Pow(10, high), most), 1e5)
	}
	return labelled(values, 1e4)
}

// roundValues returns the multiples of 1, 2 or 5 times a power of ten between low and high.
func roundValues(low, high float64, most int) (values []float64) {
	least := (high - low) / float64(most)
	if !(least > 1e-305) {
		return nil
	}
	unit := math.Pow10(int(math.Floor(math.Log10(least))))
	step := 10 * unit
	for _, digit := range [...]float64{5, 2, 1} {
		if digit*unit >= least {
			step = digit * unit
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(values) <= most; i++ {
		values = append(values, i*step+0)
	}
	return values
}

// labelled uses powers of ten for all values if one reaches large, or is tiny.
func labelled(values []float64, large float64) []tick {
	powers := slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v) >= large || v != 0 && math.Abs(v) < 0.99e-3 })
	ticks, decimals := make([]tick, len(values)), 0
	for i, v := range values {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 11, 64), "e")
		mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
		power, _ := strconv.Atoi(exponent)
		_, fraction, _ := strings.Cut(mantissa, ".")
		decimals = max(decimals, len(fraction)-power)
		ticks[i] = tick{v, strings.TrimPrefix(mantissa+"×10", "1×"), strconv.Itoa(power)}
	}
	even := len(values) > 2 && math.Abs(values[2]-2*values[1]+values[0]) < 1e-6*(values[1]-values[0])
	for i, v := range values {
		switch t := &ticks[i]; {
		case v == 0:
			t.text, t.power = "0", ""
		case !powers:
			t.text, t.power = strconv.FormatFloat(v, 'f', decimals, 64), ""
			if !even && decimals > 0 {
				t.text = strings.TrimRight(strings.TrimRight(t.text, "0"), ".")
			}
		}
		ticks[i].text, ticks[i].power = strings.Replace(ticks[i].text, "-", "−", 1), strings.Replace(ticks[i].power, "-", "−", 1)
	}
	return ticks
}

// axisHeight is the room that a horizontal axis takes below its frame.
const axisHeight vg.Length = 31

// horizontalAxis draws grid lines over the frame's height, and labels below it.
func (s *sheet) horizontalAxis(label string, x scale, bottom, top vg.Length) {
	ticks := labelled(x.marked, 1e5)
	for most := 8; most > 1 && (len(ticks) == 0 || crowded(ticks, x)); most-- {
		ticks = x.ticks(most)
	}
	for _, t := range ticks {
		s.StrokeLine2(gridLine(), x.at(t.value), bottom, x.at(t.value), top)
	}
	for _, t := range ticks {
		s.StrokeLine2(frameLine(), x.at(t.value), bottom, x.at(t.value), bottom-3)
	}
	for _, t := range ticks {
		half := t.width()/2 + 1
		s.tickLabel(t, vg.Point{X: max(half, min(x.at(t.value), s.Max.X-half)), Y: bottom - 10}, alignCenter)
	}
	label = shorten(label, largeText, s.Max.X-2*margin)
	middle := min((x.from+x.to)/2, s.Max.X-margin-textWidth(label, largeText)/2)
	s.text(label, largeText, black(), vg.Point{X: middle, Y: bottom - 23}, alignCenter)
}

func crowded(ticks []tick, x scale) bool {
	for i := 1; i < len(ticks); i++ {
		if x.at(ticks[i].value)-x.at(ticks[i-1].value) < (ticks[i].width()+ticks[i-1].width())/2+6 {
			return true
		}
	}
	return false
}
