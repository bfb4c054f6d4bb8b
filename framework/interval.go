package framework

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// interval is a parsed Param.Range.
type interval struct {
	low, high         float64
	openLow, openHigh bool
}

func parseRange(text string) (interval, error) {
	if text == "" {
		return interval{low: math.Inf(-1), high: math.Inf(1)}, nil
	}
	first, last := text[0], text[len(text)-1]
	lowText, highText, _ := strings.Cut(strings.Trim(text, "[]()"), ",")
	low, lowErr := strconv.ParseFloat(strings.TrimSpace(lowText), 64)
	high, highErr := strconv.ParseFloat(strings.TrimSpace(highText), 64)
	if lowErr != nil || highErr != nil || !(low <= high) || (first != '[' && first != '(') || (last != ']' && last != ')') {
		return interval{}, fmt.Errorf("the range %q is not an interval such as (0,1] or [1,inf)", text)
	}
	return interval{low, high, first == '(', last == ')'}, nil
}

func (r interval) holds(x float64) bool {
	return (x > r.low || x == r.low && !r.openLow) && (x < r.high || x == r.high && !r.openHigh)
}

// phrase returns words to follow "a number", with their leading space.
func (r interval) phrase() string {
	var parts []string
	bound := func(x float64, open bool, strict, loose string) {
		if open {
			loose = strict
		}
		if finite(x) {
			parts = append(parts, " "+loose+" "+strconv.FormatFloat(x, 'g', 9, 64))
		}
	}
	bound(r.low, r.openLow, ">", "≥")
	bound(r.high, r.openHigh, "<", "≤")
	return strings.Join(parts, " and")
}
