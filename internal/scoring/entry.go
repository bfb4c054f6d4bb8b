package scoring

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
)

// Scored is all that is measured of one estimator in one cell.
type Scored struct {
	score.Scores
	Target score.Target

	Lower, Upper float64 // the means of the intervals' ends; NaN without any
	Shape        Shape
	Reasons      []Reason       // why estimates are missing, commonest first
	Verdicts     []VerdictCount // those given, in the order of CompareVerdicts
	// Quantiles score ln(size), and go with the cell's true quantiles.
	Quantiles []score.Scores

	EstimateTime, DrawTime time.Duration // in all
	FirstFailed            int64         // the replicate; 0 for none
}

// Reason counts the undefined or failed rows with one note.
type Reason struct {
	Status framework.Status
	Note   string
	Count  int64
}

// VerdictCount is how often an estimator gave one verdict.
type VerdictCount struct {
	Verdict framework.Verdict
	Count   int64
}

// CompareVerdicts puts the framework's verdicts in their own order, and any others after them.
func CompareVerdicts(a, b framework.Verdict) int {
	backwards := [...]framework.Verdict{
		framework.CannotTell, framework.MayBeTransient, framework.PositiveRecurrent, framework.NullRecurrent,
		framework.NoPowerTail, framework.CutOff, framework.PowerTail,
	}
	return cmp.Or(cmp.Compare(slices.Index(backwards[:], b), slices.Index(backwards[:], a)), cmp.Compare(a, b))
}

// Share returns the share of all replicates that got the verdict.
func (s *Scored) Share(verdict framework.Verdict) score.Measure {
	for _, v := range s.Verdicts {
		if v.Verdict == verdict {
			return score.Proportion(v.Count, s.Replicates())
		}
	}
	return score.Proportion(0, s.Replicates())
}

// Overflowed reports whether some score is too large for a float64.
func (s *Scored) Overflowed() bool {
	measures := []score.Measure{s.Variance, s.Bias, s.RMSE}
	if s.Unbounded == 0 {
		measures = append(measures, s.Width, s.IntervalScore)
	}
	return slices.ContainsFunc(measures, func(m score.Measure) bool { return math.IsInf(m.Value, 0) || math.IsInf(m.MCSE, 0) })
}

// OftenMissing reports whether so many estimates are missing that scores over the rest may flatter.
func OftenMissing(ok, replicates int64) bool {
	return float64(replicates-ok) > score.MaxUnanswered*float64(replicates)
}

// meanWithMissing extends a mean over some replicates to all of them. Each of
// the others counts as the penalty, and never lowers the mean.
func (s *Scored) meanWithMissing(mean float64, over int64, penalty float64) float64 {
	switch over {
	case 0:
		return penalty
	case s.Replicates():
		return mean
	}
	share := float64(over) / float64(s.Replicates())
	return share*mean + (1-share)*max(mean, penalty)
}

// Loss is the RMSE with each missing estimate counted as the target's
// MissingError, or as the RMSE if that is larger. It is infinite without any estimate.
func (s *Scored) Loss() float64 {
	if !s.RMSE.Known() {
		return math.Inf(1)
	}
	return math.Sqrt(s.meanWithMissing(square(s.RMSE.Value), s.OK, square(s.Target.MissingError())))
}

func square(x float64) float64 {
	x = min(x, score.MaxError)
	return x * x
}

// maxReasons bounds memory when notes hold numbers and so all differ.
const maxReasons = 32

// tally accumulates a Scored.
type tally struct {
	scored    Scored
	estimates *score.Tally
	quantiles quantileTally
	first     []float64 // the values that give the Shape
	intervals float64
	reasons   map[Reason]int64
}

func newTally(cell record.Cell, target score.Target, room int) *tally {
	return &tally{
		scored: Scored{Target: target}, estimates: score.NewTally(target, room),
		quantiles: newQuantileTally(cell, room), first: make([]float64, 0, min(room, ShapeReplicates)),
	}
}

// add takes nil for a row that is not yet computed.
func (t *tally) add(row *record.Row) {
	if row == nil {
		t.estimates.Add(nil)
		return
	}
	s := &t.scored
	t.estimates.Add(&row.Estimate)
	t.quantiles.add(&row.Estimate)
	s.EstimateTime += row.EstimateTime
	s.DrawTime += row.DrawTime
	if row.Verdict != "" && row.Status != framework.StatusFailed {
		t.addVerdict(row.Verdict)
	}
	value, ok := s.Target.Scale.Value(&row.Estimate)
	if !ok {
		t.addMissing(row)
		return
	}
	if len(t.first) < ShapeReplicates {
		t.first = append(t.first, value)
	}
	if lower, upper, given := s.Target.Scale.Interval(&row.Estimate); given {
		t.intervals++
		s.Lower += lower
		s.Upper += upper
	}
}

func (t *tally) addVerdict(verdict framework.Verdict) {
	at, found := slices.BinarySearchFunc(t.scored.Verdicts, verdict, func(v VerdictCount, to framework.Verdict) int { return CompareVerdicts(v.Verdict, to) })
	if !found {
		t.scored.Verdicts = slices.Insert(t.scored.Verdicts, at, VerdictCount{Verdict: verdict})
	}
	t.scored.Verdicts[at].Count++
}

func (t *tally) addMissing(row *record.Row) {
	reason := Reason{Status: row.Status, Note: row.Note}
	switch {
	case row.Status == framework.StatusOK:
		reason = Reason{Status: framework.StatusUndefined, Note: "the estimate of β is 0 or less, and has no value on this scale"}
	case row.Status == framework.StatusFailed && t.scored.FirstFailed == 0:
		t.scored.FirstFailed = row.Replicate
	}
	if t.reasons == nil {
		t.reasons = map[Reason]int64{}
	}
	if len(t.reasons) >= maxReasons && t.reasons[reason] == 0 {
		reason.Note = "(other reasons)"
	}
	t.reasons[reason]++
}

func (t *tally) finish() Scored {
	s := t.scored
	s.Scores, s.Quantiles, s.Shape = t.estimates.Scores(), t.quantiles.finish(), shapeOf(t.first, s.Target.Level)
	s.Lower, s.Upper = s.Lower/t.intervals, s.Upper/t.intervals
	for reason, count := range t.reasons {
		s.Reasons = append(s.Reasons, Reason{reason.Status, reason.Note, count})
	}
	slices.SortFunc(s.Reasons, func(a, b Reason) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Status, b.Status), cmp.Compare(a.Note, b.Note))
	})
	return s
}
