package scoring

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
)

// Overview is a method's record over a group of cells, each of which weighs the
// same. No figure but RatioOK and Defined improves when an estimate is missing.
type Overview struct {
	score.Standing // its Estimator is an index into Study.Methods

	Defined float64 // the share of replicates with an estimate
	// Coverage is the share of all replicates with an interval that holds the
	// truth, and LeastCoverage that in the worst cell. Both are NaN for a method without intervals.
	Coverage, LeastCoverage float64
	// IntervalRatio is the geometric mean of its interval score over the best
	// method's. A missing interval counts as a point that is off by the target's
	// MissingError. So does an unbounded one, or one in a million would make the ratio infinite.
	IntervalRatio float64
}

// Overview ranks the methods over the cells, in leagues as [score.Rank] does.
func (s *Study) Overview(cells []*Cell) (leagues [][]Overview) {
	records := make([]methodRecord, len(s.Methods))
	for _, c := range cells {
		for _, contest := range c.Methods.Contests {
			addContest(records, c, contest.Order)
		}
	}
	for _, standings := range rank(cells, func(c *Cell) Lineup { return c.Methods }) {
		league, best := make([]Overview, len(standings)), math.Inf(1)
		for i, standing := range standings {
			league[i] = records[standing.Estimator].overview(standing)
			if league[i].IntervalRatio < best {
				best = league[i].IntervalRatio
			}
		}
		for i := range league {
			if !math.IsInf(best, 1) {
				league[i].IntervalRatio /= best
			}
		}
		leagues = append(leagues, league)
	}
	return leagues
}

// shares has a number for each of a method's cells.
type shares struct {
	defined, covered []float64 // of all replicates
	intervals        int64
}

func (r *shares) add(s score.Scores) {
	replicates, covered := float64(s.Replicates()), 0.0
	if s.Intervals > 0 {
		covered = s.Coverage.Value * float64(s.Intervals)
	}
	r.defined, r.covered = append(r.defined, float64(s.OK)/replicates), append(r.covered, covered/replicates)
	r.intervals += s.Intervals
}

func (r shares) coverage() float64 {
	if r.intervals == 0 {
		return math.NaN()
	}
	return mean(r.covered)
}

type methodRecord struct {
	shares
	logScores []float64 // by cell: its interval score over the best there
}

func addContest(records []methodRecord, c *Cell, entries []int) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(i int) bool { return c.Scores[i].Replicates() == 0 })
	best := math.Inf(1)
	for _, i := range entries {
		best = min(best, c.Scores[i].intervalLoss())
	}
	for _, i := range entries {
		s, r := &c.Scores[i], &records[c.Methods.Who[i]]
		logScore := math.Inf(1)
		if !math.IsInf(best, 1) {
			logScore = math.Log(s.intervalLoss()) - math.Log(best)
		}
		r.add(s.Scores)
		r.logScores = append(r.logScores, logScore)
	}
}

// intervalLoss is the interval score over all replicates. It is never 0, so that ratios stay finite.
func (s *Scored) intervalLoss() float64 {
	penalty := 2 / (1 - s.Target.Level) * s.Target.MissingError()
	return max(s.meanWithMissing(s.BoundedScore.Value, s.Intervals-s.Unbounded, penalty), 0x1p-53*penalty)
}

func (r methodRecord) overview(standing score.Standing) Overview {
	o := Overview{Standing: standing, Defined: mean(r.defined), Coverage: r.coverage(), LeastCoverage: math.NaN(), IntervalRatio: math.NaN()}
	if r.intervals > 0 {
		o.LeastCoverage, o.IntervalRatio = slices.Min(r.covered), math.Exp(mean(r.logScores))
	}
	return o
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}
