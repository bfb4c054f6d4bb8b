package score

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/cmd/tailbench/internal/record"
	"github.com/tailbench/tailbench/framework"
)

// MaxRivals is the most entries of a cell that meet in duels, whose number
// grows with its square. Of more, those with the least RMSE do.
const MaxRivals = 64

// Cell is the scores of one cell.
type Cell struct {
	Scores   []Scores  // by entry
	Contests []Contest // one for each true value that several entries aim at
}

// Contest is the duels among the entries of a cell that aim at the same value.
type Contest struct {
	Order []int  // indices of entries, the leader first
	Duels []Duel // of every pair, in that order: first come the leader's
}

// Leading returns the leader's duels, the runner-up's first.
func (c Contest) Leading() []Duel { return c.Duels[:len(c.Order)-1] }

// Decided reports whether the leader won all its duels.
func (c Contest) Decided() bool {
	return !slices.ContainsFunc(c.Leading(), func(d Duel) bool { return d.Verdict != Won })
}

// OfCell scores a cell. It shows each replicate to also, unless that is nil.
func OfCell(results record.Results, cell record.Cell, level float64, also func(replicate int64, rows []*record.Row) error) (Cell, error) {
	tallies := make([]tally, len(cell.Entries))
	everyone := make([]int, len(cell.Entries))
	for i, entry := range cell.Entries {
		tallies[i].truth, everyone[i] = entry.Truth, i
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
	errors  []float64 // squared, of the current replicate
}

func newArena(cell record.Cell, rivals []int) arena {
	a := arena{entries: cell.Entries, errors: make([]float64, len(cell.Entries))}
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
	for i := range a.errors {
		a.errors[i] = math.NaN()
		if row := rows[i]; row != nil && row.Status == framework.StatusOK {
			a.errors[i] = squaredError(row.Beta, a.entries[i].Truth)
		}
	}
	for i := range a.pairs {
		// A row that is not yet computed says nothing about its estimator.
		if p := &a.pairs[i]; rows[p.a] != nil && rows[p.b] != nil {
			p.add(a.errors[p.a], a.errors[p.b])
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
		contests[i].sort(len(a.entries))
	}
	return contests
}

// sort orders the entries by their RMSE ratios, but one that won all its duels comes first.
func (c *Contest) sort(entries int) {
	loss, duels, wins, met := make([]float64, entries), make([]int, entries), make([]int, entries), make([]bool, entries)
	for _, duel := range c.Duels {
		for _, d := range [...]Duel{duel, duel.Swapped()} {
			if duels[d.A]++; duels[d.A] == 1 {
				c.Order = append(c.Order, d.A)
			}
			if d.Verdict == Won {
				wins[d.A]++
			}
			if d.LogRatio.Known() {
				loss[d.A] += d.LogRatio.Value
				met[d.A] = met[d.A] || d.Shared+d.OnlyA > 0
			}
		}
	}
	for _, i := range c.Order {
		if wins[i] == duels[i] {
			loss[i] = math.Inf(-1)
		} else if !met[i] {
			loss[i] = math.Inf(1)
		}
	}
	slices.SortStableFunc(c.Order, func(i, j int) int { return cmp.Compare(loss[i], loss[j]) })
	place := make([]int, entries)
	for at, i := range c.Order {
		place[i] = at
	}
	for i, d := range c.Duels {
		if place[d.A] > place[d.B] {
			c.Duels[i] = d.Swapped()
		}
	}
	slices.SortFunc(c.Duels, func(d, e Duel) int {
		return cmp.Or(cmp.Compare(place[d.A], place[e.A]), cmp.Compare(place[d.B], place[e.B]))
	})
}
