package scenario

import (
	"math"
	"slices"
	"strconv"
)

const rangeExample = "{ from = 10, to = 500, by = 10 } or { from = 10, to = 1e4, count = 7, log = true }"

// rangeValues expands a range: from, from + by and so on up to to, or count values that include both ends.
func (n node) rangeValues() (values []float64) {
	n.allow("from", "to", "by", "count", "log")
	finite := func(key string) float64 {
		return n.required(key, "10").number(0, math.Inf(-1), math.Inf(1), "a finite number")
	}
	from, to := finite("from"), finite("to")
	by, count := n.child("by"), n.child("count")
	log, isBool := n.child("log").value.(bool)
	switch {
	case !isBool && !n.child("log").absent():
		n.child("log").expected("true or false")
	case by.absent() == count.absent() || log && count.absent():
		n.refuse("the range of " + n.key() + " takes either by, or count and perhaps log, as in " + rangeExample)
	case from > to || from == to && by.absent():
		n.refuse("the range of " + n.key() + " runs from " + shortest(from) + " to " + shortest(to) + "; make from less than to")
	case log && from <= 0:
		n.refuse("the range of " + n.key() + " has log = true, so from must be above 0")
	}

	var steps float64
	if by.absent() {
		steps = float64(count.integer(0, 2, MaxEntries) - 1)
	} else {
		const slack = 1e-9 // 0.1 to 0.3 by 0.1 has three values
		step := by.number(0, 0, math.Inf(1), "a positive number")
		if steps = math.Floor((to-from)/step + slack); !(steps < MaxEntries) {
			n.refuse("the range of " + n.key() + " has more than " + shortest(MaxEntries) + " values; raise by")
		}
		to = from + steps*step
	}
	if n.doc.mistake != nil {
		return []float64{1}
	}
	for i := 0.0; i <= steps; i++ {
		x, size := from+(to-from)*(i/max(1, steps)), max(math.Abs(from), math.Abs(to))
		if log {
			x = from * math.Pow(to/from, i/steps)
			size = x
		}
		values = append(values, tidy(x, size))
	}
	return values
}

// tidy drops the rounding error of arithmetic on numbers of the given size, so
// that a range's 0.3 has the same random stream as an array's.
func tidy(x, size float64) float64 {
	const digits = 12
	decimals := max(0, digits-int(math.Ceil(math.Log10(max(size, 1e-300)))))
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'f', decimals, 64), 64)
	if tidied == 0 {
		return 0 // not −0
	}
	return tidied
}

// sweptWhole is swept, but rounds the values of a range with a count, and drops the repeats.
func (n node) sweptWhole() []node {
	if table, isRange := n.value.(map[string]any); !isRange || table["count"] == nil {
		return n.swept()
	}
	values := n.rangeValues()
	for i, x := range values {
		values[i] = math.Round(x)
	}
	return n.numbers(slices.Compact(values))
}

func (n node) numbers(values []float64) []node {
	nodes := make([]node, len(values))
	for i, x := range values {
		nodes[i] = node{n.Place, x}
	}
	return nodes
}
