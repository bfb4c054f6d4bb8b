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
		bias bias_mcse variance variance_mcse rmse rmse_mcse coverage coverage_mcse width
		scale median_error median_abs_error interval_score`)}
	for _, c := range s.cells {
		for i := range c.Scores {
			scores := &c.Scores[i]
			row := append(c.entryKey(i), table.Number(scores.Target.Truth()), table.Count(scores.Replicates()))
			row = append(append(row, statusCounts(scores)...), table.Number(scores.Mean.Value))
			row = append(row, exact(scores.Bias, scores.Variance, scores.RMSE, scores.Coverage)...)
			t.Add(append(row, table.Number(scores.Width.Value), table.Text(s.Scale.String()),
				table.Number(scores.MedianError.Value), table.Number(scores.MedianAbsError.Value), table.Number(scores.IntervalScore.Value))...)
		}
	}
	return t
}

func (s *Summary) timingsFile() table.Table {
	t := table.Table{Columns: strings.Fields(entryColumns + "replicates seconds_per_sample seconds_per_estimate")}
	for _, c := range s.cells {
		for i, scores := range c.Scores {
			rows := float64(scores.Replicates())
			t.Add(append(c.entryKey(i), table.Count(scores.Replicates()),
				table.Number(scores.DrawTime.Seconds()/rows), table.Number(scores.EstimateTime.Seconds()/rows))...)
		}
	}
	return t
}

func (s *Summary) quantilesFile() table.Table {
	t := table.Table{Columns: strings.Fields(entryColumns + "exceedance truth ok median_log_error median_abs_log_error coverage")}
	for _, c := range s.cells {
		for i := range c.Scores {
			for q, scores := range c.Scores[i].Quantiles {
				t.Add(append(c.entryKey(i), table.Number(c.Quantiles[q].Exceedance), table.Number(c.Quantiles[q].Size), table.Count(scores.OK),
					table.Number(scores.MedianError.Value), table.Number(scores.MedianAbsError.Value), table.Number(scores.Coverage.Value))...)
			}
		}
	}
	return t
}

func (s *Summary) verdictsFile() table.Table {
	t := table.Table{Columns: strings.Fields(entryColumns + "verdict share")}
	for _, c := range s.cells {
		for i := range c.Scores {
			for _, v := range c.Scores[i].Verdicts {
				t.Add(append(c.entryKey(i), table.Text(string(v.Verdict)), table.Number(c.Scores[i].Share(v.Verdict).Value))...)
			}
		}
	}
	return t
}

// writeDuels goes cell by cell, since pairs can be many.
func (s *Summary) writeDuels(w io.Writer) error {
	lines := fields(strings.Fields(entryColumns + "rival rival_method rival_params shared only_estimator only_rival difference difference_mcse")...)
	lines = append(lines, "verdict\n"...)
	for _, c := range s.cells {
		for _, contest := range c.Entrants.Contests {
			for _, d := range contest.Duels {
				rival := c.Entries[d.B]
				row := append(c.entryKey(d.A), table.Text(rival.Label), table.Text(rival.Method), table.Text(rival.Params.String()),
					table.Count(d.Shared), table.Count(d.OnlyA), table.Count(d.OnlyB))
				lines = table.AppendRow(lines, append(append(row, exact(d.Difference)...), table.Text(d.Outcome.String()))...)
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
	for l, league := range s.RankEntrants() {
		for place, standing := range league {
			who := s.Entrants[standing.Estimator]
			row := []table.Cell{table.Count(int64(l + 1)), table.Count(int64(place + 1)), table.Text(who.Label), table.Text(who.Params.String())}
			t.Add(append(append(row, exact(standing.Ratio)...), table.Number(standing.RatioOK), table.Count(int64(standing.Contests)), table.Count(int64(standing.Wins)))...)
		}
	}
	return t
}
