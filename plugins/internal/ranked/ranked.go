// Package ranked reads the positive observations of a sample as order statistics
// X₁ ≥ X₂ ≥ …, with the running sums that estimators of the tail share. It works
// on the frequency table, and only as far down as it is asked.
package ranked

import (
	"math/rand/v2"
	"sort"

	"github.com/tailbench/tailbench/framework"
)

// MaxExpanded bounds the order statistics that a method may visit one by one.
const MaxExpanded = 10_000_000

// markSpacing is the number of values between two remembered positions, and so
// the most that [Sample.At] reads again.
const markSpacing = 64

// Sample is a ranked sample. It is not safe for concurrent use.
type Sample struct {
	Table    framework.Sample // the positive observations
	N        int64            // their number
	Total    int64            // with those that are not positive
	Whole    bool             // every positive value is a whole number
	Jittered bool

	seed rand.PCG // jitter is redrawn from it on each reading, so it is never stored

	cursor *Cursor    // of At
	marks  []Position // on its way

	runCursor *Cursor
	runs      []Run
}

// Of returns the ranking of a sample, which estimators that are given the same memo share.
func Of(sample framework.Sample, memo *framework.Memo) *Sample {
	return framework.Memoize(memo, func() *Sample {
		table := sample.Above(0)
		return &Sample{Table: table, N: table.N(), Total: sample.N(), Whole: table.Whole()}
	})
}

// Jitter returns the ranking after Uniform(−½, ½) is added to each observation.
// Unless they are whole numbers, it returns s and draws nothing.
func (s *Sample) Jitter(rng *rand.Rand) *Sample {
	if !s.Whole {
		return s
	}
	return &Sample{Table: s.Table, N: s.N, Total: s.Total, Whole: true, Jittered: true, seed: *rand.NewPCG(rng.Uint64(), rng.Uint64())}
}

// Reach returns the lowest rank that may be read.
func (s *Sample) Reach() int64 {
	if s.Jittered {
		return min(s.N, MaxExpanded)
	}
	return s.N
}

// AboveBulk returns the number of observations above 1, since the tied ones
// would mislead a search for k. Data that go below 1 have no natural unit, and
// lose only their least value.
func (s *Sample) AboveBulk() int64 { return s.Table.CountAbove(min(1, s.Table.Values[0])) }

// At returns the position of a rank from 1 to N. Its numbers do not depend on earlier calls.
func (s *Sample) At(rank int64) Position {
	if s.cursor == nil {
		s.cursor = s.Top()
		s.marks = append(s.marks, s.cursor.Position)
	}
	c := s.cursor
	if next := c.steps/markSpacing + 1; rank < c.Rank || next < len(s.marks) && s.marks[next].Rank <= rank {
		c.Position = s.marks[sort.Search(len(s.marks), func(i int) bool { return s.marks[i].Rank > rank })-1]
	}
	for c.Rank < rank {
		c.Step(rank)
		if c.steps == len(s.marks)*markSpacing {
			s.marks = append(s.marks, c.Position)
		}
	}
	return c.Position
}

// Run is the order statistics from rank First to rank Last, which are equal.
type Run struct {
	First, Last int64
	Value       float64
	Depth       float64 // ln(X₁/Value)
}

// CountTo returns how many of the run's observations have at most the given rank.
func (r Run) CountTo(rank int64) float64 { return float64(min(r.Last, rank) - r.First + 1) }

// Runs returns the runs from the largest value down to the one that holds a
// rank from 1 to N. They are shared, and must not be changed.
func (s *Sample) Runs(rank int64) []Run {
	if s.runCursor == nil {
		s.runCursor = s.Top()
		s.runs = append(s.runs, s.runCursor.finishRun())
	}
	for c := s.runCursor; c.Rank < rank; {
		c.Step(rank)
		s.runs = append(s.runs, c.finishRun())
	}
	return s.runs[:sort.Search(len(s.runs), func(i int) bool { return s.runs[i].First > rank })]
}
