package datafile

import (
	"bytes"
	"fmt"
	"slices"
)

// fit is how well a separator explains the first lines of a file.
type fit struct {
	rows    int // lines that it makes a row with a number or a gap in it
	numeric int // those with nothing but numbers
}

func fitOf(sep separator, lines [][]byte) (f fit) {
	var cells [][]byte
	for _, line := range lines {
		cells, _ = sep.split(cells[:0], line)
		numbers := countFunc(cells, isNumber)
		switch {
		case sep != unseparated && len(cells) < 2:
		case sep == spaces && slices.ContainsFunc(cells, endsInComma):
		case numbers == len(cells):
			f.rows++
			f.numeric++
		case numbers > 0, sep != unseparated && slices.ContainsFunc(cells, isMissing):
			f.rows++
		}
	}
	return f
}

func endsInComma(cell []byte) bool { return bytes.HasSuffix(cell, []byte(",")) }

// sniff finds the separator from the first lines. alsoNumbers reports that it
// splits lines which could each be one number, like "1,5".
func sniff(lines [][]byte, opts Options) (sep separator, alsoNumbers bool, err error) {
	fits := map[separator]fit{}
	best := 0
	for _, candidate := range []separator{unseparated, tabs, semicolons, bars, commas, spaces} {
		if candidate.String() == opts.Separator {
			return candidate, false, nil
		}
		fits[candidate] = fitOf(candidate, lines)
		best = max(best, fits[candidate].rows)
	}
	if mostly(lines, isOneDatum) {
		return unseparated, false, nil
	}
	for _, candidate := range []separator{tabs, semicolons, bars, commas} {
		// The numbers in "2 Jan 2024,Oslo" speak for no spaces between columns.
		if mostly(lines, func(line []byte) bool {
			cells, _ := candidate.split(nil, line)
			return len(cells) > 1 && slices.ContainsFunc(cells, isDate)
		}) {
			return candidate, false, nil
		}
	}
	if best == 0 || opts.As == Items || opts.As == Edges {
		return sniffLabels(lines, opts), false, nil
	}
	// Titles and stray lines fit by chance, so half of the best is enough.
	plausible := func(s separator) bool { return fits[s].rows > 0 && 2*fits[s].rows >= best }
	if plausible(tabs) && fits[spaces].numeric > fits[tabs].rows && fits[unseparated].rows == 0 {
		return spaces, false, nil
	}
	for _, candidate := range []separator{tabs, semicolons, bars} {
		if plausible(candidate) && fits[candidate].rows >= fits[unseparated].rows {
			return candidate, false, nil
		}
	}
	sep = commas
	switch {
	case !plausible(commas) && !plausible(spaces):
		return unseparated, false, nil
	case !plausible(commas), fits[spaces].numeric > max(fits[commas].numeric, fits[unseparated].rows):
		sep = spaces
	case plausible(spaces) && !plausible(unseparated) && fits[spaces].rows >= fits[commas].rows:
		sep, err = commasOrSpaces(lines, opts)
		return sep, false, err
	}
	if !plausible(unseparated) || fits[sep].numeric > fits[unseparated].rows {
		return sep, false, nil
	}
	if isOneColumn(sep, lines, opts) {
		return unseparated, false, nil
	}
	return sep, true, nil
}

// isOneDatum is true of "Jan 2, 2024" and "[10, 20)", whose comma parts no columns.
func isOneDatum(line []byte) bool {
	line = trim(line)
	return isDate(line) || (line[0] == '[' || line[0] == '(') && isRange(line)
}

// sniffLabels finds the separator of lines that need hold no numbers: the
// first that gives nearly all of them the same width.
func sniffLabels(lines [][]byte, opts Options) separator {
	candidates := []separator{tabs, semicolons, bars, commas}
	if len(lines) > 0 && lines[0][0] == '"' || opts.As != Items || opts.Column != "" || opts.By != "" {
		candidates = append(candidates, spaces)
	}
	for _, sep := range candidates {
		widths := map[int]int{}
		for _, line := range lines {
			cells, _ := sep.split(nil, line)
			if widths[len(cells)]++; len(cells) > 1 && widths[len(cells)] >= max(min(2, len(lines)), len(lines)-1-len(lines)/10) {
				return sep
			}
		}
	}
	return unseparated
}

// commasOrSpaces decides lines such as "Route 1,5", which hold 5 or 1.5.
func commasOrSpaces(lines [][]byte, opts Options) (separator, error) {
	var torn []byte
	for _, line := range lines {
		bySpace, _ := spaces.split(nil, line)
		byComma, _ := commas.split(nil, line)
		if torn == nil && len(byComma) > 1 && !slices.ContainsFunc(byComma, isNumber) && !slices.ContainsFunc(bySpace, isNumber) {
			return commas, nil // a header with commas
		}
		if slices.ContainsFunc(bySpace, func(cell []byte) bool { return bytes.IndexByte(cell, ',') >= 0 && isNumber(cell) }) {
			torn = line
		}
	}
	switch {
	case torn == nil, opts.As == Bins:
		return commas, nil
	case opts.Decimal == "comma", bytes.IndexByte(lines[0], ',') < 0 && fitOf(commas, lines).rows < fitOf(spaces, lines).rows-1:
		return spaces, nil
	}
	return 0, newDoubt(fmt.Sprintf("the columns of %s may end at the comma or at the space", quote(torn)), opts,
		func(o *Options) { o.Separator = commas.String() }, func(o *Options) { o.Separator = spaces.String() })
}

// isOneColumn decides lines such as "1,5" and "12 345". It asks for evidence,
// since two columns are checked again and one column is not.
func isOneColumn(sep separator, lines [][]byte, opts Options) bool {
	if opts.wantsCounts() && opts.First == nil || opts.By != "" || opts.Censored != "" || opts.Observed != "" {
		return false
	}
	if sep == commas && opts.Decimal == "comma" {
		return true
	}
	var (
		header        [][]byte
		firsts        []float64 // what stands before the separator
		whole, padded int       // lines without it; lines with a 0 after it, as in "1,05"
		endings       = map[string]bool{}
		thousands     = true
		prose         bool // the header's comma is punctuation, as in "size, in km"
	)
	for _, line := range lines {
		cells, _ := sep.split(nil, line)
		alone, _ := unseparated.split(nil, line)
		x, single := parseNumber(alone[0])
		first, _ := parseNumber(cells[0])
		switch {
		case !single && len(firsts)+whole == 0 && !isMissing(alone[0]):
			header, prose = cells, bytes.Contains(line, []byte(", "))
		case single && len(cells) == 1:
			whole++
		case single:
			firsts = append(firsts, first.value)
			endings[string(cells[1])] = true
			thousands = thousands && x.needs != ','
			if len(cells[1]) > 1 && cells[1][0] == '0' || bytes.ContainsAny(cells[0], "\u00a0\u202f") {
				padded++
			}
		}
	}
	keyed := len(firsts) >= 3 && isDistinct(firsts) && slices.IsSorted(firsts)
	switch {
	case len(header) > 1 && (sep == commas && !prose || whole+padded == 0):
		return false
	case whole > 0:
		return thousands || padded > 0 || !keyed || 10*whole > len(firsts)
	case keyed:
		return false
	case padded > 0, len(header) == 1 && sep == commas, thousands && sep == commas && opts.Decimal == "point":
		return true
	}
	return sep == commas && !isDistinct(firsts) && areTenths(endings)
}

// areTenths is true of what follows the comma in numbers with one decimal, and
// false of a second column of flags or classes.
func areTenths(endings map[string]bool) bool {
	halves := true
	for ending := range endings {
		if len(ending) != 1 {
			return false
		}
		halves = halves && (ending == "0" || ending == "5")
	}
	return endings["0"] && (halves || len(endings) >= 8)
}

// mostly is true if the test holds for most of a few dozen cells, taken at even steps.
func mostly(cells [][]byte, holds func([]byte) bool) bool {
	const enough = 40
	lead := 0
	for i := 0; i < len(cells); i += 1 + len(cells)/enough {
		if lead--; holds(cells[i]) {
			lead += 2
		}
	}
	return lead > 0
}

func countFunc[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}
