package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/internal/record"
)

// MaxRivals is the most entries of a cell that meet in duels, whose number
// grows with its square. Of more, those with the least RMSE do.
const MaxRivals = 64

// Cell is the scores of one cell.
type Cell struct {
	Scores   []Scores  // by entry
	Contests []Contest // one for each true value that several entries aim at
}

// OfCell scores a cell. It shows each replicate to also, unless that is nil.
func OfCell(results record.Results, cell record.Cell, level float64, also func(replicate int64, rows []*record.Row) error) (Cell, error) {
	tallies := make([]tally, len(cell.Entries))
	everyone := make([]int, len(cell.Entries))
	for i, entry := range cell.Entries {
		everyone[i] = i
		tallies[i] = tally{truth: entry.Truth, kept: make([]float64, 0, min(cell.Replicates, ShapeReplicates))}
	}
	crowded := len(everyone) > MaxRivals
	var duels arena
	if !crowded {
		duels = newArena(cell, everyone)
	}
	err := results.EachReplicate(cell, func(replicate int64, rows []*record.Row) error {
		for i, row := range rows {
			if row != nil {
				tallies[i].add(row)
			}
		}
		duels.add(rows)
		if also == nil {
			return nil
		}
		return also(replicate, rows)
	})
	if err != nil {
		return Cell{}, err
	}
	scored := Cell{Scores: make([]Scores, len(tallies))}
	for i := range tallies {
		scored.Scores[i] = tallies[i].finish(level)
	}
	if crowded {
		duels = newArena(cell, shortlist(cell, scored.Scores))
		err = results.EachReplicate(cell, func(_ int64, rows []*record.Row) error {
			duels.add(rows)
			return nil
		})
	}
	scored.Contests = duels.finish()
	return scored, err
}

// shortlist picks MaxRivals entries: the best of each label, then the second best, and so on.
func shortlist(cell record.Cell, scores []Scores) []int {
	loss, order := make([]float64, len(scores)), make([]int, len(scores))
	for i, s := range scores {
		order[i], loss[i] = i, math.Inf(1)
		if s.RMSE.Known() {
			answered := float64(s.OK) / float64(s.Replicates())
			loss[i] = answered*squaredError(s.RMSE.Value, 0) + (1-answered)*squaredError(0, cell.Entries[i].Truth)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(loss[i], loss[j]) })
	place, seen := make([]int, len(scores)), map[string]int{}
	for _, i := range order {
		place[i] = seen[cell.Entries[i].Label]
		seen[cell.Entries[i].Label]++
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(place[i], place[j]) })
	return order[:MaxRivals]
}

// arena accumulates Contests.
type arena struct {
	entries []record.Entry
	pairs   []pair
	runners []runner
}

func newArena(cell record.Cell, rivals []int) arena {
	a := arena{entries: cell.Entries, runners: make([]runner, len(cell.Entries))}
	for at, i := range rivals {
		for _, j := range rivals[at+1:] {
			if truth := cell.Entries[i].Truth; truth != 0 && truth == cell.Entries[j].Truth {
				a.pairs = append(a.pairs, pair{a: i, b: j, charge: squaredError(0, truth)})
			}
		}
	}
	return a
}

func (a *arena) add(rows []*record.Row) {
	for i := range a.runners {
		a.runners[i].advance(rows[i], a.entries[i].Truth)
	}
	for i := range a.pairs {
		// A row that is not yet computed says nothing about its estimator.
		if p := &a.pairs[i]; rows[p.a] != nil && rows[p.b] != nil {
			p.add(&a.runners[p.a], &a.runners[p.b])
		}
	}
}

func (a *arena) finish() []Contest {
	var contests []Contest
	var truths []float64
	for i := range a.pairs {
		duel := a.pairs[i].finish()
		at := slices.Index(truths, a.entries[duel.A].Truth)
		if at < 0 {
			at, truths, contests = len(truths), append(truths, a.entries[duel.A].Truth), append(contests, Contest{})
		}
		contests[at].Duels = append(contests[at].Duels, duel)
	}
	for i := range contests {
		contests[i].sort()
	}
	return contests
}
