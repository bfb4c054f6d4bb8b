package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/internal/spell"
)

// choice is the columns to read.
type choice struct {
	as           Layout
	value, count column

	// Counts only: the end of the file must show a histogram, in either order of the columns.
	byShape bool
	// Counts only: the columns change places if only that gives a histogram.
	mayTurn bool
	// Values only: if set, this column and the chosen one must not turn out to be a histogram.
	rival *column
	// These are empty in the head, and leave the choice open if they hold numbers further down.
	late []column
}

// chooser picks columns from the head of a file.
type chooser struct {
	table
	from *origin
	opts Options
}

func (c chooser) choose() (choice, error) {
	if c.opts.wantsCounts() {
		return c.chooseCounts()
	}
	as := max(c.opts.As, Values)
	candidates := c.candidates()
	if c.opts.Column != "" {
		value, err := c.find("column", c.opts.Column)
		if err != nil || c.opts.As != Auto {
			return choice{as: as, value: value}, err
		}
		if named, ok := namedPair(candidates); ok && named.value.index == value.index {
			return named, nil
		}
		picked := choice{as: Values, value: value}
		if others := without(candidates, value); len(others) == 1 && isDistinct(value.numbers) {
			picked.rival = &others[0]
		}
		return picked, nil
	}
	if named, ok := namedPair(candidates); ok && c.opts.As != Path {
		if c.opts.As == Values {
			return choice{}, c.ambiguous(candidates)
		}
		return named, nil
	}
	switch {
	case len(candidates) == 1:
		return c.chooseOnly(as, candidates[0])
	case len(candidates) == 2 && c.opts.As == Auto && (isDistinct(candidates[0].numbers) || isDistinct(candidates[1].numbers)):
		pair := orderedPair(candidates[0], candidates[1])
		pair.byShape = true
		return pair, nil
	}
	return choice{}, c.ambiguous(candidates)
}

// chooseOnly takes the one column that can hold the data.
func (c chooser) chooseOnly(as Layout, only column) (choice, error) {
	picked := choice{as: as, value: only}
	for _, other := range c.columns {
		if other.numeric || other.name == "" || other.role == labelRole {
			continue
		}
		switch words := c.distinctWords(other); {
		case words == 0:
			picked.late = append(picked.late, other)
		case words <= mostPlaceholders && len(other.numbers) >= leastAmongPlaceholders:
			return picked, c.ambiguous(inOrder(only, other))
		}
	}
	if c.opts.As != Auto {
		return picked, nil
	}
	if i := slices.IndexFunc(c.columns, func(other column) bool { return other.role == valueRole }); i >= 0 && only.role == countRole {
		return picked, fmt.Errorf("column %s has counts, but the values in column %s are not numbers; mend those, or give %s if the counts are the observations",
			only, c.columns[i], c.opts.spell("column", only.handle()))
	}
	if counts := withRole(c.columns, countRole); len(counts) > 0 && only.role == valueRole {
		return picked, fmt.Errorf("column %s has values, but the counts in column %s are not numbers; mend those, or give %s for one observation a row",
			only, counts[0], c.opts.spell("as", "values"))
	}
	// pandas writes value_counts() with the values in the place of row names.
	if first := c.columns[0]; first.numeric && first.index != only.index && (first.name == "" || first.name == "index") {
		picked.rival = &first
	}
	return picked, nil
}

// A column of numbers may be mostly "-" or "unknown"; a column of text has more words than that.
const mostPlaceholders, leastAmongPlaceholders = 2, 10

func (c chooser) distinctWords(col column) int {
	words := map[string]bool{}
	for _, r := range c.body {
		if cell := r.cell(col.index); !isMissing(cell) && !isNumber(cell) {
			words[string(cell)] = true
		}
	}
	return len(words)
}

func inOrder(a, b column) []column {
	if a.index > b.index {
		a, b = b, a
	}
	return []column{a, b}
}

// candidates returns the numeric columns that do not just label the rows.
func (c chooser) candidates() []column {
	numeric := c.numeric()
	if only := c.columns[0]; len(c.columns) == 1 {
		if (only.role == labelRole || only.role == timeRole && c.opts.As == Path) && isIndex(only.numbers) {
			return nil
		}
		return c.columns
	}
	return slices.DeleteFunc(slices.Clone(numeric), func(col column) bool {
		switch {
		case col.role == labelRole:
			return len(numeric) > 1 || isIndex(col.numbers) || slices.ContainsFunc(c.columns, func(other column) bool { return other.index != col.index && other.name != "" })
		case c.opts.As == Path && col.role == timeRole:
			return slices.IsSorted(col.numbers)
		case len(numeric) == 1:
			return len(col.numbers) >= 10 && isIndex(col.numbers)
		case col.index != numeric[0].index:
			return false
		case col.name == "" && c.header != 0 && numeric[1].name != "":
			return isDistinct(col.numbers) || col.index == 0 && !c.from.isSheet
		case c.opts.As == Path || c.opts.As == Values:
			return isIndex(col.numbers) && col.role != valueRole && !c.from.alsoNumbers
		}
		// read.csv and readr call the row names X and ...1.
		return isIndex(col.numbers) && (col.name == "...1" || col.name == "X" && numeric[1].name == "x")
	})
}

func (c chooser) numeric() []column {
	return slices.DeleteFunc(slices.Clone(c.columns), func(col column) bool { return !col.numeric })
}

func without(columns []column, dropped column) []column {
	return slices.DeleteFunc(slices.Clone(columns), func(col column) bool { return col.index == dropped.index })
}

func withRole(columns []column, r role) []column {
	return slices.DeleteFunc(slices.Clone(columns), func(col column) bool { return col.role != r })
}

// namedPair finds a header such as "degree,frequency".
func namedPair(candidates []column) (choice, bool) {
	values, counts := withRole(candidates, valueRole), withRole(candidates, countRole)
	if len(values) != 1 || len(counts) != 1 {
		return choice{}, false
	}
	literal := len(candidates) == 2 && sameName(values[0].name, "value") && sameName(counts[0].name, "count")
	return choice{as: Counts, value: values[0], count: counts[0]}, literal || isDistinct(values[0].numbers)
}

// orderedPair puts the values first, unless the names say otherwise.
func orderedPair(first, second column) choice {
	switch {
	case first.role == second.role:
	case first.role == countRole || second.role == valueRole:
		return choice{as: Counts, value: second, count: first}
	case first.role == valueRole || second.role == countRole:
		return choice{as: Counts, value: first, count: second}
	}
	return choice{as: Counts, value: first, count: second, mayTurn: true}
}

func (c chooser) chooseCounts() (choice, error) {
	candidates := c.candidates()
	if len(candidates) < 2 {
		candidates = c.numeric()
	}
	if c.opts.Column == "" && c.opts.CountColumn == "" && len(candidates) == 2 {
		return orderedPair(candidates[0], candidates[1]), nil
	}
	if len(c.columns) < 2 {
		return choice{}, fmt.Errorf("values and counts need two columns, but there is one; for one observation a row give %s", c.opts.spell("as", "values"))
	}
	picked := choice{as: Counts}
	sides := []struct {
		into          *column
		option, given string
		role          role
	}{{&picked.count, "count_column", c.opts.CountColumn, countRole}, {&picked.value, "column", c.opts.Column, valueRole}}
	for _, side := range sides {
		if side.given != "" {
			var err error
			if *side.into, err = c.find(side.option, side.given); err != nil {
				return picked, err
			}
			candidates = without(candidates, *side.into)
		}
	}
	for _, side := range sides {
		if side.given != "" {
			continue
		}
		fitting := candidates
		if len(fitting) > 1 {
			fitting = withRole(candidates, side.role)
		}
		if len(fitting) != 1 {
			return picked, fmt.Errorf("it is not plain which columns hold the values and the counts; give %s and %s",
				c.opts.spell("column", "NAME"), c.opts.spell("count_column", "NAME"))
		}
		*side.into, candidates = fitting[0], without(candidates, fitting[0])
	}
	if picked.value.index == picked.count.index {
		return picked, fmt.Errorf("column %s cannot hold both the values and the counts", picked.value)
	}
	return picked, nil
}

// find takes a number as a position, or past the last column as a name such as 2020.
func (c chooser) find(option, given string) (column, error) {
	var names []string
	var exact, loose []column
	for _, col := range c.columns {
		if col.name == "" {
			continue
		}
		names = append(names, col.name)
		if col.name == given {
			exact = append(exact, col)
		}
		if sameName(col.name, given) {
			loose = append(loose, col)
		}
	}
	if len(exact) == 1 {
		loose = exact
	}
	position, err := strconv.Atoi(given)
	inRange := err == nil && position >= 1 && position <= len(c.columns)
	switch {
	case len(loose) > 1:
		return column{}, fmt.Errorf("the columns %s have the same name; give a number, as in %s",
			listColumns(loose), c.opts.spell(option, strconv.Itoa(loose[0].index+1)))
	case len(loose) == 1 && (!inRange || loose[0].index == position-1):
		return loose[0], nil
	case inRange:
		return c.columns[position-1], nil
	case err == nil:
		return column{}, fmt.Errorf("%s is out of range: there %s, counted from 1", c.opts.spell(option, given), areColumns(len(c.columns)))
	case len(names) == 0:
		return column{}, fmt.Errorf("there is no column %q, since there is no header; give a number, as in %s", given, c.opts.spell(option, "1"))
	}
	return column{}, fmt.Errorf("there is no column %q%s", given, spell.Hint(given, names))
}

func (c chooser) ambiguous(candidates []column) error {
	if len(candidates) == 0 {
		if len(c.numeric()) == 0 {
			return fmt.Errorf("no column is mostly numbers; name one with %s", c.opts.spell("column", "NAME"))
		}
		return fmt.Errorf("the only numbers are in column %s, which seems to label the rows; to read it, give %s",
			listColumns(c.numeric()), c.opts.spell("column", c.numeric()[0].handle()))
	}
	message := fmt.Sprintf("the columns %s hold numbers; choose one, as in %s",
		listColumns(candidates), c.opts.spell("column", candidates[len(candidates)-1].handle()))
	if c.opts.As == Auto {
		message += ", or give " + c.opts.spell("as", "counts") + " if they are values and their counts"
	}
	return errors.New(message + oneNumberHint(c.from, c.opts))
}

// oneNumberHint ends a message about columns that may be the halves of one number.
func oneNumberHint(from *origin, opts Options) string {
	switch {
	case !from.alsoNumbers:
		return ""
	case from.sep == commas:
		return "; if each line is one number, give " + opts.spell("decimal", "comma") + ", or " + opts.spell("decimal", "point") + " for thousands"
	}
	return "; if each line is one number, give " + opts.spell("separator", "none")
}
