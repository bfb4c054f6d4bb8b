package datafile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// number reads a cell of a column of numbers.
func (c *collector) number(r *row, col *column) (x number, present bool, err error) {
	cell := r.cell(col.index)
	x, ok := parseNumber(cell)
	switch kind := r.kind(col.index); {
	case !ok && isMissing(cell):
		return x, false, nil
	case !ok, kind == uncomputedCell:
		return x, false, c.stray(r, col)
	case math.IsInf(x.value, 0):
		return x, false, fmt.Errorf("%s is beyond the largest number that can be held, about 1.8e308", quote(cell))
	case kind == numberCell:
		if col == c.value {
			c.notation.observeStored(x, r, col.index)
		}
		return number{value: x.under('.')}, true, nil
	case x.bare && col != c.value:
		return x, true, nil // counts are whole under any mark, so they tell nothing of the values
	}
	return x, true, c.notation.observe(x, r, col.index)
}

// checkKinds refuses the cells of a sheet that cannot even be labels.
func (c *collector) checkKinds(r *row, columns ...*column) error {
	for _, col := range columns {
		if kind := r.kind(col.index); kind == uncomputedCell || kind == errorCell {
			return c.stray(r, col)
		}
	}
	return nil
}

func (c *collector) stray(r *row, col *column) error {
	cell, name := quote(r.cell(col.index)), "column "+col.String()
	if c.from.isSheet {
		name = "cell " + cellName(col.index, r.line)
	}
	switch r.kind(col.index) {
	case uncomputedCell:
		return fmt.Errorf("%s has a formula that was never computed; open the workbook in a spreadsheet, recalculate and save it, or paste the values over the formulas", name)
	case dateCell:
		return fmt.Errorf("%s has the date %s; type the number again, or format the cell as a number if that is its value", name, cell)
	case errorCell:
		return fmt.Errorf("%s has the error %s; mend its formula, or clear it", name, cell)
	case booleanCell:
		return fmt.Errorf("%s has %s, which is not a number; mend it, or clear it", name, cell)
	case textCell, numberCell:
	}
	where, cure := "", "mend it, write NA, or start the line with # to skip it"
	if len(c.columns) > 1 {
		where = " in " + name
	}
	switch isFirst := !c.hasNames() && c.from.names == nil && len(c.body) > 0 && r.line == c.body[0].line; {
	case isFirst && c.opts.Header != "no" && len(col.numbers) > 0:
		cure = "mend it, or give " + c.opts.spell("header", "yes") + " if this is the header"
	case len(col.numbers) == 0 && (col.numeric || hidesNumbers(col)):
		cure = "write the numbers without units or currency signs"
	case c.from.typed:
		cure = "mend it, or leave it empty"
	}
	return fmt.Errorf("%s%s is not a number; %s", cell, where, cure)
}

// checkComment keeps a row such as "#hashtag,120" from being dropped as a comment.
func (c *collector) checkComment(r *row) error {
	if len(c.columns) < 2 || c.columns[0].numeric || r.line < c.header || isSet(c.opts.Comments) || !isTag(r.comment) || c.from.typed {
		return nil
	}
	if cells, _ := c.from.sep.split(nil, r.comment); len(cells) == len(c.columns) && (isNumber(cells[c.value.index]) || c.as == Edges && c.above == 0 && c.edges > 0) {
		return newDoubt(quote(r.comment)+" may be a row or a comment", c.opts, func(o *Options) { o.Comments = "no" }, func(o *Options) { o.Comments = "yes" })
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (c *collector) checkWidth(r *row) error {
	if c.from.typed {
		return nil
	}
	width, needed := len(c.columns), 0
	for _, col := range slices.Concat([]*column{c.value, c.count, c.by, c.marked}, c.beside) {
		if col != nil {
			needed = max(needed, col.index+1)
		}
	}
	if c.as == Edges && (c.from.graph.format != "" || c.value.numeric && c.from.sep == spaces) && len(r.cells) >= needed {
		return nil
	}
	short := len(r.cells) < needed || len(r.cells) < width && (c.from.sep == spaces || c.header == 0)
	if !short && r.width() <= width || r.width() == 1 && isMissing(r.cells[0]) {
		return nil
	}
	cure := "fill a gap with NA, or start the line with # to skip it"
	if !short {
		cure = "put quotes around a cell with a " + c.from.sep.String() + " in it, or start the line with # to skip it"
	}
	d := &doubt{
		problem:   fmt.Sprintf("%s has %s, but there %s; %s", quote(bytes.Join(r.cells, []byte{byte(c.from.sep)})), plural(len(r.cells), "cell"), areColumns(width), cure),
		condition: "if each line is one number",
	}
	if !c.byShape {
		d.alternatives = c.asOneNumber()
	}
	return d
}

// checkLate stops at a number in a column that was passed over for being empty in the head.
func (c *collector) checkLate(r *row) error {
	for _, col := range c.late {
		if isNumber(r.cell(col.index)) {
			return newDoubt("the columns "+listColumns([]*column{c.value, col})+" hold numbers", c.opts,
				func(o *Options) { o.Column = c.handle(col) }, func(o *Options) { o.Column = c.handle(c.value) })
		}
	}
	return nil
}

func (c *collector) skipMissing(count number) {
	if c.missing++; c.count != nil {
		c.valueless += count.under(c.notation.likely())
	}
}

// isTotalOfCounts is true of a row such as "Total,120" that has the sum of the counts above.
func (c *collector) isTotalOfCounts(r *row) bool {
	if c.count == nil || !isTotalLabel(r.cell(c.value.index)) {
		return false
	}
	total, ok := parseNumber(r.cell(c.count.index))
	if ok = ok && (total.under(c.notation.likely()) == c.sum || c.opts.Total != nil); ok {
		c.totals++
	}
	return ok
}

// isTotal is true of a row that is labelled as a total and is the sum of those above.
func (c *collector) isTotal(r *row, x float64) bool {
	labelled := c.mayHaveTotal && c.added >= 2 && x > c.largest && slices.ContainsFunc(r.cells, isTotalLabel)
	if labelled && math.Abs(x-c.sum) <= 1e-9*x {
		c.totals++
		return true
	}
	if c.doubtfulTotal = 0; labelled && c.by == nil {
		c.doubtfulTotal = r.line
	}
	c.sum, c.largest = c.sum+x, max(c.largest, x)
	c.added++
	return false
}

// remark adds a note on what was decided, once for all groups.
func (c *collector) remark(text string) {
	if !slices.Contains(c.source.remarks, text) {
		c.source.remarks = append(slices.Clip(c.source.remarks), text)
	}
}
