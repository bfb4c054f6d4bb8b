package datafile

import (
	"fmt"
	"math"
)

// sizes gathers values, one a row or with their counts.
type sizes struct {
	*collector
	plain    tally               // of the rows that the decimal mark cannot change, and that are not censored
	others   map[sizeKind]*tally // those in doubt have at most 10^6 distinct values each
	distinct int                 // in others
	order    *order              // nil unless it is kept
	position float64             // of the row, where a file holds only counts
	oneTwo   bool                // the marks are 1 for censored and 2 for exact
}

type sizeKind struct {
	valueDoubt, countDoubt byte
	censored               bool
}

func newSizes(c *collector) *sizes {
	s := &sizes{collector: c, plain: tally{limit: c.limit.rows}, others: map[sizeKind]*tally{}}
	if c.as == Values {
		s.order = &order{}
	}
	// Under the option observed a 1 is otherwise exact, so the name must speak for R's coding too.
	if s.oneTwo = c.marked != nil && holdsOneTwo(c.marked) && (c.opts.Censored != "" || isEventMark(c.marked.name)); s.oneTwo {
		c.remark("in column " + c.marked.String() + " 1 is read as censored and 2 as exact, as in R's package survival; if it is the reverse, write 0 and 1")
	}
	return s
}

func (s *sizes) add(r *row) error {
	if s.isTotalOfCounts(r) {
		return nil
	}
	value, present, err := s.valueIn(r)
	if err != nil {
		return err
	}
	count, counted, err := s.countIn(r)
	if err != nil {
		return err
	}
	if !present || !counted {
		s.skipMissing(count)
		return nil
	}
	if value.value < 0 && !isSet(s.opts.Tail) && s.opts.base() == 0 {
		return s.negative(r)
	}
	summed := value
	if s.count != nil {
		summed = count
	}
	if len(s.columns) > 1 && s.isTotal(r, summed.under(s.notation.likely())) {
		return nil
	}
	if s.opts.base() == 0 {
		value.value = s.opts.onSide(value.value)
	}
	kind := sizeKind{valueDoubt: value.doubt, countDoubt: count.doubt}
	if kind.censored, err = s.isCensored(r); err != nil || count.value == 0 {
		return err
	}
	s.keep(kind, value, int64(count.value))
	return nil
}

func (s *sizes) valueIn(r *row) (number, bool, error) {
	if s.opts.First == nil {
		return s.number(r, s.value)
	}
	s.position++
	return number{value: *s.opts.First + s.position - 1}, true, nil
}

func (s *sizes) keep(kind sizeKind, value number, count int64) {
	if s.keepsOrder(1) {
		s.order.add(value)
	}
	if kind == (sizeKind{}) {
		s.plain.addMany(value.value, count)
		return
	}
	into := s.others[kind]
	if into == nil {
		into = &tally{limit: s.limit.rows}
		s.others[kind] = into
	}
	before := into.distinct
	into.addMany(value.value, count)
	s.distinct += into.distinct - before
}

// keepsOrder gives up the order once there is too much of it, and
// otherwise prepares for at most so many more observations.
func (s *sizes) keepsOrder(coming int) bool {
	if s.order == nil {
		return false
	}
	if n := s.order.len(); n > s.limit.series {
		s.order = nil
	} else if n+coming >= leastBatch && s.by == nil {
		s.order.reserve(s.limit.series + s.limit.line)
	}
	return s.order != nil
}

func (s *sizes) isCensored(r *row) (bool, error) {
	if s.marked == nil {
		return false, nil
	}
	cell := r.cell(s.marked.index)
	if s.oneTwo {
		if x, ok := parseNumber(cell); ok && (x.under(x.doubt) == 1 || x.under(x.doubt) == 2) {
			return x.under(x.doubt) == 1, nil
		}
	} else if set, ok := parseFlag(cell); ok {
		return set == (s.opts.Censored != ""), nil
	} else if censored, ok := parseOutcome(cell); ok {
		return censored, nil
	}
	return false, fmt.Errorf("%s in column %s does not say whether the value is censored; write 1 or 0, true or false, or censored or observed", quote(cell), s.marked)
}

func (s *sizes) size() int { return s.plain.distinct + s.distinct }

func (s *sizes) finish(decimal byte) (observations, error) {
	o := observations{all: s.plain.sample()}
	for kind, t := range s.others {
		part := t.sample()
		for i, digits := range part.Values {
			part.Values[i], part.Counts[i] = number{value: digits, doubt: kind.valueDoubt}.under(decimal), countUnder(part.Counts[i], kind.countDoubt, decimal)
		}
		if o.all = merge(o.all, part); kind.censored {
			o.censored = merge(o.censored, part)
		}
		if t.distinct > t.limit {
			return o, s.tooMany()
		}
	}
	if s.plain.distinct > s.limit.rows {
		return o, s.tooMany()
	}
	if s.order != nil {
		o.order = s.order.under(decimal)
	}
	return o, nil
}

func countUnder(digits int64, doubt, decimal byte) int64 {
	if doubt == decimal {
		return digits / 1000
	}
	return digits
}

// countIn returns the count of a row, which is 1 where there is no column of counts.
func (c *collector) countIn(r *row) (count number, present bool, err error) {
	if c.count == nil {
		return number{value: 1}, true, nil
	}
	if count, present, err = c.number(r, c.count); err != nil || !present {
		return number{}, false, err
	}
	if c.opts.Total != nil {
		if count, err = c.countOfShare(count, r); err != nil {
			return count, false, err
		}
	}
	if count.value < 0 || count.value != math.Trunc(count.value) || count.value >= 1<<53 {
		return count, false, c.notACount(r.cell(c.count.index))
	}
	if count.doubt != 0 && math.Mod(count.value, 1000) != 0 {
		// A count has no fraction, so its comma groups thousands. Its point may be a slip.
		if count.doubt == ',' && c.notation.decimal == 0 {
			err = c.notation.observe(number{needs: '.'}, r, c.count.index)
		} else if c.fractions[count.doubt].line == 0 {
			c.fractions[count.doubt] = witness{r.line, string(r.cell(c.count.index))}
		}
	}
	if c.counted += int64(count.value); c.counted < 0 {
		err = fmt.Errorf("the counts in column %s add up to more than 2^63", c.count)
	}
	return count, true, err
}

func (c *collector) countOfShare(share number, r *row) (number, error) {
	if c.whole == 0 {
		return share, fmt.Errorf("the numbers in column %s add up to neither 1 nor 100, so they are not shares; leave out %s", c.count, c.opts.spellOwn("total"))
	}
	count := number{value: math.Round(share.under(share.doubt) / c.whole * *c.opts.Total)}
	if count.value == 0 && share.value > 0 {
		return count, fmt.Errorf("the share %s is less than one observation with %s; give the size of the whole sample", quote(r.cell(c.count.index)), c.opts.spellOwn("total"))
	}
	return count, nil
}

func (c *collector) notACount(cell []byte) error {
	switch {
	case isWeight(c.count.name):
		problem := "survey weights, as in column " + c.count.String() + ", are not counts, and no estimator here uses them"
		if c.opts.CountColumn != "" {
			return fmt.Errorf("%s; leave out %s", problem, c.opts.spellOwn("count_column"))
		}
		return newDoubt(problem, c.opts, func(o *Options) { o.As, o.Column = Values, c.handle(c.value) })
	case isCumulative(c.count.name):
		return cumulativeError(c.count)
	case c.opts.Total == nil && wholeOf(c.count.numbers) != 0:
		return c.shares(c.count)
	}
	return fmt.Errorf("the count %s is not a whole number from 0 to 2^53; write how often each value occurs, since weights and densities are not counts", cell)
}
