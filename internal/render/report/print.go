package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Print writes the summary. As CSV it is summary.csv, and as JSON the same rows.
func (s *Summary) Print(w io.Writer, format table.Format) error {
	if format.Exact() {
		return table.Write(w, format, s.summaryFile())
	}
	tables := []table.Table{{Title: "Study " + s.study.Name + ": " + s.outline(), Notes: s.warnings()}}
	for _, t := range []table.Table{s.scoresTable(), s.estimatesTable(), s.winnersTable(), s.rankingTable()} {
		if len(t.Rows) > 0 {
			tables = append(tables, t)
		}
	}
	if partial := s.partialWarning(); partial != "" { // the top may have scrolled away
		tables = append(tables, table.Table{Notes: []string{partial}})
	}
	return table.Write(w, format, tables...)
}

func (s *Summary) outline() string {
	return fmt.Sprintf("%s, %s, %s failed, seed %d",
		counted(len(s.cells), "cell"), counted(s.study.Rows()-s.Missing(), "estimate"), count(s.Failed()), s.study.Seed)
}

func (s *Summary) partialWarning() string {
	missing := s.Missing()
	if missing <= 0 {
		return ""
	}
	return fmt.Sprintf("PARTIAL: only %s of %s are computed, so these scores are partial. Run the study again to finish it.",
		count(s.study.Rows()-missing), counted(s.study.Rows(), "estimate"))
}

// warnings returns what a reader must know before trusting the scores.
func (s *Summary) warnings() (warnings []string) {
	if partial := s.partialWarning(); partial != "" {
		warnings = append(warnings, partial)
	}
	if s.study.Shard.Count > 1 {
		warnings = append(warnings, "This is shard "+s.study.Shard.String()+", with its share of the replicates. Join the shards with tailbench merge.")
	}
	if failed := s.Failed(); failed > 0 {
		warnings = append(warnings, counted(failed, "estimate")+" failed. The note column of estimates.csv gives each cause.")
	}
	if slices.ContainsFunc(s.cells, func(c cell) bool { return slices.ContainsFunc(c.scores, score.Scores.Overflowed) }) {
		warnings = append(warnings, "Some estimates are so large that a score would overflow (above 1.8e308). Such scores are left empty.")
	}
	if slices.ContainsFunc(s.cells, cell.capped) {
		warnings = append(warnings, fmt.Sprintf("The head-to-head and the ranking count an error above %[1]g as %[1]g.", score.MaxError))
	}
	return warnings
}

func (c cell) capped() bool {
	return slices.ContainsFunc(c.contests, func(contest score.Contest) bool {
		return slices.ContainsFunc(contest.Duels, func(d score.Duel) bool { return d.Capped })
	})
}

func withError(m score.Measure) table.Cell { return table.WithError(m.Value, m.MCSE) }

func rounded(m score.Measure) table.Cell { return table.Rounded(m.Value, m.MCSE) }

// okPercent rounds down, so that 100 means all.
func okPercent(ok, rows int64) table.Cell { return table.Number(float64(1000*ok/max(1, rows)) / 10) }

func statusCounts(s score.Scores) []table.Cell {
	return []table.Cell{table.Count(s.OK), table.Count(s.Undefined), table.Count(s.Failed)}
}

// scoresTable holds the cells with a known truth.
func (s *Summary) scoresTable() table.Table {
	t := table.Table{
		Title: "Scores", Grouped: true,
		Columns: []string{"cell", "estimator", "ok", "undef.", "failed", "bias", "variance", "RMSE", "cover %", "width"},
		Notes: []string{"± is one Monte Carlo standard error. Scores are over the ok estimates; coverage and width are over those with a " +
			percent(s.study.Level) + " interval."},
	}
	for _, c := range s.cells {
		heading := table.Text(c.title() + ", true β = " + table.Number(c.truth()).String())
		for i, scores := range c.scores {
			truth, name := c.Entries[i].Truth, c.entryName(i)
			if truth == 0 {
				continue
			}
			if truth != c.truth() {
				name += " (aims at " + table.Number(truth).String() + ")"
			}
			t.Add(append(append([]table.Cell{heading, table.Text(name)}, statusCounts(scores)...),
				withError(scores.Bias), rounded(scores.Variance), withError(scores.RMSE),
				table.WithError(100*scores.Coverage.Value, 100*scores.Coverage.MCSE), table.Significant(scores.Width.Value, 2))...)
		}
	}
	return s.narrowed(t)
}

// estimatesTable holds the cells without a truth, such as real data.
func (s *Summary) estimatesTable() table.Table {
	t := table.Table{
		Title: "Estimates where the true β is unknown", Grouped: true,
		Columns: []string{"cell", "estimator", "ok", "undef.", "failed", "mean β", "sd", percent(s.study.Level) + " range", "of"},
	}
	for _, c := range s.cells {
		for i, scores := range c.scores {
			if c.Entries[i].Truth != 0 {
				continue
			}
			mean, span, of := withError(scores.Mean), table.Text(""), ""
			switch {
			case scores.SD.Value > 0:
				span, of = table.Interval(scores.Shape.Low, scores.Shape.High), "the estimates"
			case scores.Intervals > 0:
				mean = table.Rounded(scores.Mean.Value, scores.Width.Value/4)
				span, of = table.IntervalAround(scores.Mean.Value, scores.Lower, scores.Upper), "its own interval"
			}
			t.Add(append(append([]table.Cell{table.Text(c.title()), table.Text(c.entryName(i))}, statusCounts(scores)...),
				mean, rounded(scores.SD), span, table.Text(of))...)
		}
	}
	return s.narrowed(t)
}

// narrowed makes room for names where the outline already says that nothing failed.
func (s *Summary) narrowed(t table.Table) table.Table {
	if s.Failed() > 0 {
		return t
	}
	return t.Without("failed")
}
