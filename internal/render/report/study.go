package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

const maxReasons = 3 // shown for one estimator in one cell

// document lays out the study's report.
func (s *Summary) document(results record.Results) (document, error) {
	s.chooseFeatured()
	diagnostics, err := s.diagnosticsSection(results)
	sections := []section{
		s.winnersSection(),
		s.metricSection("RMSE", rmseMetric(), "The root mean squared error of the ok estimates."),
		s.metricSection("Bias", biasMetric(), "The mean of the ok estimates, less the true value."),
		s.metricSection("Coverage", coverageMetric(s.study.Level), "How often an estimator's interval holds the true value."),
		s.sweepsSection(), s.distributionsSection(), s.heatMapSection(), diagnostics,
		s.gapsSection(), s.costSection(), s.scoresSection(), s.originSection(),
	}
	return document{
		title: s.study.Name, warnings: s.warnings(),
		notes:    append([]string{"A study of tail-index estimators by tailbench: " + s.outline() + ". β is the tail index: the exponent of the survival function."}, s.featuredNote()...),
		sections: slices.DeleteFunc(sections, func(part section) bool { return len(part.tables)+len(part.figures) == 0 }),
	}, err
}

func withRows(tables ...table.Table) []table.Table {
	return slices.DeleteFunc(tables, func(t table.Table) bool { return len(t.Rows) == 0 })
}

func (s *Summary) winnersSection() section {
	out := section{title: "Who wins where", tables: withRows(s.rankingTable(), s.winnersTable())}
	if len(out.tables) == 0 {
		out.tables = []table.Table{{Notes: []string{"There is no contest: that needs two estimators with results in a cell whose true β is known."}}}
		out.tables = append(out.tables, withRows(s.estimatesTable())...)
		return out
	}
	duels := table.Table{
		Title: "Each cell's leader against every rival", Grouped: true,
		Columns: []string{"cell", "rival", "verdict", "MSE difference", "both ok", "only leader", "only rival"},
		Notes:   []string{"A negative difference favours the leader. head-to-head.csv holds every pair."},
	}
	for _, c := range s.cells {
		for _, contest := range c.contests {
			for _, d := range contest.Leading() {
				duels.Add(table.Text(c.title()+": "+c.entryName(d.A)+" leads"), table.Text(c.entryName(d.B)), table.Text(d.Verdict.String()),
					withError(d.Difference), table.Count(d.Shared), table.Count(d.OnlyA), table.Count(d.OnlyB))
			}
		}
	}
	out.folded = []table.Table{duels}
	return out
}

func (s *Summary) gapsSection() section {
	t := table.Table{
		Grouped: true, Columns: []string{"cell", "estimator", "undefined", "failed", "ok %", "commonest reasons"},
		Notes: []string{"Undefined is a method's own “no answer for this sample”. Failed is an error, a crash, a time-out, NaN or infinity."},
	}
	for _, c := range s.cells {
		for i, scores := range c.scores {
			if len(scores.Reasons) == 0 {
				continue
			}
			var reasons []string
			for _, r := range scores.Reasons[:min(len(scores.Reasons), maxReasons)] {
				reasons = append(reasons, fmt.Sprintf("%.300s (%s %s)", r.Note, count(r.Count), r.Status))
			}
			t.Add(table.Text(c.title()), table.Text(c.entryName(i)), table.Count(scores.Undefined), table.Count(scores.Failed),
				okPercent(scores.OK, scores.Replicates()), table.Text(strings.Join(reasons, "; ")))
		}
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
		for i, scores := range c.scores {
			if label := c.Entries[i].Label; scores.Replicates() > 0 {
				if costs[label] == nil {
					forest.Rows = append(forest.Rows, figure.Row{Name: label, Ink: s.inks[c.who[i]], Reference: math.NaN()})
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
		row.Value, row.Lower, row.Upper = score.Quantile(seconds, 0.5), seconds[0], seconds[len(seconds)-1]
		t.Add(table.Text(row.Name), duration(row.Value), duration(row.Lower), duration(row.Upper))
	}
	out := section{title: "Cost", tables: withRows(t), paragraphs: []string{
		"The mean time inside the estimator for one estimate: its median and range over the cells. timings.csv has every cell, and the cost of its samples.",
	}}
	for rows := range slices.Chunk(forest.Rows, maxForestRows) {
		forest.Rows = rows
		out.add("cost", forest)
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

func (s *Summary) scoresSection() section {
	scores := s.scoresTable()
	scores.Title = "" // the section has it
	return section{title: "Scores", tables: withRows(scores, s.estimatesTable())}
}
