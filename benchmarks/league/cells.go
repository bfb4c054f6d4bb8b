package main

import (
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/framework/score"
)

// cell is one law and size, with the estimators that aim at its β.
type cell struct {
	group     string
	scores    []bench.Score
	estimates [][]framework.Estimate        // beside scores
	contests  map[score.Scale]score.Contest // those worked out so far
}

func newCell(group string) cell { return cell{group: group, contests: map[score.Scale]score.Contest{}} }

func cellsOf(results *bench.Results) (cells []cell, err error) {
	for i, s := range results.Scores {
		if i == 0 || s.Scenario != results.Scores[i-1].Scenario || s.Cell != results.Scores[i-1].Cell {
			group, _, _ := strings.Cut(s.Scenario, ":")
			cells = append(cells, newCell(group))
		}
		if c := &cells[len(cells)-1]; len(c.scores) == 0 || s.Target.Beta == c.scores[0].Target.Beta {
			c.scores = append(c.scores, s)
		}
	}
	for i := range cells {
		if cells[i].estimates, err = results.Estimates(cells[i].scores...); err != nil {
			return nil, err
		}
	}
	return cells, nil
}

func inGroups(cells []cell, groups ...string) []cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return !slices.Contains(groups, c.group) })
}

// estimators lists those that entered any of the cells.
func estimators(cells []cell) (names []string) {
	for _, c := range cells {
		for _, s := range c.scores {
			if !slices.Contains(names, s.Estimator) {
				names = append(names, s.Estimator)
			}
		}
	}
	return names
}

func (c cell) find(estimator string) int {
	return slices.IndexFunc(c.scores, func(s bench.Score) bool { return s.Estimator == estimator })
}

func (c cell) tally(entry int, scale score.Scale) *score.Tally {
	target := c.scores[entry].Target
	target.Scale = scale
	tally := score.NewTally(target, len(c.estimates[entry]))
	for i := range c.estimates[entry] {
		tally.Add(&c.estimates[entry][i])
	}
	return tally
}

func (c cell) contest(scale score.Scale) (score.Contest, error) {
	if contest, ok := c.contests[scale]; ok {
		return contest, nil
	}
	var tallies []*score.Tally
	for i := range c.scores {
		tallies = append(tallies, c.tally(i, scale))
	}
	contest, err := score.Compare(tallies...)
	if err == nil {
		c.contests[scale] = contest
	}
	return contest, err
}

// standings ranks the estimators as a report does, by name.
func standings(cells []cell, scale score.Scale) map[string]score.Standing {
	names := estimators(cells)
	var contests []score.Contest
	for _, c := range cells {
		var numbers []int
		for _, s := range c.scores {
			numbers = append(numbers, slices.Index(names, s.Estimator))
		}
		if contest, err := c.contest(scale); err == nil { // a population has no true β
			contests = append(contests, contest.Renumbered(numbers))
		}
	}
	byName := map[string]score.Standing{}
	if leagues := score.Rank(contests); len(leagues) > 0 {
		for _, standing := range leagues[0] {
			byName[names[standing.Estimator]] = standing
		}
	}
	return byName
}

// mean averages a figure over the cells that the estimator entered. It is NaN if there are none.
func mean(cells []cell, estimator string, figure func(c cell, entry int) float64) float64 {
	var sum, count float64
	for _, c := range cells {
		if entry := c.find(estimator); entry >= 0 {
			sum, count = sum+figure(c, entry), count+1
		}
	}
	return sum / count
}

func geometricMean(cells []cell, estimator string, figure func(c cell, entry int) float64) float64 {
	return math.Exp(mean(cells, estimator, func(c cell, entry int) float64 { return math.Log(figure(c, entry)) }))
}
