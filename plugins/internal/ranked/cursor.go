package ranked

import (
	"math"
	"math/rand/v2"
)

// Position is an order statistic, with sums over the k = Rank − 1 observations before it.
type Position struct {
	Rank     int64
	Observed float64 // its value before jitter
	Depth    float64 // ln(X₁/Value)
	Distinct int     // different values down to here, before jitter
	Above    int64   // observations with a larger value, before jitter

	offset     float64 // jitter, kept apart because a large value would absorb it
	s1, s2, s3 float64 // k·Mⱼ(k), updated by positive terms only, so nothing cancels
	steps      int     // moves that could change the value

	tiedBelow     int64 // observations of this value that are still to come
	censoredHere  int64 // among all of this value
	censoredAbove int64 // among the larger values

	source     rand.PCG
	logUniform float64 // ln(offset + ½)
}

// Value returns the order statistic, with its jitter.
func (p *Position) Value() float64 { return p.Observed + p.offset }

// Minus returns the difference of two order statistics.
func (p *Position) Minus(q *Position) float64 {
	return (p.Observed - q.Observed) + (p.offset - q.offset)
}

// Moments returns M₁, M₂ and M₃, where Mⱼ is the mean over i ≤ k of (ln Xᵢ − ln Xₖ₊₁)^j.
func (p *Position) Moments() (m1, m2, m3 float64) {
	k := float64(p.Rank - 1)
	return p.s1 / k, p.s2 / k, p.s3 / k
}

// Uncensored returns how many of the k observations before a rank are exact.
//
// Among equal values the censored come first, being at least as large. With
// jitter they come last: each is only known to be at least its value less ½.
func (s *Sample) Uncensored(p *Position) int64 {
	tied := p.Rank - 1 - p.Above
	if s.Jittered {
		return p.Above - p.censoredAbove + min(tied, tied+1+p.tiedBelow-p.censoredHere)
	}
	return p.Above - p.censoredAbove + max(0, tied-p.censoredHere)
}

// Cursor is a position that moves down the ranking.
type Cursor struct {
	Position
	sample *Sample
	rng    *rand.Rand // draws from Position.source; nil without jitter
}

// Top returns a cursor on the largest observation. Every cursor meets the same jitter.
func (s *Sample) Top() *Cursor {
	c := &Cursor{sample: s, Position: Position{source: s.seed}}
	if s.Jittered {
		c.rng = rand.New(&c.source)
	}
	c.next()
	return c
}

func (c *Cursor) next() {
	if c.tiedBelow == 0 {
		table := &c.sample.Table
		c.Distinct++
		row := len(table.Values) - c.Distinct
		c.Observed, c.Above, c.tiedBelow, c.logUniform = table.Values[row], c.Rank, table.Counts[row], 0
		if table.Incomplete != nil {
			c.censoredAbove, c.censoredHere = c.censoredAbove+c.censoredHere, table.CensoredAt(row)
		}
	}
	if c.rng != nil {
		c.jitter()
	}
	c.tiedBelow--
	c.Rank++
}

func (c *Cursor) jitter() {
	exact := c.tiedBelow - c.censoredHere
	if exact <= 0 {
		c.offset = -0.5
		return
	}
	// The largest of m uniforms is U^(1/m), and the others are uniform below it.
	c.logUniform -= c.rng.ExpFloat64() / float64(exact)
	c.offset = math.Exp(c.logUniform) - 0.5
}

// Step moves down, to the given rank at most, and returns the fall in the
// logarithm. Where that is not 0, it has moved by one rank.
func (c *Cursor) Step(rank int64) float64 {
	if c.rng == nil && c.tiedBelow > 0 {
		skipped := min(c.tiedBelow, rank-c.Rank)
		c.tiedBelow -= skipped
		c.Rank += skipped
		return 0
	}
	k, observed, offset := float64(c.Rank), c.Observed, c.offset
	c.next()
	gap := math.Log1p(((observed - c.Observed) + (offset - c.offset)) / c.Value())
	if math.IsInf(gap, 1) {
		gap = math.Log(observed+offset) - math.Log(c.Value())
	}
	c.s3 += gap * (3*c.s2 + gap*(3*c.s1+k*gap))
	c.s2 += gap * (2*c.s1 + k*gap)
	c.s1 += k * gap
	c.Depth += gap
	c.steps++
	return gap
}

// Next moves down by one rank, and returns the fall in the logarithm.
func (c *Cursor) Next() float64 { return c.Step(c.Rank + 1) }

// finishRun moves from the first observation of a run to its last.
func (c *Cursor) finishRun() Run {
	first := c.Rank
	if c.rng == nil {
		c.Rank, c.tiedBelow = c.Rank+c.tiedBelow, 0
	}
	return Run{First: first, Last: c.Rank, Value: c.Value(), Depth: c.Depth}
}
