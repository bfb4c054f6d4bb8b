package datafile

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a column's name says that it holds.
type role uint8

const (
	unknownRole role = iota
	valueRole
	countRole
	labelRole // names the row, and is never the quantity studied
	timeRole  // the clock of a path; elsewhere it may well be the quantity
)

func roleOf(name string) role {
	words := wordsOf(name)
	if len(words) == 0 {
		return unknownRole
	}
	first, last := words[0], words[len(words)-1]
	among := func(word, list string) bool { return slices.Contains(strings.Fields(list), word) }
	single := len(words) == 1
	switch {
	case among(last, "id ids uid uuid"), first == "id", first == "unnamed",
		single && among(first, "index idx row rowid rowname rownames rank key no nr node nodeid vertex user userid "+
			"name word label city country year month date timestamp"):
		return labelRole
	case isCumulative(name):
		return unknownRole
	case single && among(first, "t time step iteration iter i"):
		return timeRole
	case among(last, "count counts frequency frequencies freq occurrences"),
		single && among(first, "n cnt number num anzahl häufigkeit effectif frecuencia"):
		return countRole
	case among(last, "value values degree size length"), single && among(first, "val x k var1 wert valeur valor"):
		return valueRole
	}
	return unknownRole
}

func isCumulative(name string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool {
		return slices.Contains([]string{"cum", "cumul", "cumulative", "cumulated", "cumsum", "cumcount", "cumfreq", "cdf", "ccdf"}, word)
	})
}

// wordsOf splits "Node ID", "node_id" and "nodeId" alike, and drops a unit in brackets.
func wordsOf(name string) []string {
	if i := strings.IndexAny(name, "(["); i > 0 {
		name = name[:i]
	}
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func isTotalLabel(cell []byte) bool {
	if len(cell) < len("sum") || len(cell) > len("grand total:") || isDigit(cell[0]) {
		return false
	}
	label := strings.TrimSuffix(string(cell), ":")
	return slices.ContainsFunc([]string{"total", "totals", "grand total", "sum", "all", "summe", "gesamt"},
		func(total string) bool { return strings.EqualFold(label, total) })
}
