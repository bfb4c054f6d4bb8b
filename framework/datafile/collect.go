package datafile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// collector reads the chosen columns of every row.
type collector struct {
	chooser
	choice
	notation     notation
	parts        parts
	by, censored *column
	limit        int
	oneRow       bool // the file is a single row of observations

	blank, comments, missing, totals int
	rivals                           [2][]float64 // the rival column and the chosen one
	sum, largest                     float64      // of what a totals row would add up
	valueless                        float64      // observations counted in rows without a value
	added                            int
	doubtfulTotal                    int // line of the last row, if it may be a total
}

func readTable(source rowSource, opts Options, limit limits) (Data, error) {
	h, err := readHead(source)
	if err != nil {
		return Data{}, err
	}
	c := collector{
		chooser:  chooser{from: source.describe(), opts: opts},
		notation: newNotation(opts), limit: limit.rows, blank: h.blank, comments: h.unkept,
	}
	c.oneRow = opts.Column == "" && !opts.wantsCounts() && h.standUp()
	if c.table, err = findTable(h, c.from, opts); err != nil {
		return Data{}, err
	}
	for _, aside := range []struct {
		into          **column
		option, given string
	}{{&c.by, "by", opts.By}, {&c.censored, "censored", opts.Censored}} {
		if aside.given != "" {
			col, err := c.find(aside.option, aside.given)
			if err != nil {
				return Data{}, err
			}
			*aside.into = &col
			c.columns[col.index].numeric, c.columns[col.index].role = false, labelRole
		}
	}
	if c.choice, err = c.choose(); err != nil {
		return Data{}, err
	}
	c.parts = parts{as: c.as, all: part{exact: newStore(c.as)}, groups: map[string]*part{}}
	for _, r := range slices.Concat(c.body, h.comments) {
		if err := c.take(r); err != nil {
			return Data{}, err
		}
	}
	if err := c.takeRest(source); err != nil {
		return Data{}, err
	}
	return c.finish()
}

func (c *collector) takeRest(source rowSource) error {
	plain, isText := source.(*text)
	values, isValues := c.parts.all.exact.(*valueStore)
	shortcut := isText && isValues && len(c.columns) == 1
	for {
		if shortcut && len(c.parts.all.order.values) > mostSeries {
			if taken, largest := plain.lines.tallyWhole(values.sure); taken > 0 {
				c.notation.observeBare(float64(largest))
			}
		}
		r, err := source.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = c.take(r)
		}
		if err != nil {
			return err
		}
	}
}

func (c *collector) take(r row) error {
	var err error
	switch {
	case r.comment != nil:
		c.comments++
		err = c.checkComment(r)
	case r.width() == 0:
		c.blank++
	default:
		err = c.takeCells(r)
	}
	if err != nil {
		return placed{c.from.place(r.line), err}
	}
	if c.parts.all.exact.size() > c.limit {
		return fmt.Errorf("there are more than %d %s, which is the limit; round the values, or read a part of the file", c.limit, c.parts.all.exact.unit())
	}
	return nil
}

func (c *collector) takeCells(r row) error {
	if err := c.checkWidth(r); err != nil {
		return err
	}
	if err := c.checkLate(r); err != nil {
		return err
	}
	if c.as == Counts && isTotalLabel(r.cell(c.value.index)) {
		if total, ok := parseNumber(r.cell(c.count.index)); ok && total.under(c.likelyDecimal()) == c.sum {
			c.totals++
			return nil
		}
	}
	value, present, err := c.number(r, c.value)
	if err != nil {
		return err
	}
	if err := c.checkDate(r, value); err != nil {
		return err
	}
	count, summed := number{value: 1}, value
	if c.as == Counts {
		var counted bool
		if count, counted, err = c.countIn(r); err != nil {
			return err
		}
		if !present {
			c.valueless += count.under(c.likelyDecimal())
		}
		present, summed = present && counted, count
	}
	if !present {
		c.missing++
		return nil
	}
	if value.value < 0 && c.as != Path && !c.opts.signed() && c.opts.base() == 0 {
		return c.negative(r)
	}
	if len(c.columns) > 1 && c.as != Path && c.isTotal(r, summed.under(c.likelyDecimal())) {
		c.totals++
		return nil
	}
	if c.rival != nil && len(c.rivals[0]) <= mostShapeRows {
		if x, ok := parseNumber(r.cell(c.rival.index)); ok {
			c.rivals[0] = append(c.rivals[0], x.under(c.likelyDecimal()))
			c.rivals[1] = append(c.rivals[1], value.under(c.likelyDecimal()))
		}
	}
	if c.byShape && c.parts.all.exact.size() > mostShapeRows {
		return c.ambiguous(c.candidates())
	}
	return c.keep(r, value, count)
}

func (c *collector) likelyDecimal() byte {
	if c.notation.decimal == 0 {
		return '.'
	}
	return c.notation.decimal
}

func (c *collector) number(r row, col column) (x number, present bool, err error) {
	cell := r.cell(col.index)
	x, ok := parseNumber(cell)
	switch {
	case !ok && isMissing(cell):
		return x, false, nil
	case !ok:
		return x, false, c.stray(r, col)
	case math.IsInf(x.value, 0):
		return x, false, fmt.Errorf("%s is beyond the largest number that can be held, about 1.8e308", quote(cell))
	case c.from.isSheet && x.needs == '.':
		// A stored number tells nothing of how the texts beside it are written.
		if stored, err := strconv.ParseFloat(string(cell), 64); err == nil {
			return number{value: stored}, true, nil
		}
	}
	if x.bare && col.index != c.value.index {
		return x, true, nil // counts are whole under any mark, so they tell nothing of the values
	}
	return x, true, c.notation.observe(x, r, col.index)
}

func (c *collector) countIn(r row) (number, bool, error) {
	count, present, err := c.number(r, c.count)
	if err == nil && count.doubt == ',' && math.Mod(count.value, 1000) != 0 && !c.byShape {
		// A count has no fraction, so its comma groups thousands.
		err = c.notation.observe(number{needs: '.'}, r, c.count.index)
	}
	return count, present, err
}

// isTotal is true of a row that is labelled as a total and is the sum of those above.
func (c *collector) isTotal(r row, x float64) bool {
	labelled := c.added >= 2 && x > c.largest && slices.ContainsFunc(r.cells, isTotalLabel)
	if labelled && math.Abs(x-c.sum) <= 1e-9*x {
		return true
	}
	if c.doubtfulTotal = 0; labelled {
		c.doubtfulTotal = r.line
	}
	c.sum, c.largest = c.sum+x, max(c.largest, x)
	c.added++
	return false
}

func (c *collector) finish() (Data, error) {
	if c.doubtfulTotal != 0 {
		return Data{}, placed{c.from.place(c.doubtfulTotal),
			errors.New("this last row looks like a total, but is not the sum of those above; remove it, or rename it if it is an observation")}
	}
	decimal, err := c.notation.settle(c.from)
	if err != nil {
		return Data{}, err
	}
	if err := c.checkShape(decimal); err != nil {
		return Data{}, err
	}
	data, line, err := c.parts.finish(c.opts, decimal)
	switch {
	case err != nil && line > 0:
		return Data{}, placed{c.from.place(line), fmt.Errorf("%w; for one observation a row give %s and %s",
			err, c.opts.spell("as", "values"), c.opts.spell("column", "NAME"))}
	case err != nil:
		return Data{}, err
	case len(data.Path)+len(data.Sample.Values) == 0:
		return Data{}, fmt.Errorf("there are no observations in column %s", c.value)
	}
	data.Notes = c.notes(data, decimal)
	return data, nil
}
