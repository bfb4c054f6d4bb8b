package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// bin is the interval [lower, upper) that a span stands for.
type bin struct {
	span
	witness
	lower, upper float64
	filled       bool
}

// binCounts counts the observations in each bin. The bins themselves are the
// collector's, since all groups share them.
type binCounts struct {
	*collector
	counts map[binCount]int64
	parsed map[string]*bin
}

type binCount struct {
	bin   *bin
	doubt byte // of the count
}

func (b *binCounts) add(r *row) error {
	if b.isTotalOfCounts(r) {
		return nil
	}
	count, counted, err := b.countIn(r)
	if err != nil {
		return err
	}
	if !counted || isMissing(r.cell(b.value.index)) {
		b.skipMissing(count)
		return nil
	}
	found := b.parsed[string(r.cell(b.value.index))]
	if found == nil || b.beside != nil {
		if found, err = b.binIn(r); err != nil {
			return err
		}
		b.parsed[string(r.cell(b.value.index))] = found
	}
	found.filled = found.filled || count.value > 0
	b.sum += count.under(b.notation.likely())
	b.counts[binCount{found, count.doubt}] += int64(count.value)
	return nil
}

func (b *binCounts) binIn(r *row) (*bin, error) {
	cell := r.cell(b.value.index)
	s, ok := parseSpan(cell)
	if !ok || math.IsInf(s.high.value, 0) {
		return nil, fmt.Errorf("%s is not a bin; write it like 10-19, [10, 20) or 1000+, or start the line with # to skip it", quote(cell))
	}
	var err error
	if s.kind == single {
		s.low, _, err = b.number(r, b.value)
		s.high = s.low
	} else {
		err = cmp.Or(b.notation.observe(s.low, r, b.value.index), b.notation.observe(s.high, r, b.value.index))
	}
	if b.beside != nil && err == nil {
		if upper := r.cell(b.beside[0].index); isMissing(upper) || resemblesNumber(upper) && upper[len(upper)-1]|0x20 == 'f' { // Inf
			s.kind = atLeast
		} else {
			s.high, _, err = b.number(r, b.beside[0])
			s.kind = between
		}
	}
	s.low.needs, s.low.bare, s.high.needs, s.high.bare = 0, false, 0, false // 1 and 1.0 are one edge
	if b.bins[s] == nil {
		b.bins[s] = &bin{span: s, witness: witness{r.line, string(cell)}}
	}
	if len(b.bins) > b.limit.bins {
		err = fmt.Errorf("there are more than %d bins, which is the limit; join some, or give %s", b.limit.bins, b.opts.spell("as", "counts"))
	}
	return b.bins[s], err
}

func (b *binCounts) size() int { return len(b.counts) }

func (b *binCounts) finish(decimal byte) (observations, error) {
	if b.uppers == nil {
		if err := b.placeBins(decimal); err != nil {
			return observations{}, err
		}
	}
	var lowers []float64
	var counts []int64
	for key, count := range b.counts {
		if count > 0 {
			lowers, counts = append(lowers, key.bin.lower), append(counts, countUnder(count, key.doubt, decimal))
		}
	}
	sample, err := framework.NewSample(lowers, counts)
	return observations{all: sample}, err
}

// placeBins gives each bin its edges, which depend on its neighbours.
func (c *collector) placeBins(decimal byte) error {
	var bins []*bin
	for _, b := range c.bins {
		b.lower, b.upper = b.low.under(decimal), b.high.under(decimal)
		switch b.kind {
		case atLeast, moreThan:
			b.upper = math.Inf(1)
		case atMost, lessThan:
			b.lower = math.Inf(-1)
		case single, between, halfOpen, rightClosed:
		}
		bins = append(bins, b)
	}
	slices.SortFunc(bins, func(a, b *bin) int {
		return cmp.Or(cmp.Compare(a.lower, b.lower), cmp.Compare(a.upper, b.upper), a.line-b.line)
	})
	c.hasRanges = slices.ContainsFunc(bins, func(b *bin) bool { return b.kind == between || b.kind == halfOpen || b.kind == rightClosed })
	if c.hasRanges {
		c.settleSharedEdges(bins)
		bins = c.keepClosedSide(bins)
		closeGaps(bins)
	} else {
		if err := spreadPoints(bins, c.opts.edgeOf(c.value)); err != nil {
			return err
		}
		bins = c.keepClosedSide(bins)
	}
	c.uppers = map[float64]float64{}
	for i, b := range bins {
		if c.opts.base() == 0 {
			b.lower = max(0, b.lower)
		} else if math.IsInf(b.lower, -1) {
			b.lower = -math.MaxFloat64
		}
		switch {
		case b.upper <= b.lower:
			return placed{c.from.place(b.line), fmt.Errorf("the bin %s holds no positive size; remove it, or mend its edges", quote([]byte(b.cell)))}
		case i > 0 && bins[i-1].upper > b.lower:
			return placed{c.from.place(b.line), fmt.Errorf("the bin %s overlaps %s; give the count of each bin alone, not a running total",
				quote([]byte(b.cell)), quote([]byte(bins[i-1].cell)))}
		}
		c.uppers[b.lower] = b.upper
	}
	return nil
}

// settleSharedEdges decides which of 10-20 and 20-50 holds 20, and says so if that matters.
func (c *collector) settleSharedEdges(bins []*bin) {
	for i, b := range bins[1:] {
		before := bins[i]
		if before.kind != between || before.upper != b.lower || b.kind != between && b.kind != atLeast {
			continue
		}
		if c.opts.Edge == "upper" {
			closeOnTheRight(bins, between)
		} else if !isSet(c.opts.Edge) && c.opts.base() == 0 && areWhole([]float64{before.lower, before.upper}) {
			c.remark(fmt.Sprintf("two bins share the edge %s, which is taken to lie in the higher; if the bins include their upper edges, give %s",
				shortNumber(b.lower), c.opts.spell("edge", "upper")))
		}
		return
	}
}

// closeOnTheRight makes the bins of one kind include their upper edges, which a last bin such as 50+ then leaves out.
func closeOnTheRight(bins []*bin, kind spanKind) {
	for i, b := range bins {
		if b.kind == kind {
			if b.kind = rightClosed; i > 0 && bins[i-1].upper <= b.lower-1 && areWhole([]float64{b.lower, b.upper}) {
				b.lower-- // an edge that is not shared stays in its bin: after 2, 3-5 is (2, 5]
			}
		} else if b.kind == atLeast && i > 0 && bins[i-1].upper == b.lower {
			b.kind = moreThan
		}
	}
}

// keepClosedSide makes (1, 2], (2, 4] into [2, 3), [3, 5), since estimators take
// bins with whole edges to hold whole numbers. That is exact for whole numbers,
// and rounds others up, which leaves P(X > edge) as it is. Between other edges
// the values count as continuous, and the closed side makes no difference.
func (c *collector) keepClosedSide(bins []*bin) []*bin {
	filled := where(bins, func(b *bin) bool { return b.filled })
	first := slices.IndexFunc(filled, func(b *bin) bool { return b.kind == rightClosed })
	if first < 0 || c.opts.base() != 0 {
		return bins
	}
	for i, b := range filled {
		// pandas takes in the lowest value by starting just below it, as in (0.999, 2].
		lowest := i == 0 && (b.lower < 0 || math.Ceil(b.lower)-b.lower < 0.011)
		if b.upper != math.Trunc(b.upper) || b.lower != math.Trunc(b.lower) && !lowest {
			return bins
		}
	}
	for _, b := range filled {
		switch b.kind {
		case rightClosed:
			b.lower, b.upper = math.Floor(b.lower)+1, b.upper+1
		case moreThan:
			b.lower, b.kind = b.lower+1, atLeast
		case single, between, halfOpen, atLeast, atMost, lessThan:
		}
	}
	example := filled[first]
	c.remark(fmt.Sprintf("the bins include their upper edges, so %s is read as the whole numbers in [%s, %s). "+
		"If the values were not whole, write each bin as [a, b): rounded up, they make a fitted power law too steep",
		quote([]byte(example.cell)), shortNumber(max(0, example.lower)), shortNumber(example.upper)))
	return filled
}

// closeGaps tells 10-19, 20-29, whose upper numbers are included, from 10-20,
// 20-30, and makes the first [10, 20), [20, 30) like the second.
func closeGaps(bins []*bin) {
	const slack = 1 + 1e-9
	includes := func(b *bin) bool { return b.kind == single || b.kind == between || b.kind == atMost }
	unit, touching, whole := 0.0, false, true
	for i, b := range bins {
		whole = whole && b.upper == math.Trunc(b.upper)
		if i+1 < len(bins) && includes(b) && bins[i+1].kind != moreThan {
			gap := bins[i+1].lower - b.upper
			if touching = touching || gap == 0 && b.kind != single; gap > 0 && gap <= slack {
				unit = max(unit, gap)
			}
		}
	}
	if touching {
		unit = 0
	} else if unit == 0 && whole {
		unit = 1
	}
	for i, b := range bins {
		var next *bin
		if i+1 < len(bins) {
			next = bins[i+1]
		}
		switch {
		case !includes(b):
		case next != nil && next.kind == moreThan && next.lower == b.upper:
			b.upper += unit
			next.lower = b.upper
		case next != nil && next.lower > b.upper && (next.lower-b.upper <= unit*slack || b.kind == single && unit == 0):
			b.upper = next.lower
		default:
			b.upper += unit
		}
	}
}

// spreadPoints makes bins of single numbers. After lower edges the last bin is open.
// An upper edge lies in its bin, as in a spreadsheet's FREQUENCY.
func spreadPoints(bins []*bin, edge string) error {
	if edge == "middle" {
		return spreadMidpoints(bins)
	}
	for i := len(bins) - 1; i > 0; i-- {
		if b, before := bins[i], bins[i-1]; b.kind == moreThan && b.lower == before.lower && edge == "lower" {
			b.lower++ // 9, 10, >10
		}
	}
	previous := math.Inf(-1)
	for i, b := range bins {
		switch {
		case b.kind != single:
		case edge == "upper":
			b.lower = previous
		case i+1 < len(bins):
			b.upper = bins[i+1].lower
		default:
			b.upper = math.Inf(1)
		}
		previous = b.upper
	}
	if edge == "upper" {
		closeOnTheRight(bins, single)
	}
	return nil
}

// spreadMidpoints needs even steps or a constant ratio. Empty bins may be left out.
func spreadMidpoints(bins []*bin) error {
	var points []float64
	for _, b := range bins {
		points = append(points, b.lower)
	}
	for _, inLogs := range []bool{false, true} {
		if len(points) < 2 || inLogs && points[0] <= 0 || slices.ContainsFunc(bins, func(b *bin) bool { return b.kind != single }) {
			break
		}
		all := steps(points, inLogs)
		step := slices.Min(all)
		if shareNear(all, step) < 0.5 || slices.ContainsFunc(all, func(s float64) bool { return math.Abs(math.Remainder(s, step)) > 0.05*s }) {
			continue
		}
		shift := func(x, by float64) float64 {
			if inLogs {
				return x * math.Exp(by)
			}
			return x + by
		}
		for i, b := range bins {
			b.lower, b.upper = shift(points[i], -step/2), shift(points[i], step/2)
			if i > 0 && all[i-1] < 1.5*step {
				b.lower = shift(points[i], -all[i-1]/2)
				bins[i-1].upper = b.lower
			}
		}
		return nil
	}
	return errors.New("midpoints give their bins only in even steps or a constant ratio; write the ranges, or the lower edges")
}
