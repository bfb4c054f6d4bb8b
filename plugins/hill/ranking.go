package hill

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

// maxExpanded bounds the order statistics that are visited one by one, which
// only jitter and the double bootstrap do.
const maxExpanded = 10_000_000

// ranking is the positive part of a sample, to be read from its largest value
// down. Jitter is redrawn from the seed on each reading, so it is never stored
// and every reading meets the same numbers.
type ranking struct {
	table  framework.Sample
	n      int64 // observations in the table
	total  int64 // with those that are not positive
	jitter bool
	seed   rand.PCG
}

func newRanking(sample framework.Sample, jitter bool, rng *rand.Rand) ranking {
	r := ranking{table: sample.Above(0), total: sample.N()}
	r.n = r.table.N()
	if r.jitter = jitter && r.table.Whole(); r.jitter {
		r.seed.Seed(rng.Uint64(), rng.Uint64())
	}
	return r
}

// reach returns the lowest rank that may be read.
func (r ranking) reach() int64 {
	if r.jitter {
		return min(r.n, maxExpanded)
	}
	return r.n
}

// aboveBulk returns the number of observations above 1, since the tied ones
// would mislead a search for k. Data that go below 1 have no natural unit, and
// lose only their least value.
func (r ranking) aboveBulk() int64 { return r.table.CountAbove(min(1, r.table.Values[0])) }

// cursor stands on the order statistic of some rank. With k = rank − 1, it
// holds k·Mⱼ(k), updated by positive terms only, so nothing cancels.
type cursor struct {
	table      framework.Sample
	rng        *rand.Rand // nil without jitter
	rank       int64
	row        int
	tiedBelow  int64   // observations of this row that are still to come
	logUniform float64 // ln(offset + ½)
	offset     float64 // jitter
	s1, s2, s3 float64
}

// top returns a cursor on the largest observation.
func (r ranking) top() *cursor {
	c := &cursor{table: r.table, row: len(r.table.Values)}
	if r.jitter {
		c.rng = rand.New(&r.seed)
	}
	c.next()
	return c
}

func (c *cursor) next() {
	if c.tiedBelow == 0 {
		c.row--
		c.tiedBelow, c.logUniform = c.table.Counts[c.row], 0
	}
	if c.rng != nil {
		// The largest of m uniforms is U^(1/m), and the others are uniform below it.
		c.logUniform -= c.rng.ExpFloat64() / float64(c.tiedBelow)
		c.offset = math.Exp(c.logUniform) - 0.5
	}
	c.tiedBelow--
	c.rank++
}

// step moves down, to the given rank at most, and returns the fall in the
// logarithm. Where that is not 0, it has moved by one rank.
func (c *cursor) step(rank int64) float64 {
	if c.rng == nil && c.tiedBelow > 0 {
		skipped := min(c.tiedBelow, rank-c.rank)
		c.tiedBelow -= skipped
		c.rank += skipped
		return 0
	}
	k, from := float64(c.rank), c.place()
	c.next()
	to := c.place()
	gap := math.Log1p(from.minus(to) / to.value())
	if math.IsInf(gap, 1) {
		gap = math.Log(from.value()) - math.Log(to.value())
	}
	c.s3 += gap * (3*c.s2 + gap*(3*c.s1+k*gap))
	c.s2 += gap * (2*c.s1 + k*gap)
	c.s1 += k * gap
	return gap
}

// descend moves down to the given rank.
func (c *cursor) descend(rank int64) {
	for c.rank < rank {
		c.step(rank)
	}
}

// moments returns M₁, M₂ and M₃ of the observations above the cursor.
func (c *cursor) moments() (m1, m2, m3 float64) {
	k := float64(c.rank - 1)
	return c.s1 / k, c.s2 / k, c.s3 / k
}

// distinct returns the number of different values met so far, before jitter.
func (c *cursor) distinct() int { return len(c.table.Values) - c.row }

func (c *cursor) place() place { return place{c.table.Values[c.row], c.offset} }

// place keeps a value apart from its jitter, which a large value would absorb.
type place struct{ observed, offset float64 }

func (p place) value() float64 { return p.observed + p.offset }

func (p place) minus(q place) float64 { return (p.observed - q.observed) + (p.offset - q.offset) }
