package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

const maxReasons = 3 // shown for one estimator in one cell

// document lays out the study's report.
func (s *Summary) document(results record.Results) (document, error) {
	s.chooseFeatured()
	diagnostics, err := s.diagnosticsSection(results)
	sections := []section{
		s.winnersSection(), s.standardSection(),
		s.metricSection(s.rmseMetric()), s.metricSection(s.biasMetric()), s.metricSection(s.coverageMetric()),
		s.quantilesSection(), tableSection(s.verdictsTable(shortSweeps)),
		s.sweepsSection(), s.distributionsSection(), s.heatMapSection(), diagnostics, s.gapsSection(), s.costSection(),
		tableSection(s.scoresTable(shortSweeps), s.mediansTable(shortSweeps), s.estimatesTable(shortSweeps)), s.originSection(),
	}
	return document{
		title: s.Plan.Name, warnings: s.warnings(),
		notes: []string{"A study of tail-index estimators by tailbench: " + s.outline() + ". β is the tail index, the exponent of the survival function, " +
			"and ξ = 1/β the extreme-value index. A cell is one law with one n."},
		sections: slices.DeleteFunc(sections, func(part section) bool { return len(part.tables)+len(part.figures) == 0 }),
	}, err
}

// tableSection takes its title from the first table.
func tableSection(tables ...table.Table) section {
	title := tables[0].Title
	tables[0].Title = ""
	return section{title: title, tables: withRows(tables...)}
}

func (s *Summary) winnersSection() section {
	out := section{title: "Who wins where", tables: withRows(s.rankingTable(), s.rmseTable())}
	if len(s.leagues) == 0 {
		out.paragraphs = []string{"There is no contest: that needs two methods with results in a cell whose true β is known."}
		if len(out.tables) == 0 {
			out.tables = withRows(s.estimatesTable(shortSweeps))
		}
		return out
	}
	out.tables = append(out.tables, withRows(s.winnersTable())...)
	out.folded = withRows(
		s.rankingBy("The ranking in each scenario", func(c *scoring.Cell) string { return c.Scenario }),
		s.rankingBy("The ranking at each n", func(c *scoring.Cell) string { return "n = " + count(c.N) }),
		s.duelsTable(),
	)
	return out
}

// mostOftenMissing lists every entry but, of a long sweep, only that with the fewest ok estimates.
func (s *Summary) mostOftenMissing() (rows []listing) {
	for _, c := range s.cells {
		for _, sweep := range scoring.GroupBy(scoring.Indices(len(c.Entries)), func(i int) int { return c.Methods.Who[i] }) {
			remark := ""
			if len(sweep) > int(shortSweeps) {
				remark = " (the worst of " + count(int64(len(sweep))) + ")"
				sweep = []int{slices.MinFunc(sweep, func(i, j int) int { return cmp.Compare(c.Scores[i].OK, c.Scores[j].OK) })}
			}
			for _, i := range sweep {
				rows = append(rows, listing{&c.Scores[i], c, c.entryName(i) + remark})
			}
		}
	}
	return rows
}

func (s *Summary) gapsSection() section {
	t := table.Table{
		Grouped: true, Columns: []string{"cell", "estimator", "undefined", "failed", "ok %", "commonest reasons"},
		Notes: []string{"Undefined is a method's own “no answer for this sample”. Failed is an error, a crash, a time-out, NaN or infinity."},
	}
	for _, l := range s.mostOftenMissing() {
		if len(l.Reasons) == 0 {
			continue
		}
		var reasons []string
		for _, r := range l.Reasons[:min(len(l.Reasons), maxReasons)] {
			reasons = append(reasons, fmt.Sprintf("%.300s (%s %s)", r.Note, count(r.Count), r.Status))
		}
		t.Add(table.Text(l.cell.title()), table.Text(l.name), table.Count(l.Undefined), table.Count(l.Failed),
			okPercent(l.Scored), table.Text(strings.Join(reasons, "; ")))
	}
	if len(t.Rows) == 0 {
		t.Notes = []string{"No estimate is undefined or failed."}
	}
	return section{title: "Undefined and failed", tables: []table.Table{t}}
}

func (s *Summary) costSection() section {
	costs := map[string][]float64{} // by label: seconds an estimate, of each entry
	forest := figure.Forest{Title: "Cost per estimate", X: figure.Axis{Label: "seconds", Log: true}}
	for _, c := range s.cells {
		for i, scores := range c.Scores {
			if label := c.Entries[i].Label; scores.Replicates() > 0 {
				if costs[label] == nil {
					forest.Rows = append(forest.Rows, figure.Row{Name: label, Ink: s.ink(c, i), Reference: math.NaN()})
				}
				costs[label] = append(costs[label], scores.EstimateTime.Seconds()/float64(scores.Replicates()))
			}
		}
	}
	t := table.Table{Columns: []string{"estimator", "median", "least", "most"}}
	for i := range forest.Rows {
		row := &forest.Rows[i]
		seconds := costs[row.Name]
		slices.Sort(seconds)
		row.Value, row.Lower, row.Upper = scoring.Quantile(seconds, 0.5), seconds[0], seconds[len(seconds)-1]
		t.Add(table.Text(row.Name), duration(row.Value), duration(row.Lower), duration(row.Upper))
	}
	out := section{title: "Cost", tables: withRows(t), paragraphs: []string{
		"The mean time inside the estimator for one estimate: its median and range over the cells. timings.csv has every cell, and the cost of its samples.",
	}}
	for rows := range slices.Chunk(forest.Rows, maxForestRows) {
		forest.Rows = rows
		out.add("cost", forest, "The median over the cells, with a line from the least to the most.")
	}
	return out
}

// duration shows two digits.
func duration(seconds float64) table.Cell {
	d, unit := time.Duration(seconds*float64(time.Second)), time.Duration(1)
	for d >= 100*unit {
		unit *= 10
	}
	return table.Text(d.Round(unit).String())
}
