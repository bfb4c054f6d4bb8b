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
	single := len(words) == 1
	switch {
	case isIdentifier(name), first == "unnamed", name == "level_0",
		single && among(first, "index idx row rowid rowname rownames rank key no nr "+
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

func among(word, list string) bool { return strings.Contains(" "+list+" ", " "+word+" ") }

// hasWord is true if some word of the name is in the list.
func hasWord(name, list string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool { return among(word, list) })
}

// endsIn is true if the last word of the name is in the list.
func endsIn(name, list string) bool {
	words := wordsOf(name)
	return len(words) > 0 && among(words[len(words)-1], list)
}

func isIdentifier(name string) bool {
	words := wordsOf(name)
	return endsIn(name, "id ids uid uuid") || len(words) > 0 && words[0] == "id" || len(words) == 1 && endsIn(name, "node nodeid vertex user userid")
}

// isFamiliar is true of a name that is far likelier in a header than below one.
func isFamiliar(name string) bool {
	const things = "name code word words item items token term tag hashtag label species author category type url page ip country region state city group entity"
	stem := strings.TrimRight(name, "12")
	return len(wordsOf(name)) <= 3 && (roleOf(name) != unknownRole || endsIn(name, things) || endsIn(name, "source target src dst") || stem != name && isIdentifier(stem))
}

func isRowNames(name string) bool {
	return name == indexName || name == "level_0" || name == "...1" || strings.HasPrefix(name, "Unnamed: ")
}

func isWeight(name string) bool {
	return endsIn(name, "weight weights wt wgt wght pweight fweight perwt hhwt finalwgt fnlwgt gewicht poids")
}

func isCensorMark(name string) bool {
	return hasWord(name, "censored censor censoring cens capped topcoded")
}

// isEventMark is true of a column in which 1 says that the value is exact.
func isEventMark(name string) bool {
	return hasWord(name, "event observed uncensored status delta") || hasWord(name, "not") && isCensorMark(name)
}

func isLogarithm(name string) bool {
	return hasWord(name, "mag magnitude magnitudes log log10 log2 ln") && !hasWord(name, "return returns ret change ratio count counts")
}

func isCumulative(name string) bool {
	return hasWord(name, "cum cumul cumulative cumulated cumsum cumcount cumfreq cdf ccdf")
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
