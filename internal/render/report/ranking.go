package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// rankingTable ranks the methods over all cells.
func (s *Summary) rankingTable() table.Table {
	t := s.overviewTable("Overall ranking", []ranked{{leagues: s.leagues}})
	for _, league := range s.leagues {
		if len(league) > 1 && !league[1].Behind() {
			t.Notes = append(t.Notes, fmt.Sprintf("%s is not shown to be ahead of %s beyond noise.", s.methodName(league[0].Estimator), s.methodName(league[1].Estimator)))
		}
	}
	if unranked := s.neverAnswered(); len(unranked) > 0 {
		t.Notes = append(t.Notes, "Not ranked, for want of any estimate: "+strings.Join(unranked, ", ")+".")
	}
	return t
}

// neverAnswered names the methods that ran in cells with a truth, and gave nothing to score.
func (s *Summary) neverAnswered() (names []string) {
	ok, rows := make([]int64, len(s.Methods)), make([]int64, len(s.Methods))
	for _, c := range s.cells {
		for i, method := range c.Methods.Who {
			if c.Entries[i].Truth != 0 {
				ok[method] += c.Scores[i].OK
				rows[method] += c.Scores[i].Replicates()
			}
		}
	}
	for method := range s.Methods {
		if ok[method] == 0 && rows[method] > 0 {
			names = append(names, s.methodName(method))
		}
	}
	return names
}

// rankingBy ranks the methods within each group of cells. It has no rows unless that says something new.
func (s *Summary) rankingBy(title string, group func(*scoring.Cell) string) table.Table {
	var groups []ranked
	for _, cells := range scoring.GroupBy(s.Cells, group) {
		if leagues := s.Overview(cells); len(leagues) > 0 {
			groups = append(groups, ranked{group(cells[0]), leagues})
		}
	}
	if len(groups) < 2 {
		return table.Table{}
	}
	return s.overviewTable(title, groups)
}

// ranked is the ranking within a group of cells.
type ranked struct {
	name    string
	leagues [][]scoring.Overview
}

func (s *Summary) overviewTable(title string, groups []ranked) table.Table {
	t := table.Table{Title: title, Grouped: len(groups) > 1, Columns: []string{
		"group", "rank", "estimator", "RMSE ratio", "defined %", "cover %", "worst %", "interval score", "cells", "wins",
	}}
	var all []scoring.Overview
	var methods []int
	divided := false
	for _, group := range groups {
		for l, league := range group.leagues {
			heading := group.name
			if len(group.leagues) > 1 {
				heading, divided = strings.TrimPrefix(fmt.Sprint(heading, ", league ", l+1), ", "), true
			}
			for place, o := range league {
				all, methods = append(all, o), append(methods, o.Estimator)
				t.Add(append([]table.Cell{table.Text(heading), table.Count(int64(place + 1)), table.Text(s.methodName(o.Estimator))}, overviewCells(o)...)...)
			}
		}
	}
	t.Notes = []string{"The RMSE ratio is the geometric mean, over cells, of the RMSE of " + s.symbol() + " relative to the first."}
	if slices.ContainsFunc(all, func(o scoring.Overview) bool { return o.Defined < 1 }) {
		t.Notes[0] += " It counts a missing estimate as an error of 100%, or as the error of the cell's leader if that is larger."
	} else {
		t = t.Without("defined %")
	}
	if slices.ContainsFunc(all, func(o scoring.Overview) bool { return !math.IsNaN(o.Coverage) }) {
		t.Notes[0] += " Coverage is the share of all replicates whose " + percent(s.Plan.Level) + " interval holds the truth, on average and in the worst cell." +
			" The interval score is relative to the best, and counts a missing or unbounded interval as a miss by 100%."
	} else {
		t = t.Without("cover %").Without("worst %").Without("interval score")
	}
	if len(all) > 0 && !slices.ContainsFunc(all, func(o scoring.Overview) bool { return o.Contests != all[0].Contests }) && !t.Grouped {
		t = t.Without("cells")
		t.Title += ", over " + table.Plural(all[0].Contests, "cell")
	}
	t.Notes = append(t.Notes, s.hindsightNote(methods)...)
	if divided {
		t.Grouped, t.Notes = true, append(t.Notes, "Estimators of different leagues never met, and cannot be compared.")
	}
	if !t.Grouped {
		return t.Without("group")
	}
	return t
}

func overviewCells(o scoring.Overview) []table.Cell {
	intervals := table.Significant(o.IntervalRatio, 3)
	if math.IsInf(o.IntervalRatio, 1) {
		intervals = table.Infinite()
	}
	return []table.Cell{
		withError(o.Ratio), floorPercent(o.Defined),
		table.Rounded(100*o.Coverage, 0.5), table.Rounded(100*o.LeastCoverage, 0.5), intervals,
		table.Count(int64(o.Contests)), table.Count(int64(o.Wins)),
	}
}

// hindsightNote says, if any of the methods is taken at its best, among which values.
func (s *Summary) hindsightNote(methods []int) []string {
	type tried struct{ label, values string }
	var ranges []tried
	for _, method := range slices.Compact(slices.Sorted(slices.Values(methods))) {
		if m := s.Methods[method]; m.Tuned != "" {
			ranges = append(ranges, tried{m.Label, s.sweptValues(method)})
		}
	}
	if len(ranges) == 0 {
		return nil
	}
	var parts []string
	for _, alike := range scoring.GroupBy(ranges, func(t tried) string { return t.values }) {
		var labels []string
		for _, t := range alike {
			labels = append(labels, t.label)
		}
		parts = append(parts, strings.Join(slices.Compact(labels), ", ")+": "+alike[0].values)
	}
	return []string{"Hindsight: “best” is the value with the least RMSE in each cell. Real data would not reveal it, so it flatters a method " +
		"against those that choose for themselves. Tried for " + strings.Join(parts, "; for ") + "."}
}

func (s *Summary) sweptValues(method int) string {
	var parts []string
	for key := range strings.SplitSeq(s.Methods[method].Tuned, ", ") {
		var values []float64
		for _, c := range s.cells {
			for i, who := range c.Methods.Who {
				if who == method {
					values = append(values, scoring.NumberOf(c.Entries[i].Params, key))
				}
			}
		}
		parts = append(parts, key+" = "+span(values))
	}
	return strings.Join(parts, " and ")
}
