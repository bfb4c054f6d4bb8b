package report

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// This file holds the tables of what estimators answer beside β: quantiles and verdicts.

const logErrorNote = "The log error is ln(estimated size / true size): 0.1 is about 10% too large. An estimator without " +
	"quantiles of its own gets Weissman's from its threshold, which have no interval."

func (s *Summary) quantilesSection() section {
	overview := s.quantileOverviewTable()
	if len(overview.Rows) == 0 {
		return tableSection(s.quantilesTable(shortSweeps))
	}
	byCell := s.quantilesTable(shortSweeps)
	out := section{title: byCell.Title, tables: []table.Table{overview}}
	byCell.Title = "Each cell"
	out.folded = []table.Table{byCell}
	return out
}

// quantileOverviewTable has no rows unless some exceedance is asked of several cells.
func (s *Summary) quantileOverviewTable() table.Table {
	t := table.Table{
		Title: "Extreme quantiles over all cells", Grouped: true,
		Columns: []string{"exceedance", "estimator", "median absolute log error", "defined %", "cover %", "cells"},
		Notes: []string{logErrorNote + " The error is the median over cells, in which a cell with more than " + percent(score.MaxUnanswered) +
			" of the estimates missing counts as infinite. Coverage is over all replicates." + s.hindsightCaption()},
	}
	overviews := s.QuantileOverview(s.Cells)
	if !slices.ContainsFunc(overviews, func(o scoring.QuantileOverview) bool { return o.Cells > 1 }) {
		return t
	}
	for _, o := range overviews {
		logError := table.Significant(o.Error, 3)
		if math.IsInf(o.Error, 1) {
			logError = table.Infinite()
		}
		t.Add(table.Text("p = "+table.Number(o.Exceedance).String()), table.Text(s.methodName(o.Method)), logError,
			floorPercent(o.Defined), table.Rounded(100*o.Coverage, 0.5), table.Count(int64(o.Cells)))
	}
	return t
}

func (s *Summary) quantilesTable(most detail) table.Table {
	rows, notes := s.listed(most)
	t := table.Table{
		Title: "Extreme quantiles", Grouped: true,
		Columns: []string{"cell", "estimator", "ok", "median log error", "median absolute log error", "cover %"},
		Notes:   append([]string{logErrorNote}, notes...),
	}
	for _, ofCell := range scoring.GroupBy(rows, func(l listing) *scoring.Scored { return &l.cell.Scores[0] }) {
		c := ofCell[0].cell
		for q, truth := range c.Quantiles {
			heading := c.title() + "; " + table.Significant(truth.Size, 4).String() + " is exceeded with p = " + table.Number(truth.Exceedance).String()
			for _, l := range ofCell {
				scores := l.Quantiles[q]
				t.Add(table.Text(heading), table.Text(l.name), table.Count(scores.OK),
					withError(scores.MedianError), withError(scores.MedianAbsError), percentWithError(scores.Coverage))
			}
		}
	}
	return t
}

func (s *Summary) verdictsTable(most detail) table.Table {
	rows, notes := s.listed(most)
	rows = slices.DeleteFunc(rows, func(l listing) bool { return len(l.Verdicts) == 0 })
	var verdicts []framework.Verdict
	for _, l := range rows {
		for _, v := range l.Verdicts {
			verdicts = append(verdicts, v.Verdict)
		}
	}
	slices.SortFunc(verdicts, scoring.CompareVerdicts)
	verdicts = slices.Compact(verdicts)
	t := table.Table{
		Title: "Verdicts", Grouped: true, Columns: []string{"cell", "estimator"},
		Notes: append([]string{"The percentage of all replicates that got each verdict. Those that got none make up the rest."}, notes...),
	}
	if most := 8; len(verdicts) > most { // a plugin may word its own
		verdicts, t.Notes = verdicts[:most], append(t.Notes, "verdicts.csv has further verdicts.")
	}
	for _, verdict := range verdicts {
		t.Columns = append(t.Columns, string(verdict))
	}
	for _, l := range rows {
		heading := l.cell.title()
		if l.cell.Beta() != 0 {
			heading += ", true β = " + table.Number(l.cell.Beta()).String()
		}
		row := []table.Cell{table.Text(heading), table.Text(l.name)}
		for _, verdict := range verdicts {
			row = append(row, percentWithError(l.Share(verdict)))
		}
		t.Add(row...)
	}
	return t
}
