package study

import (
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

// A cell's precision is judged at fixed checkpoints, from its rows in order, so
// where it stops is a function of the rows alone. A Monte Carlo error is itself
// an estimate, and too low until the rare large errors have shown: a cell stops
// only after passing two checkpoints in a row, with enough estimates in each RMSE.
const fewestEstimates = record.FewestForPrecision / 2

func nextCheckpoint(replicate int64) int64 {
	checkpoint := int64(record.FewestForPrecision)
	for checkpoint <= replicate {
		checkpoint += checkpoint / 8
	}
	return checkpoint
}

// forecast is what the stored rows say about the replicates that a cell needs.
type forecast struct {
	reached  bool
	next     int64 // compute up to here before judging again; where the cell stops, once reached
	expected int64 // a guess at where it will stop
}

// forecastCell judges cell i of a study as planned.
func forecastCell(study record.Study, i int, results *store.Store) (forecast, error) {
	cell, share := study.Cells[i], study.Share(i)
	if !study.MayStopEarly(i) || share.Len() == 0 {
		return forecast{next: share.Last, expected: share.Last}, nil
	}
	scale, err := score.ParseScale(study.Scale)
	if err != nil {
		return forecast{}, err
	}
	rule := newStoppingRule(cell, scale, study.Precision)
	errEnough := errors.New("enough rows")
	err = results.EachReplicateIn(cell, share, func(replicate int64, rows []*record.Row) error {
		if !rule.add(replicate, rows) {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return forecast{}, err
	}
	return rule.forecast(), nil
}

type stoppingRule struct {
	cell      record.Cell
	precision float64
	tallies   []*score.Tally // by entry; nil without a truth
	estimates []int64        // in each tally's RMSE
	scale     score.Scale

	seen, checkpoint int64
	needed           float64 // replicates, going by the last checkpoint
	passes           int     // in a row
}

func newStoppingRule(cell record.Cell, scale score.Scale, precision float64) *stoppingRule {
	r := &stoppingRule{
		cell: cell, precision: precision, scale: scale, checkpoint: nextCheckpoint(0), needed: math.Inf(1),
		tallies: make([]*score.Tally, len(cell.Entries)), estimates: make([]int64, len(cell.Entries)),
	}
	for i, entry := range cell.Entries {
		if entry.Truth != 0 {
			r.tallies[i] = score.NewTally(score.Target{Scale: scale, Beta: entry.Truth}, 0)
		}
	}
	return r
}

// add takes a replicate, and reports whether the next can still matter. None can after a missing row.
func (r *stoppingRule) add(replicate int64, rows []*record.Row) bool {
	if replicate != r.seen+1 || slices.Contains(rows, nil) {
		return false
	}
	for i, tally := range r.tallies {
		if _, ok := r.scale.Value(&rows[i].Estimate); ok && tally != nil {
			tally.Add(&rows[i].Estimate)
			r.estimates[i]++
		}
	}
	if r.seen++; r.seen < r.checkpoint {
		return true
	}
	r.checkpoint, r.needed = nextCheckpoint(r.seen), float64(r.seen)*r.shortfall()
	if r.passes++; r.needed > float64(r.seen) {
		r.passes = 0
	}
	return !r.reached()
}

// shortfall returns the factor by which the replicates must grow. An estimator
// without one estimate has no RMSE to sharpen, and holds up no other.
func (r *stoppingRule) shortfall() float64 {
	worst := math.Inf(-1)
	for i, tally := range r.tallies {
		if r.estimates[i] == 0 {
			continue
		}
		worst = max(worst, fewestEstimates/float64(r.estimates[i]))
		if rmse := tally.RMSE(); rmse.Value != 0 {
			ratio := rmse.MCSE / rmse.Value / r.precision
			worst = max(worst, ratio*ratio)
		}
	}
	if !(worst > 0) { // no RMSE at all, or one that overflowed
		return math.Inf(1)
	}
	return worst
}

func (r *stoppingRule) reached() bool { return r.passes >= 2 && r.seen >= r.cell.Diagnostics }

func (r *stoppingRule) forecast() forecast {
	if r.reached() {
		return forecast{true, r.seen, r.seen}
	}
	most := r.cell.Replicates
	expected := nextCheckpoint(max(r.seen, int64(min(r.needed, float64(most)))))
	// One wild estimate inflates the forecast, so no step more than doubles the replicates.
	next := r.checkpoint
	for nextCheckpoint(next) <= min(expected, 2*r.seen) {
		next = nextCheckpoint(next)
	}
	return forecast{false, min(next, most), min(expected, most)}
}

// cutAtPrecision returns the study with each cell that has reached its precision ending there.
func cutAtPrecision(study record.Study, results *store.Store) (record.Study, error) {
	study = study.AsPlanned()
	forecasts := make([]forecast, len(study.Cells))
	for i := range forecasts {
		var err error
		if forecasts[i], err = forecastCell(study, i, results); err != nil {
			return study, err
		}
	}
	return cutAt(study, forecasts), nil
}

func cutAt(study record.Study, forecasts []forecast) record.Study {
	study = study.AsPlanned()
	for i, f := range forecasts {
		if cell := &study.Cells[i]; f.reached {
			cell.Replicates, cell.MostReplicates = f.next, cell.Replicates
		}
	}
	return study
}

// updateStudy writes the study to the store, unless it is there already.
func updateStudy(results *store.Store, study record.Study) error {
	if reflect.DeepEqual(results.Study(), study) {
		return nil
	}
	return results.SetStudy(study)
}
