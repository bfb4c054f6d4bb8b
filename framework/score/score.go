package score

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Scores are those of one estimator on one law, over the estimates that have a
// value on the scale.
type Scores struct {
	OK, Undefined, Failed int64 // OK counts the estimates with a value on the scale
	Intervals             int64 // those of them that have an interval
	Unbounded             int64 // intervals with an infinite end, which make Width and IntervalScore infinite

	Mean, Variance, SD Measure
	Width              Measure // of the intervals

	// These are unknown without a truth.

	Bias, RMSE                  Measure
	MedianError, MedianAbsError Measure
	Coverage                    Measure // the share of the intervals that hold the truth, ends included
	// IntervalScore is the mean of an interval's width plus 2/(1 − level) times
	// the distance by which it misses the truth. Less is better.
	IntervalScore Measure
	// BoundedScore is the interval score of the intervals that are not Unbounded.
	BoundedScore Measure
}

// Replicates returns the number of estimates scored, with or without a value.
func (s Scores) Replicates() int64 { return s.OK + s.Undefined + s.Failed }

// Of scores one estimator's estimates, each from a sample of its own.
func Of(estimates []framework.Estimate, target Target) Scores {
	t := NewTally(target, len(estimates))
	for i := range estimates {
		t.Add(&estimates[i])
	}
	return t.Scores()
}

// Tally scores one estimator's estimates as they come. For the exact medians
// and the head-to-head it keeps 8 bytes of each.
type Tally struct {
	target Target
	truth  float64
	counts Scores
	// values has one for each sample: NaN where the estimator gave none, and +Inf where it has not run.
	values []float64

	estimates, halfWidths, intervalScores moments
	covered                               int64
}

// NewTally returns an empty tally, with room for that many estimates before it must grow.
func NewTally(target Target, room int) *Tally {
	return &Tally{target: target, truth: target.Truth(), values: make([]float64, 0, max(0, room))}
}

// Add takes the estimate from the next sample. Nil stands for a sample that
// the estimator has not met: it counts for nothing, and keeps tallies in step for [Compare].
func (t *Tally) Add(e *framework.Estimate) {
	if e == nil {
		t.values = append(t.values, math.Inf(1))
		return
	}
	value, ok := t.target.Scale.Value(e)
	switch {
	case ok:
		t.counts.OK++
		t.estimates.add(value)
		if lower, upper, given := t.target.Scale.Interval(e); given {
			t.addInterval(lower, upper)
		}
	case e.Status == framework.StatusFailed:
		t.counts.Failed++
		value = math.NaN()
	default:
		t.counts.Undefined++
		value = math.NaN()
	}
	t.values = append(t.values, value)
}

func (t *Tally) addInterval(lower, upper float64) {
	t.counts.Intervals++
	var miss float64
	switch {
	case t.truth < lower:
		miss = lower - t.truth
	case t.truth > upper:
		miss = t.truth - upper
	default:
		t.covered++
	}
	if !finite(lower) || !finite(upper) {
		t.counts.Unbounded++
		return
	}
	// The whole width, and the whole score, could overflow.
	half := upper/2 - lower/2
	t.halfWidths.add(half)
	t.intervalScores.add(half/2*(1-t.target.Level) + miss/2)
}

// RMSE returns the root mean squared error so far, in constant time.
func (t *Tally) RMSE() Measure {
	if math.IsNaN(t.truth) {
		return unknown()
	}
	return t.estimates.rmse(t.truth)
}

// Scores returns the scores so far. It sorts a copy of the estimates.
func (t *Tally) Scores() Scores {
	s := t.counts
	s.Mean, s.Variance, s.SD = t.estimates.average(), t.estimates.variance(), t.estimates.deviation()
	s.Width, s.RMSE = t.unlessUnbounded(t.halfWidths.average().times(2)), t.RMSE()
	s.Bias, s.MedianError, s.MedianAbsError = unknown(), unknown(), unknown()
	s.Coverage, s.IntervalScore, s.BoundedScore = unknown(), unknown(), unknown()
	if math.IsNaN(t.truth) {
		return s
	}
	s.Bias = Measure{s.Mean.Value - t.truth, s.Mean.MCSE}
	s.Coverage = Proportion(t.covered, s.Intervals)
	if level := t.target.Level; level > 0 && level < 1 {
		s.BoundedScore = t.intervalScores.average().times(4 / (1 - level))
		s.IntervalScore = t.unlessUnbounded(s.BoundedScore)
	}
	errors := make([]float64, 0, s.OK)
	for _, value := range t.values {
		if finite(value) {
			errors = append(errors, value-t.truth)
		}
	}
	slices.Sort(errors)
	s.MedianError, s.MedianAbsError = median(errors), median(sortedSizes(errors))
	return s
}

// unlessUnbounded extends a mean over the bounded intervals to all of them.
func (t *Tally) unlessUnbounded(mean Measure) Measure {
	if t.counts.Unbounded > 0 {
		return Measure{math.Inf(1), math.NaN()}
	}
	return mean
}
