// Package score measures estimators against the truth and against each other,
// in one pass over a cell's replicates and in bounded memory. The measures and
// their Monte Carlo errors follow Morris, White and Crowther (2019).
package score

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// Measure is a figure with its Monte Carlo standard error. Either is NaN
// where it does not exist, and infinite where a float64 cannot hold it.
type Measure struct{ Value, MCSE float64 }

func unknown() Measure { return Measure{math.NaN(), math.NaN()} }

// Known reports whether the value is a finite number.
func (m Measure) Known() bool { return !math.IsNaN(m.Value) && !math.IsInf(m.Value, 0) }

// root returns the square root, with its error by the delta method.
func (m Measure) root() Measure {
	if m.Value == 0 {
		return m
	}
	root := math.Sqrt(m.Value)
	return Measure{root, m.MCSE / (2 * root)}
}

// Scores are those of one estimator in one cell, over its ok estimates.
type Scores struct {
	OK, Undefined, Failed int64
	Intervals             int64 // ok estimates that have one

	Mean, Variance, SD   Measure
	Bias, RMSE, Coverage Measure // unknown without a truth
	Width                Measure // of the intervals
	Lower, Upper         float64 // the means of their ends; NaN without any

	Shape   Shape
	Reasons []Reason // why estimates are missing, commonest first

	EstimateTime, DrawTime time.Duration // in all
}

// Replicates returns the number of rows scored.
func (s Scores) Replicates() int64 { return s.OK + s.Undefined + s.Failed }

// Overflowed reports whether some score is too large for a float64.
func (s Scores) Overflowed() bool {
	return slices.ContainsFunc([]Measure{s.Variance, s.Bias, s.RMSE, s.Width}, func(m Measure) bool {
		return math.IsInf(m.Value, 0) || math.IsInf(m.MCSE, 0)
	})
}

// Reason counts the undefined or failed rows with one note.
type Reason struct {
	Status framework.Status
	Note   string
	Count  int64
}

// maxReasons bounds memory when notes hold numbers and so all differ.
const maxReasons = 32

// tally accumulates Scores.
type tally struct {
	scores                  Scores
	truth                   float64
	estimates               moments
	halfWidth, lower, upper moments
	covered                 int64
	kept                    []float64
	reasons                 map[Reason]int64
}

func (t *tally) add(row *record.Row) {
	t.scores.EstimateTime += row.EstimateTime
	t.scores.DrawTime += row.DrawTime
	if row.Status != framework.StatusOK {
		t.addMissing(row)
		return
	}
	t.scores.OK++
	t.estimates.add(row.Beta)
	if len(t.kept) < ShapeReplicates {
		t.kept = append(t.kept, row.Beta)
	}
	if row.HasInterval() {
		t.scores.Intervals++
		t.halfWidth.add(row.Upper/2 - row.Lower/2) // the whole could overflow
		t.lower.add(row.Lower)
		t.upper.add(row.Upper)
		if row.Lower <= t.truth && t.truth <= row.Upper {
			t.covered++
		}
	}
}

func (t *tally) addMissing(row *record.Row) {
	if row.Status == framework.StatusUndefined {
		t.scores.Undefined++
	} else {
		t.scores.Failed++
	}
	if t.reasons == nil {
		t.reasons = map[Reason]int64{}
	}
	reason := Reason{Status: row.Status, Note: row.Note}
	if len(t.reasons) >= maxReasons && t.reasons[reason] == 0 {
		reason.Note = "(other reasons)"
	}
	t.reasons[reason]++
}

func (t *tally) finish(level float64) Scores {
	s := t.scores
	s.Mean, s.Variance, s.SD = t.estimates.average(), t.estimates.variance(), t.estimates.deviation()
	half := t.halfWidth.average()
	s.Width = Measure{2 * half.Value, 2 * half.MCSE}
	s.Lower, s.Upper = t.lower.average().Value, t.upper.average().Value
	s.Bias, s.RMSE, s.Coverage = unknown(), unknown(), unknown()
	if t.truth != 0 {
		s.Bias = Measure{s.Mean.Value - t.truth, s.Mean.MCSE}
		s.RMSE = t.estimates.rmse(t.truth)
		s.Coverage = Proportion(t.covered, s.Intervals)
	}
	s.Shape = shapeOf(t.kept, level)
	for reason, count := range t.reasons {
		s.Reasons = append(s.Reasons, Reason{reason.Status, reason.Note, count})
	}
	slices.SortFunc(s.Reasons, func(a, b Reason) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Status, b.Status), cmp.Compare(a.Note, b.Note))
	})
	return s
}

// Proportion returns hits/trials with its binomial error.
func Proportion(hits, trials int64) Measure {
	p := float64(hits) / float64(trials)
	if trials < 2 {
		return Measure{p, math.NaN()}
	}
	return Measure{p, math.Sqrt(p * (1 - p) / float64(trials))}
}
