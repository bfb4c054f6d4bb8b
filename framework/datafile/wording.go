package datafile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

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

func listColumns(columns []*column) string {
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
