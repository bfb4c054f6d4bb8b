package datafile

import (
	"bytes"
	"fmt"
)

// checkComment keeps a row such as "#hashtag,120" from being dropped as a comment.
func (c *collector) checkComment(r row) error {
	if len(c.columns) < 2 || c.columns[0].numeric || r.line < c.header || r.comment[0] != '#' || bytes.HasPrefix(r.comment, []byte("# ")) {
		return nil
	}
	if cells, _ := c.from.sep.split(nil, r.comment); len(cells) == len(c.columns) && isNumber(cells[c.value.index]) {
		return fmt.Errorf("%s may be a row or a comment; put its first cell in quotes to keep it, or a space after the # to skip it", quote(r.comment))
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (c *collector) checkWidth(r row) error {
	width := len(c.columns)
	if len(r.cells) == width || c.from.isSheet {
		return nil
	}
	short := len(r.cells) <= max(c.value.index, c.count.index) || len(r.cells) < width && (c.from.sep == spaces || c.header == 0)
	if !short && r.width() <= width || r.width() == 1 && isMissing(r.cells[0]) {
		return nil
	}
	cure := "fill a gap with NA, or start the line with # to skip it"
	if !short {
		cure = "put quotes around a cell with a " + c.from.sep.String() + " in it, or start the line with # to skip it"
	}
	return fmt.Errorf("%s has %s, but there %s; %s%s", quote(bytes.Join(r.cells, []byte{byte(c.from.sep)})),
		plural(len(r.cells), "cell"), areColumns(width), cure, oneNumberHint(c.from, c.opts))
}

func (c *collector) checkDate(r row, value number) error {
	if c.from.dates == nil || !value.bare || value.value < firstDay || value.value > lastDay {
		return nil
	}
	if text, isDate := c.from.dates.shown(r.line, c.value.index); isDate {
		return fmt.Errorf("column %s has the date %s, stored as %.0f; type the number again, or format the cell as a number if that is its value",
			c.value, quote([]byte(text)), value.value)
	}
	return nil
}

// checkLate stops at a number in a column that was passed over for being empty in the head.
func (c *collector) checkLate(r row) error {
	for _, col := range c.late {
		if isNumber(r.cell(col.index)) {
			return c.ambiguous(inOrder(c.value, col))
		}
	}
	return nil
}

func (c *collector) stray(r row, col column) error {
	where, cure := "", "mend it, write NA, or start the line with # to skip it"
	if len(c.columns) > 1 {
		where = " in column " + col.String()
	}
	if c.header == 0 && len(c.body) > 0 && r.line == c.body[0].line && c.opts.Header != "no" {
		cure = "mend it, or give " + c.opts.spell("header", "yes") + " if this is the header"
	}
	return fmt.Errorf("%s%s is not a number; %s", quote(r.cell(col.index)), where, cure)
}

func (c *collector) negative(r row) error {
	cure := "remove it, or write NA"
	if c.opts.Flags {
		cure += "; for the states of a trajectory give " + c.opts.spell("as", "path")
	}
	return fmt.Errorf("%s is negative, and a size cannot be; %s", quote(r.cell(c.value.index)), cure)
}

// checkShape holds the choice of columns against the whole file.
func (c *collector) checkShape(decimal byte) error {
	if c.rival != nil {
		values, counts, pair := c.rivals[0], c.rivals[1], []column{*c.rival, c.value}
		if c.opts.Column != "" {
			values, counts, pair = counts, values, []column{c.value, *c.rival}
		}
		if s := shapeOf(values, counts); s.isHistogram() || s.mayBeHistogram() && c.value.role != valueRole {
			return fmt.Errorf("the columns %s look like values and their counts; give %s if they are, or %s for one observation a row",
				listColumns(pair), c.opts.spell("as", "counts"), c.opts.spell("as", "values"))
		}
	}
	pairs, ok := c.parts.all.exact.(*countStore)
	guessed := !c.opts.wantsCounts()
	if !ok || !guessed && !c.mayTurn {
		return nil
	}
	values, counts := pairs.columns(decimal)
	switch s := shapeOf(values, counts); {
	case guessed && (s.running && (s.isHistogram() || c.count.role == countRole) || isCumulative(c.count.name)):
		return fmt.Errorf("column %s looks like a running total; write how often each value occurs, or give %s if it says that already",
			c.count, c.opts.spell("as", "counts"))
	case s.isHistogram():
	case c.mayTurn && !isDistinct(values) && shapeOf(counts, values).isHistogram(): // as from uniq -c
		c.value, c.count = c.count, c.value
		pairs.turn()
	case c.byShape:
		return c.ambiguous(c.candidates())
	}
	return nil
}
