package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tailbench/tailbench/framework"
)

// notes says how the file was read: its layout, then what it held.
func (c *collector) notes(data Data, decimal byte) []string {
	form := append([]string{c.layout()}, c.from.form...)
	if !c.from.isSheet && len(c.columns) > 1 {
		form = append(form, c.from.sep.String()+"-separated")
	}
	if remark := c.notation.remark(decimal); remark != "" {
		form = append(form, remark)
	}
	if c.from.spanning > 0 {
		form = append(form, plural(c.from.spanning, "row")+" with line breaks in quotes")
	}
	notes := []string{strings.Join(form, "; "), contents(data)}
	if skipped := c.skipped(); skipped != "" {
		notes = append(notes, skipped)
	} else {
		notes[1] += "; no rows skipped"
	}
	if c.valueless > 0 {
		notes = append(notes, fmt.Sprintf("the rows without a value count %.0f observations, which are not in n", c.valueless))
	}
	if c.as == Path && c.missing > 0 {
		notes = append(notes, "the states on both sides of a missing one count as one step apart")
	}
	if s := data.Sample; c.as == Values && endsInItsSum(s) {
		notes = append(notes, fmt.Sprintf("the largest value, %s, is the sum of all the others; remove it if it is a total",
			shortNumber(s.Values[len(s.Values)-1])))
	}
	return notes
}

func (c *collector) layout() string {
	switch {
	case c.oneRow:
		return "one row of numbers"
	case c.byShape:
		return fmt.Sprintf("values in column %s and counts in column %s, judged by their shape", c.value, c.count)
	case c.as == Counts:
		return fmt.Sprintf("values in column %s and counts in column %s", c.value, c.count)
	case c.as == Path:
		return "a path, one state a row, in column " + c.value.String()
	case len(c.columns) == 1 && c.value.name == "":
		return "one value a line"
	}
	return "one value a row, in column " + c.value.String()
}

func contents(data Data) string {
	if data.As == Path {
		return fmt.Sprintf("%s from %s to %s, so n = %s", plural(len(data.Path), "state"),
			shortNumber(slices.Min(data.Path)), shortNumber(slices.Max(data.Path)), plural(len(data.Path)-1, "step"))
	}
	s := data.Sample
	zeros := "no zeros"
	if s.Values[0] == 0 {
		zeros = plural(s.Counts[0], "zero") + " (in n, but in no tail)"
	}
	return fmt.Sprintf("n = %d, from %s to %s; %s", s.N(), shortNumber(s.Values[0]), shortNumber(s.Values[len(s.Values)-1]), zeros)
}

func (c *collector) skipped() string {
	var kinds []string
	all := 0
	for _, kind := range []struct {
		rows int
		name string
	}{{c.missing, "empty or NA"}, {c.blank, "blank"}, {c.comments, "comment"}, {c.titles, "title"}, {c.totals, "total"}} {
		if all += kind.rows; kind.rows > 0 {
			kinds = append(kinds, fmt.Sprintf("%d %s", kind.rows, kind.name))
		}
	}
	if all == 0 {
		return ""
	}
	return fmt.Sprintf("%s skipped (%s)", plural(all, "row"), strings.Join(kinds, ", "))
}

func endsInItsSum(s framework.Sample) bool {
	last := len(s.Values) - 1
	rest := 0.0
	for i, x := range s.Values[:last] {
		rest += x * float64(s.Counts[i])
	}
	return s.N() >= 6 && s.Counts[last] == 1 && rest > (1-1e-9)*s.Values[last] && rest < (1+1e-9)*s.Values[last]
}

func shortNumber(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

const longestQuote = 40

// quote makes a cell safe and short enough for a terminal.
func quote(cell []byte) string {
	if len(cell) <= longestQuote {
		return strconv.Quote(string(cell))
	}
	end := longestQuote
	for end > 0 && !utf8.RuneStart(cell[end]) {
		end--
	}
	return strconv.Quote(string(cell[:end]) + "…")
}

func plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func areColumns(n int) string {
	if n == 1 {
		return "is 1 column"
	}
	return "are " + plural(n, "column")
}

func list(items []string) string {
	const most = 8
	if len(items) > most {
		items = append(items[:most-1:most-1], fmt.Sprintf("%d more", len(items)-most+1))
	}
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func listColumns(columns []column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.String()
	}
	return list(names)
}

func size(bytes int64) string {
	switch {
	case bytes >= 1<<30:
		return fmt.Sprintf("%d GiB", bytes>>30)
	case bytes >= 1<<20:
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return plural(bytes, "byte")
}
