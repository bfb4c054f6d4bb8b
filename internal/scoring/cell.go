package scoring

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
)

// MaxRivals is the most entries of a cell that meet in duels, whose number
// grows with its square. Of more, those with the least RMSE do.
const MaxRivals = 64

// Cell is a cell of the study with its scores.
type Cell struct {
	record.Cell
	Scores []Scored // by entry

	// Entrants has each value of a sweep on its own, as the CSV files do.
	// Methods has each method once, at the best value of its sweep.
	Entrants, Methods Lineup
}

// Lineup is the entries of a cell that compete.
type Lineup struct {
	Entries  []int           // in the cell's order
	Who      []int           // by entry of the cell: its number among the study's competitors
	Contests []score.Contest // among entries, one for each true value that several aim at
}

// Find returns the entry that stands for a competitor, if any does.
func (l Lineup) Find(competitor int) (entry int, found bool) {
	for _, i := range l.Entries {
		if l.Who[i] == competitor {
			return i, true
		}
	}
	return 0, false
}

// Beta returns the largest true value among the entries, which is β if any aims at it; 0 if unknown.
func (c *Cell) Beta() (truth float64) {
	for _, entry := range c.Entries {
		truth = max(truth, entry.Truth)
	}
	return truth
}

// Visitor is shown the rows of a replicate, as [record.Results] gives them.
type Visitor = func(replicate int64, rows []*record.Row) error

// read tallies the cell's rows, of which it expects that many for each entry.
func (c *Cell) read(results record.Results, target score.Target, expected int64, also Visitor) ([]*tally, error) {
	const reserved = 1 << 24 // values at most, since a study may have stopped far short of its plan
	room := int(min(expected, reserved/int64(max(1, len(c.Entries)))))
	tallies := make([]*tally, len(c.Entries))
	for i, entry := range c.Entries {
		target.Beta = entry.Truth
		tallies[i] = newTally(c.Cell, target, room)
	}
	return tallies, results.EachReplicate(c.Cell, func(replicate int64, rows []*record.Row) error {
		for i, row := range rows {
			tallies[i].add(row)
		}
		return also(replicate, rows)
	})
}

func (c *Cell) finish(tallies []*tally) error {
	c.Scores = make([]Scored, len(tallies))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, t := range tallies {
		group.Go(func() error {
			c.Scores[i] = t.finish()
			return nil
		})
	}
	err := group.Wait()
	c.Entrants.Entries = Indices(len(c.Entries))
	c.Methods.Entries = c.bestOfEachMethod()
	err = cmp.Or(err, c.compete(&c.Entrants, tallies))
	if len(c.Methods.Entries) == len(c.Entries) {
		c.Methods.Contests = c.Entrants.Contests
		return err
	}
	return cmp.Or(err, c.compete(&c.Methods, tallies))
}

// bestOfEachMethod takes from each sweep the entry with the least Loss or, if none has one, the middle.
func (c *Cell) bestOfEachMethod() (entries []int) {
	for _, sweep := range GroupBy(Indices(len(c.Entries)), func(i int) int { return c.Methods.Who[i] }) {
		best := sweep[len(sweep)/2]
		for _, i := range sweep {
			if c.Scores[i].Loss() < c.Scores[best].Loss() {
				best = i
			}
		}
		entries = append(entries, best)
	}
	slices.Sort(entries)
	return entries
}

func (c *Cell) compete(lineup *Lineup, tallies []*tally) error {
	for _, rivals := range GroupBy(c.shortlist(lineup.Entries), func(i int) float64 { return c.Entries[i].Truth }) {
		if len(rivals) < 2 || c.Entries[rivals[0]].Truth == 0 {
			continue
		}
		var estimates []*score.Tally
		for _, i := range rivals {
			estimates = append(estimates, tallies[i].estimates)
		}
		contest, err := score.Compare(estimates...)
		if err != nil {
			return err
		}
		lineup.Contests = append(lineup.Contests, contest.Renumbered(rivals))
	}
	return nil
}

// shortlist picks at most MaxRivals entries: the best of each label, then the second best, and so on.
func (c *Cell) shortlist(entries []int) []int {
	if len(entries) <= MaxRivals {
		return entries
	}
	// The rows of head-to-head.csv depend on this loss, so it stays apart from Scored.Loss.
	loss, order := make([]float64, len(c.Entries)), slices.Clone(entries)
	for _, i := range entries {
		loss[i] = math.Inf(1)
		if s := &c.Scores[i]; s.RMSE.Known() {
			answered := float64(s.OK) / float64(s.Replicates())
			loss[i] = answered*square(s.RMSE.Value) + (1-answered)*square(s.Target.MissingError())
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(loss[i], loss[j]) })
	return InTurns(order, func(i int) string { return c.Entries[i].Label })[:MaxRivals]
}
