// Package scoring applies package score to a stored study, and computes every
// number that its tables and figures show.
package scoring

import (
	"cmp"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
)

// Study is the scores of a study.
type Study struct {
	Plan  record.Study
	Scale score.Scale
	Cells []*Cell // in the plan's order
	// Entrants and Methods are the competitors that the cells' lineups of those names number.
	Entrants, Methods []Competitor
}

// Of scores a study on the scale that its plan names, in one pass over the rows.
// It shows each cell's rows to the visitor that observe, unless nil, gives for it.
func Of(results record.Results, observe func(record.Cell) Visitor) (*Study, error) {
	s := &Study{Plan: results.Study()}
	var err error
	if s.Scale, err = score.ParseScale(s.Plan.Scale); err != nil {
		return nil, err
	}
	var entrants, methods roster
	var finishing errgroup.Group // one cell, while the next is read
	finishing.SetLimit(1)
	for i, planned := range s.Plan.Cells {
		c := &Cell{Cell: planned}
		c.Entrants.Who, c.Methods.Who = entrants.number(entrantsOf(planned)), methods.number(methodsOf(planned))
		also := func(int64, []*record.Row) error { return nil }
		if observe != nil {
			also = observe(planned)
		}
		tallies, err := c.read(results, score.Target{Scale: s.Scale, Level: s.Plan.Level}, s.Plan.Share(i).Len(), also)
		if err != nil {
			return nil, cmp.Or(err, finishing.Wait())
		}
		finishing.Go(func() error { return c.finish(tallies) })
		s.Cells = append(s.Cells, c)
	}
	s.Entrants, s.Methods = entrants.all, methods.all
	return s, finishing.Wait()
}

// RankEntrants ranks every value of a sweep on its own.
func (s *Study) RankEntrants() [][]score.Standing {
	return rank(s.Cells, func(c *Cell) Lineup { return c.Entrants })
}

func rank(cells []*Cell, of func(*Cell) Lineup) [][]score.Standing {
	var contests []score.Contest
	for _, c := range cells {
		lineup := of(c)
		for _, contest := range lineup.Contests {
			contests = append(contests, contest.Renumbered(lineup.Who))
		}
	}
	return score.Rank(contests)
}

// Failed returns the number of rows whose status is failed.
func (s *Study) Failed() int64 { return s.total(func(e *Scored) int64 { return e.Failed }) }

// Missing returns the number of rows of the study, or of its shard, that are not yet computed.
func (s *Study) Missing() int64 {
	return s.Plan.Rows() - s.total(func(e *Scored) int64 { return e.Replicates() })
}

// ShortOfPrecision counts the cells that could have stopped at the study's
// precision, ran to their limit, and still have an RMSE that is less precise.
func (s *Study) ShortOfPrecision() (cells int) {
	for i, c := range s.Cells {
		imprecise := func(e Scored) bool { return e.RMSE.MCSE > s.Plan.Precision*e.RMSE.Value }
		if s.Plan.Precision > 0 && s.Plan.MayStopEarly(i) && c.MostReplicates == 0 && slices.ContainsFunc(c.Scores, imprecise) {
			cells++
		}
	}
	return cells
}

func (s *Study) total(count func(*Scored) int64) (sum int64) {
	for _, c := range s.Cells {
		for i := range c.Scores {
			sum += count(&c.Scores[i])
		}
	}
	return sum
}

// Failure places a failed row.
type Failure struct {
	Scenario  string
	Cell      int // within its scenario, from 1
	Entry     record.Entry
	Replicate int64
}

// FirstFailure returns the first failed row of estimates.csv, if there is one.
func (s *Study) FirstFailure() (first Failure, found bool) {
	numbers := map[string]int{}
	for _, c := range s.Cells {
		numbers[c.Scenario]++
		for i := range c.Scores {
			if at := c.Scores[i].FirstFailed; at > 0 && (!found || at < first.Replicate) {
				first, found = Failure{c.Scenario, numbers[c.Scenario], c.Entries[i], at}, true
			}
		}
		if found {
			break
		}
	}
	return first, found
}
