package report

import (
	"io"
	"strings"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
)

// This file holds the tables that programs read. Their columns are for ever.

const entryColumns = "scenario source source_params n estimator method estimator_params "

func (c cell) entryKey(i int) []table.Cell {
	entry := c.Entries[i]
	return []table.Cell{
		table.Text(c.Scenario), table.Text(c.Source), table.Text(c.Params.String()), table.Count(c.N),
		table.Text(entry.Label), table.Text(entry.Method), table.Text(entry.Params.String()),
	}
}

// exact returns the value and the error of each measure.
func exact(measures ...score.Measure) (cells []table.Cell) {
	for _, m := range measures {
		cells = append(cells, table.Number(m.Value), table.Number(m.MCSE))
	}
	return cells
}

func (s *Summary) summaryFile() table.Table {
	t := table.Table{Columns: strings.Fields(entryColumns + `truth replicates ok undefined failed mean
		bias bias_mcse variance variance_mcse rmse rmse_mcse coverage coverage_mcse width`)}
	for _, c := range s.cells {
		for i, scores := range c.scores {
			truth := table.Missing()
			if c.Entries[i].Truth != 0 {
				truth = table.Number(c.Entries[i].Truth)
			}
			row := append(c.entryKey(i), truth, table.Count(scores.Replicates()))
			row = append(append(row, statusCounts(scores)...), table.Number(scores.Mean.Value))
			row = append(row, exact(scores.Bias, scores.Variance, scores.RMSE, scores.Coverage)...)
			t.Add(append(row, table.Number(scores.Width.Value))...)
		}
	}
	return t
}

func (s *Summary) timingsFile() table.Table {
	t := table.Table{Columns: strings.Fields(entryColumns + "replicates seconds_per_sample seconds_per_estimate")}
	for _, c := range s.cells {
		for i, scores := range c.scores {
			rows := float64(scores.Replicates())
			t.Add(append(c.entryKey(i), table.Count(scores.Replicates()),
				table.Number(scores.DrawTime.Seconds()/rows), table.Number(scores.EstimateTime.Seconds()/rows))...)
		}
	}
	return t
}

// writeDuels goes cell by cell, since pairs can be many.
func (s *Summary) writeDuels(w io.Writer) error {
	lines := fields(strings.Fields(entryColumns + "rival rival_method rival_params shared only_estimator only_rival difference difference_mcse")...)
	lines = append(lines, "verdict\n"...)
	for _, c := range s.cells {
		for _, contest := range c.contests {
			for _, d := range contest.Duels {
				rival := c.Entries[d.B]
				row := append(c.entryKey(d.A), table.Text(rival.Label), table.Text(rival.Method), table.Text(rival.Params.String()),
					table.Count(d.Shared), table.Count(d.OnlyA), table.Count(d.OnlyB))
				lines = table.AppendRow(lines, append(append(row, exact(d.Difference)...), table.Text(d.Verdict.String()))...)
			}
		}
		if _, err := w.Write(lines); err != nil {
			return err
		}
		lines = lines[:0]
	}
	return nil
}

func (s *Summary) rankingFile() table.Table {
	t := table.Table{Columns: strings.Fields("league rank estimator estimator_params rmse_ratio rmse_ratio_mcse rmse_ratio_ok cells wins")}
	for l, league := range s.leagues {
		for place, standing := range league {
			who := s.competitors[standing.Competitor]
			row := []table.Cell{table.Count(int64(l + 1)), table.Count(int64(place + 1)), table.Text(who.label), table.Text(who.params.String())}
			t.Add(append(append(row, exact(standing.Ratio)...), table.Number(standing.PlainRatio), table.Count(int64(standing.Cells)), table.Count(int64(standing.Wins)))...)
		}
	}
	return t
}
