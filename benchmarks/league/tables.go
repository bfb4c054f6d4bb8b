package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

const recommended = "pooled"

// namedLaws are the groups of independent draws from laws with a name.
func namedLaws(league []cell) []cell { return inGroups(league, "paper", "continuous", "rounded") }

// unseenLaws had no part in the design or the tuning of any estimator.
func unseenLaws(league []cell) []cell { return inGroups(league, "unseen") }

func decimal(x float64) table.Cell {
	switch {
	case math.IsNaN(x):
		return table.Missing()
	case x >= 100:
		return table.Text("> 100")
	}
	return table.Text(fmt.Sprintf("%.2f", x))
}

func percent(share float64) table.Cell {
	if math.IsNaN(share) {
		return table.Missing()
	}
	return table.Text(fmt.Sprintf("%.0f%%", 100*share))
}

func ratioOf(standings map[string]score.Standing, estimator string) float64 {
	if standing, ranked := standings[estimator]; ranked {
		return standing.Ratio.Value
	}
	return math.NaN()
}

// byMerit orders the estimators by their standing on the unseen laws.
func byMerit(league []cell) []string {
	names, overall := estimators(league), standings(unseenLaws(league), score.Xi)
	key := func(name string) float64 { return cmp.Or(overall[name].Ratio.Value, math.Inf(1)) }
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(key(a), key(b)) })
	return names
}

func standingsTable(league []cell) table.Table {
	groups := []string{"unseen", "checked", "paper", "continuous", "rounded", "formulas", "shapes", "series", "bessel", "chains"}
	t := table.Table{Columns: slices.Concat([]string{"estimator"}, groups, []string{"defined", "cells covered", "interval score", "quantile error"})}
	var ranked []map[string]score.Standing
	for _, group := range groups {
		ranked = append(ranked, standings(inGroups(league, group), score.Xi))
	}
	unseen := unseenLaws(league)
	for _, name := range byMerit(league) {
		row := []table.Cell{table.Text(name)}
		for _, group := range ranked {
			row = append(row, decimal(ratioOf(group, name)))
		}
		t.Add(append(row, percent(mean(unseen, name, defined)), percent(mean(unseen, name, covered)),
			decimal(geometricMean(unseen, name, intervalScore)), decimal(mean(inGroups(league, "populations"), name, quantileError)))...)
	}
	return t
}

func defined(c cell, entry int) float64 {
	s := c.scores[entry]
	return float64(s.OK) / float64(s.Replicates())
}

// covered is 1 for a cell where the 95% intervals hold the truth in at least 90% of all replicates.
func covered(c cell, entry int) float64 {
	if s := c.scores[entry]; s.Intervals > 0 && math.Round(s.Coverage.Value*float64(s.Intervals)) >= 0.9*float64(s.Replicates()) {
		return 1
	}
	return 0
}

// intervalScore is relative to β, and over the intervals that were given.
func intervalScore(c cell, entry int) float64 {
	return c.scores[entry].IntervalScore.Value / c.scores[entry].Target.Beta
}

func quantileError(c cell, entry int) float64 {
	for _, quantile := range c.scores[entry].Quantiles { // the league asks for one
		return quantile.MedianAbsError.Value
	}
	return math.NaN()
}

// kind is a set of cells under a heading.
type kind struct {
	name  string
	cells []cell
}

func kinds(league []cell) []kind {
	return []kind{
		{"Unseen laws", unseenLaws(league)}, {"Checked laws", inGroups(league, "checked")}, {"Named laws", namedLaws(league)},
		{"Formulas", inGroups(league, "formulas")}, {"Series", inGroups(league, "series")}, {"Chains", inGroups(league, "bessel", "chains")},
	}
}

// intervalsTable sets the recommended estimator's intervals beside those of the rival with the best interval score.
func intervalsTable(league []cell) table.Table {
	t := table.Table{Columns: []string{recommended + "'s intervals", "defined", "cells covered", "interval score", "best rival", "its cells covered", "its interval score"}}
	for _, k := range kinds(league) {
		rival, best := "", math.Inf(1)
		for _, name := range estimators(k.cells) {
			if theirs := geometricMean(k.cells, name, intervalScore); name != recommended && theirs < best {
				rival, best = name, theirs
			}
		}
		t.Add(table.Text(k.name), percent(mean(k.cells, recommended, defined)), percent(mean(k.cells, recommended, covered)),
			decimal(geometricMean(k.cells, recommended, intervalScore)), table.Text(rival), percent(mean(k.cells, rival, covered)), decimal(best))
	}
	return t
}

// marginsTable compares the recommended estimator with its best rival on each scale. Each figure
// is the less favourable of two: with missing estimates counted as errors, and with them left out.
func marginsTable(league, table1 []cell) table.Table {
	t := table.Table{Columns: []string{recommended + "'s RMSE", "against", "on β", "on ξ", "on ln β"}}
	add := func(where, against string, margin func(score.Scale) string) {
		t.Add(table.Text(where), table.Text(against), table.Text(margin(score.Beta)), table.Text(margin(score.Xi)), table.Text(margin(score.Log)))
	}
	for _, group := range kinds(league) {
		add(group.name, "the best single rival", func(scale score.Scale) string {
			ratio, rival := againstBest(standings(group.cells, scale))
			return fmt.Sprintf("%.2f (%s)", ratio, rival)
		})
	}
	const paper = "the better of exponential and occupation in each cell"
	add("Chains other than Bessel walks", paper, func(scale score.Scale) string {
		return fmt.Sprintf("%.2f", againstPaper(inGroups(league, "chains"), scale, func(c cell) cell { return c }))
	})
	add("Table 1", "the same, with the paper's k", func(scale score.Scale) string {
		return fmt.Sprintf("%.2f", againstPaper(inGroups(league, "bessel"), scale, func(c cell) cell {
			return table1[slices.IndexFunc(table1, func(theirs cell) bool {
				return theirs.scores[0].SourceParams == c.scores[0].SourceParams && theirs.scores[0].N == c.scores[0].N
			})]
		}))
	})
	return t
}

func againstBest(ranked map[string]score.Standing) (ratio float64, rival string) {
	ours := ranked[recommended]
	for name, theirs := range ranked {
		if r := max(ours.Ratio.Value/theirs.Ratio.Value, ours.RatioOK/theirs.RatioOK); name != recommended && r > ratio {
			ratio, rival = r, name
		}
	}
	return ratio, rival
}

// againstPaper leaves out the missing estimates of the paper's estimators, as its table does, but counts ours as errors.
func againstPaper(cells []cell, scale score.Scale, theirCell func(cell) cell) float64 {
	return geometricMean(cells, recommended, func(c cell, entry int) float64 {
		theirs, best := theirCell(c), math.Inf(1)
		for i, s := range theirs.scores {
			if rmse := theirs.tally(i, scale).RMSE(); (s.Method == "exponential" || s.Method == "occupation") && rmse.Known() {
				best = min(best, rmse.Value)
			}
		}
		ours := c.tally(entry, scale).Scores()
		answered := float64(ours.OK) / float64(ours.Replicates())
		missing := max(ours.RMSE.Value, score.Target{Scale: scale, Beta: c.scores[entry].Target.Beta}.MissingError())
		return math.Sqrt(answered*ours.RMSE.Value*ours.RMSE.Value+(1-answered)*missing*missing) / best
	})
}

func forest(league []cell) figure.Forest {
	f := figure.Forest{X: figure.Axis{Label: "RMSE of ξ, relative to the leader's", Log: true}}
	ranked := standings(unseenLaws(league), score.Xi)
	for _, name := range byMerit(league) {
		if standing, ok := ranked[name]; ok {
			ratio := standing.Ratio
			f.Rows = append(f.Rows, figure.Row{Name: name, Value: ratio.Value, Lower: ratio.Value - 2*ratio.MCSE, Upper: ratio.Value + 2*ratio.MCSE, Reference: 1})
		}
	}
	return f
}
