package datafile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// gatherer turns the rows of one group into observations.
type gatherer interface {
	add(r *row) error
	size() int // of what it keeps, to hold against the limit
	finish(decimal byte) (observations, error)
}

// observations are numbers as the file writes them.
type observations struct {
	all, censored framework.Sample
	order         []float64 // nil where there is none
}

// collector reads every row by one reading.
type collector struct {
	*chooser
	reading
	source   *origin
	limit    limits
	notation notation
	row      row
	above    int // rows still to come before the data

	only   gatherer
	groups map[string]gatherer
	kept   int
	late   []*column // empty in the head; numbers further down would raise doubt
	levels []*levels

	blank, comments, missing, totals int

	// Of values and counts.
	sum, largest  float64 // of what a totals row would add up
	added         int
	mayHaveTotal  bool
	doubtfulTotal int // line of the last row, if it may be a total
	valueless     float64
	counted       int64
	fractions     map[byte]witness // a count that is not whole if the key is the decimal mark
	whole         float64          // what shares add up to

	// Of the other layouts.
	edges, loops, notAvailable int64
	calendar                   calendar
	bins                       map[span]*bin
	uppers                     map[float64]float64 // by lower edge
	hasRanges                  bool
}

func newCollector(ch *chooser, chosen reading, source *origin, limit limits) *collector {
	c := &collector{
		chooser: ch, reading: chosen, source: source, limit: limit, notation: newNotation(ch.opts), above: len(ch.head.rows) - len(ch.body),
		groups: map[string]gatherer{}, fractions: map[byte]witness{}, bins: map[span]*bin{},
	}
	c.mayHaveTotal = countFunc(c.body, func(r row) bool { return slices.ContainsFunc(r.cells, isTotalLabel) }) <= 1
	if c.as == Times {
		c.calendar = newCalendar(c.value, c.opts)
	}
	if c.opts.Total != nil && c.count != nil {
		if c.whole = wholeOf(c.count.numbers); c.by != nil {
			c.whole = 0
		}
	}
	if c.given == nil && (c.as == Values || c.as == Path) {
		c.late = where(c.free(), func(col *column) bool {
			return len(col.cells) == 0 && col.name != "" && col.role != labelRole && col != c.value
		})
	}
	if c.levels = c.likelyGroups(); c.by == nil {
		c.only = c.newGatherer()
	}
	return c
}

func (c *collector) newGatherer() gatherer {
	switch c.as {
	case Path:
		return &trajectory{collector: c}
	case Items:
		return &frequencies{collector: c}
	case Edges:
		return &degrees{collector: c}
	case Times:
		return &gaps{collector: c}
	case Bins:
		return &binCounts{collector: c, counts: map[binCount]int64{}, parsed: map[string]*bin{}}
	case Auto, Values, Counts:
	}
	return newSizes(c)
}

func (c *collector) collect(source rowSource) (_ result, err error) {
	plain, isText := source.(*text)
	values, isValues := c.only.(*sizes)
	shortcut := isText && isValues && c.as == Values && len(c.columns) == 1 && c.opts.Tail != "left"
	for {
		if shortcut && c.above == 0 {
			values.keepsOrder(len(plain.lines.unread) / len("1\n"))
			before := values.size()
			if taken, largest := plain.lines.tallyWhole(&values.plain, values.order); taken > 0 {
				c.notation.observeBare(float64(largest))
				c.kept += values.size() - before
			}
		}
		if c.kept > c.limit.rows {
			return result{}, c.tooMany()
		}
		if c.row, err = source.next(); errors.Is(err, io.EOF) {
			return c.finish()
		} else if err != nil {
			return result{}, err
		}
		if err := c.take(&c.row); err != nil {
			return result{}, placed{c.from.place(c.row.line), err}
		}
	}
}

func (c *collector) take(r *row) error {
	switch {
	case r.comment != nil:
		c.comments++
		return c.checkComment(r)
	case r.width() == 0:
		c.blank++
		if s, ok := c.only.(*sizes); ok && s.position > 0 {
			s.position++ // an empty count must not shift the values below it
		}
		return nil
	case c.above > 0:
		c.above--
		return nil
	}
	if len(r.cells) != len(c.columns) {
		if err := c.checkWidth(r); err != nil {
			return err
		}
	}
	if err := c.checkLate(r); err != nil {
		return err
	}
	for _, l := range c.levels {
		l.observe(r)
	}
	g := c.only
	if g == nil {
		name := composed(r.cell(c.by.index))
		if g = c.groups[string(name)]; g == nil && len(c.groups) == c.limit.groups {
			return fmt.Errorf("there are more than %d groups, which is the limit; give %s a column with fewer names", c.limit.groups, c.opts.spellOwn("by"))
		} else if g == nil {
			g = c.newGatherer()
			c.groups[string(name)] = g
		}
	}
	before := g.size()
	err := g.add(r)
	c.kept += g.size() - before
	return err
}

func (c *collector) tooMany() error {
	unit, cure := "distinct values", "round the values, or read a part of the file"
	if other, ok := map[Layout]string{Path: "states", Items: "distinct labels", Edges: "nodes", Times: "times", Bins: "bins"}[c.as]; ok {
		unit, cure = other, "read a part of the file"
	}
	return fmt.Errorf("there are more than %d %s, which is the limit; %s", c.limit.rows, unit, cure)
}

func (c *collector) finish() (result, error) {
	if c.doubtfulTotal != 0 {
		return result{}, placed{c.from.place(c.doubtfulTotal),
			errors.New("this last row looks like a total, but is not the sum of those above; remove it, or rename it if it is an observation")}
	}
	decimal, err := c.notation.settle(c.from)
	if err != nil {
		return result{}, err
	}
	if w := c.fractions[decimal]; w.line != 0 {
		err := c.notACount([]byte(w.cell))
		if c.notation.decimal == 0 && !isWeight(c.count.name) && wholeOf(c.count.numbers) == 0 {
			d := newDoubt(err.Error(), c.opts, func(o *Options) { o.Decimal = markName(otherMark(decimal)) })
			d.condition, err = "if its "+markName(decimal)+" groups thousands", d
		}
		return result{}, placed{c.from.place(w.line), err}
	}
	data := Data{As: c.as}
	var all observations
	if c.only != nil {
		all, err = c.only.finish(decimal)
	} else {
		all, data.Groups, err = c.finishGroups(decimal)
	}
	switch {
	case err != nil:
	case c.as == Path && len(all.order) > 0:
		data.Path = all.order
	case len(all.all.Values) == 0:
		err = fmt.Errorf("there are no observations in column %s", c.value)
	default:
		if err = c.opts.checkCap(all.all); err == nil {
			data.Sample, err = c.sample(all)
		}
	}
	if err != nil {
		return result{}, err
	}
	data.Warnings = c.warnings(data)
	data.Notes = c.notes(data, decimal)
	summary := c.summary()
	if remark := c.notation.remark(decimal); remark != "" {
		summary += ", with " + remark
	}
	return result{data, summary, c.source.partial}, nil
}

// sample says what the observations mean. It may change their slices.
func (c *collector) sample(o observations) (framework.Sample, error) {
	s := o.all
	if len(o.order) <= c.limit.series && !isMonotone(o.order) {
		s.Series = o.order
	}
	if len(o.censored.Values) > 0 {
		s.Incomplete = &framework.Incomplete{Censored: make([]int64, len(s.Values))}
		for i, x := range o.censored.Values {
			at, _ := slices.BinarySearch(s.Values, x)
			s.Incomplete.Censored[at] = o.censored.Counts[i]
		}
	}
	if c.as == Bins {
		s.Incomplete = &framework.Incomplete{}
		for _, lower := range s.Values {
			s.Incomplete.Upper = append(s.Incomplete.Upper, c.uppers[lower])
		}
	}
	return c.opts.interpret(s)
}
