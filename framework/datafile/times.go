package datafile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// eventTimes proposes the columns of dates, and the numbers that look like a clock.
func (c *chooser) eventTimes() (all []reading) {
	asked, columns := c.opts.As == Times, c.free()
	if c.given != nil {
		columns = []*column{c.given}
	}
	for _, col := range columns {
		r := reading{as: Times, value: col, evidence: c.ifAsked(Times)}
		named := hasWord(col.name, "time times timestamp timestamps ts t date datetime epoch year")
		switch {
		case col.holdsDates():
			if r.beside = c.restOfDate(col); asked {
				r.evidence = stated
			} else if c.given == nil && len(c.candidates) > 0 {
				continue
			}
		case asked && len(columns) == 1:
		case !col.numeric || len(col.numbers) == 0 || c.isRowNames(col):
			continue
		case asked && named:
			r.evidence = evident
		case asked && c.isCandidate[col] && !isIndex(col.numbers):
		case asked || c.given != nil || len(c.candidates) > 1 || !isClock(col, named):
			continue
		case c.isCandidate[col]:
			r.evidence, r.why = plausible, "column "+col.String()+" looks like the times of events"
		case len(c.candidates) > 0:
			continue
		}
		all = append(all, r)
	}
	return all
}

// isClock is true of numbers too even to be sizes, that are named as times and
// in order, or that lie where Unix times in seconds or milliseconds do.
func isClock(col *column, named bool) bool {
	least, most := slices.Min(col.numbers), slices.Max(col.numbers)
	unix := least >= 6e8 && most < 2.2e9 || least >= 6e11 && most < 2.2e12
	// Sizes crowd at their least. So may events, but hardly over a tenth of the time since 1970.
	sizes := most > 1.1*least && median(col.numbers)-least < (most-least)/4 || hasWord(col.name, "size bytes length amount revenue population")
	return len(col.numbers) >= 10 && col.spread() < leastSpread && (named && slices.IsSorted(col.numbers) || unix && most < 1.5*least && (named || !sizes) || holdsCompactDates(col))
}

func holdsCompactDates(col *column) bool {
	return len(col.cells) > 0 && !slices.ContainsFunc(col.cells, func(cell []byte) bool { _, ok := parseCompactDate(cell); return !ok })
}

// restOfDate returns the columns after col that go on with its date: the time of day, AM or PM, a zone.
func (c *chooser) restOfDate(col *column) (rest []*column) {
	text := col.cells[0]
	for _, next := range c.columns[col.index+1:] {
		if len(next.cells) == 0 || next.numeric && c.from.sep != spaces {
			break
		}
		if text = slices.Concat(text, []byte(" "), next.cells[0]); !isDate(text) {
			break
		}
		rest = append(rest, next)
	}
	return rest
}

// calendar is what the times of all groups have in common.
type calendar struct {
	dated, compact bool
	hasClock       bool
	origin         int64 // taken off each date, so that fractions of a second keep their digits
	started        bool
	against        [2]witness // a date that rules out each order of day and month
	ambiguous      witness
	decimals       int // the most in any time
	unsorted       bool
}

func newCalendar(col *column, opts Options) calendar {
	c := calendar{compact: holdsCompactDates(col)}
	c.dated = c.compact || !col.numeric
	if isSet(opts.Dates) {
		c.against[map[string]int{"dmy": monthFirst, "mdy": dayFirst}[opts.Dates]].line = -1
	}
	return c
}

// gaps gathers the times of events, and gives the gaps between them.
type gaps struct {
	*collector
	times   series    // with the day first
	swapped []float64 // with the month first, from the first date for which that matters
	text    []byte
}

func (g *gaps) add(r *row) error {
	if g.calendar.dated {
		return g.addDate(r)
	}
	x, present, err := g.number(r, g.value)
	if err != nil || !present {
		g.missing++
		return err
	}
	cell := r.cell(g.value.index)
	if mark := bytes.LastIndexAny(cell, ".,"); bytes.ContainsAny(cell, "eE") {
		g.calendar.decimals = math.MaxInt
	} else if mark >= 0 {
		g.calendar.decimals = max(g.calendar.decimals, len(cell)-1-mark)
	}
	g.times.add(x)
	return nil
}

func (g *gaps) addDate(r *row) error {
	if isMissing(r.cell(g.value.index)) {
		g.missing++
		return nil
	}
	g.text = append(g.text[:0], r.cell(g.value.index)...)
	for _, col := range g.beside {
		g.text = append(append(g.text, ' '), r.cell(col.index)...)
	}
	c, parse := &g.calendar, parseDate
	if c.compact {
		parse = parseCompactDate
	}
	d, ok := parse(g.text)
	if !ok {
		return fmt.Errorf("%s is not a date in a known form; write it like 2024-01-31 or 2024-01-31 09:30:00+01:00", quote(g.text))
	}
	for order, valid := range d.valid {
		if !valid && c.against[order].line == 0 {
			c.against[order] = witness{r.line, string(g.text)}
		}
		if other := c.against[1-order]; !valid && other.line < 0 {
			return fmt.Errorf("%s is not a date with %s", quote(g.text), g.opts.spellOwn("dates"))
		} else if !valid && other.line > 0 {
			return fmt.Errorf("%s has day and month in another order than %s above; write all dates one way", quote(g.text), quote([]byte(other.cell)))
		}
	}
	if !c.started {
		c.origin, c.started = d.seconds[dayFirst], true
	}
	for nanos, digits := d.nanos, 9; nanos > 0 && digits > c.decimals; nanos, digits = nanos/10, digits-1 {
		if nanos%10 != 0 {
			c.decimals = digits
		}
	}
	since := func(order int) float64 { return float64(d.seconds[order]-c.origin) + float64(d.nanos)/1e9 }
	if d.seconds[dayFirst] != d.seconds[monthFirst] && g.swapped == nil {
		g.swapped = append([]float64{}, g.times.values...)
		if c.ambiguous.line == 0 {
			c.ambiguous = witness{r.line, string(g.text)}
		}
	}
	if g.swapped != nil {
		g.swapped = append(g.swapped, since(monthFirst))
	}
	c.hasClock = c.hasClock || d.hasClock
	g.times.add(number{value: since(dayFirst)})
	return nil
}

func (g *gaps) size() int { return len(g.times.values) }

func (g *gaps) finish(decimal byte) (observations, error) {
	c, times := &g.calendar, g.times.under(decimal)
	switch {
	case c.ambiguous.line != 0 && c.against == [2]witness{}:
		return observations{}, placed{g.from.place(c.ambiguous.line), newDoubt(quote([]byte(c.ambiguous.cell))+" may have the day or the month first, and no other date tells",
			g.opts, func(o *Options) { o.Dates = "dmy" }, func(o *Options) { o.Dates = "mdy" })}
	case g.swapped != nil && c.against[dayFirst].line != 0:
		times = g.swapped
	}
	if len(times) < 2 {
		return observations{}, nil
	}
	c.unsorted = c.unsorted || !isMonotone(times)
	slices.Sort(times)
	const exactDecimals = 12
	scale := math.Pow10(min(c.decimals, exactDecimals))
	for i := range times[1:] {
		gap := times[i+1] - times[i]
		if c.dated && !c.hasClock {
			gap /= secondsADay
		} else if c.decimals <= exactDecimals && gap < 1<<53/scale { // so that 0.3 − 0.2 and 0.2 − 0.1 are one value
			gap = math.Round(gap*scale) / scale
		}
		times[i] = gap
	}
	times = times[:len(times)-1]
	counts := tally{limit: g.limit.rows}
	for _, gap := range times {
		counts.add(gap)
	}
	return observations{all: counts.sample(), order: times}, nil
}

// unit ends the description of the gaps.
func (c *calendar) unit() string {
	switch {
	case !c.dated:
		return ""
	case c.hasClock:
		return ", in seconds"
	}
	return ", in days"
}
