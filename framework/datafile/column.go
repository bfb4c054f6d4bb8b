package datafile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// column is what the survey shows of one column.
type column struct {
	index   int
	name    string
	role    role
	numeric bool      // most of its cells are meant as numbers
	cells   [][]byte  // those of the head that are not missing
	numbers []float64 // in the order of the rows
	byRow   []float64 // likewise, with NaN where a row has none
}

// String names the column in a message.
func (c *column) String() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return fmt.Sprintf("%d (%s)", c.index+1, quote([]byte(c.name)))
}

func (c *column) isText() bool { return !c.numeric && len(c.cells) > 0 }

func (c *column) holdsDates() bool { return mostly(c.cells, isDate) }

// distinct counts the different cells of the head, among those for which the test holds.
func (c *column) distinct(holds func([]byte) bool) int {
	seen := map[string]bool{}
	for _, cell := range c.cells {
		if holds == nil || holds(cell) {
			seen[string(cell)] = true
		}
	}
	return len(seen)
}

func (c *column) repeats() bool { return c.distinct(nil) < len(c.cells) }

// holdsFlags is true of 0 and 1, or true and false.
func (c *column) holdsFlags() bool {
	return len(c.cells) > 0 && !slices.ContainsFunc(c.cells, func(cell []byte) bool { _, ok := parseFlag(cell); return !ok })
}

func parseFlag(cell []byte) (set, ok bool) {
	if x, ok := parseNumber(cell); ok {
		return x.value != 0, x.value == 0 || x.under(x.doubt) == 1
	}
	switch string(bytes.ToLower(cell)) {
	case "true", "t", "yes", "y":
		return true, true
	case "false", "f", "no", "n":
		return false, true
	}
	return false, false
}

// spread is the largest size over the median one. Every heavy tail has a large
// one, and ages, years, coordinates and row numbers have about 2 or less.
func (c *column) spread() float64 {
	var sizes []float64
	for _, x := range c.numbers {
		if x != 0 {
			sizes = append(sizes, math.Abs(x))
		}
	}
	if len(sizes) == 0 {
		return 0
	}
	return slices.Max(sizes) / median(sizes)
}

// leastSpread is that of a column which could have a heavy tail.
const leastSpread = 3
