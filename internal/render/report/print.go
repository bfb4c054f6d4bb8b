package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
)

const (
	screenLines   = 96 // two screens: the most that the tables take on a terminal
	mostStandings = 40 // rows of the ranking there
)

// Print writes the summary. As CSV it is summary.csv, and as JSON the same rows.
func (s *Summary) Print(w io.Writer, format table.Format) error {
	if format.Exact() {
		return table.Write(w, format, s.summaryFile())
	}
	tables := []table.Table{{Title: "Study " + s.Plan.Name + ": " + s.outline(), Notes: s.warnings()}}
	if format == table.Terminal {
		tables = append(tables, s.screenTables()...)
	} else {
		tables = append(tables, withRows(s.scoresTable(shortSweeps), s.mediansTable(shortSweeps), s.estimatesTable(shortSweeps),
			s.quantilesTable(shortSweeps), s.quantileOverviewTable(), s.verdictsTable(shortSweeps), s.rmseTable(), s.winnersTable(), s.rankingTable())...)
	}
	if partial := s.partialWarning(); partial != "" { // the top may have scrolled away
		tables = append(tables, table.Table{Notes: []string{partial}})
	}
	return table.Write(w, format, tables...)
}

// screenTables returns the ranking and as many other tables as fit, each in its fullest form that does.
func (s *Summary) screenTables() []table.Table {
	room := screenLines
	var leftOut []string
	fitting := func(what string, forms ...table.Table) table.Table {
		if forms = withRows(forms...); len(forms) == 0 {
			return table.Table{}
		}
		for _, t := range forms {
			if len(t.Rows) > room {
				continue
			}
			if lines, wraps := t.Size(); lines < room && (t.Keys == 0 || !wraps) {
				room -= lines + 1
				return t
			}
		}
		if room == screenLines { // something is better than nothing
			room = 0
			return firstRows(forms[min(1, len(forms)-1)], mostStandings)
		}
		leftOut = append(leftOut, what)
		return table.Table{}
	}
	ranking := fitting("ranking", firstRows(s.rankingTable(), mostStandings))
	scores := fitting("scores", s.scoresTable(shortSweeps), s.scoresTable(noSweeps), s.rmseTable())
	estimates := fitting("estimates", s.estimatesTable(shortSweeps), s.estimatesTable(noSweeps))
	quantiles := fitting("quantiles", s.quantilesTable(shortSweeps), s.quantilesTable(noSweeps), s.quantileOverviewTable())
	winners := fitting("head-to-head", s.winnersTable())
	verdicts := fitting("verdicts", s.verdictsTable(shortSweeps), s.verdictsTable(noSweeps))
	tables := withRows(scores, estimates, quantiles, verdicts, winners, ranking)
	if len(leftOut) > 0 {
		tables = append(tables, table.Table{Notes: []string{
			"Too long to print: each cell's " + strings.Join(leftOut, ", ") + ". See report.html, or use --format markdown.",
		}})
	}
	return tables
}

func firstRows(t table.Table, most int) table.Table {
	if len(t.Rows) > most {
		t.Notes = slices.Concat([]string{"… and " + table.Plural(len(t.Rows)-most, "more row") + ", in report.html or with --format markdown."}, t.Notes)
		t.Rows = t.Rows[:most]
	}
	return t
}

func withRows(tables ...table.Table) []table.Table {
	return slices.DeleteFunc(tables, func(t table.Table) bool { return len(t.Rows) == 0 })
}

func (s *Summary) outline() string {
	outline := fmt.Sprintf("%s, %s, %s failed, seed %d",
		table.Plural(len(s.cells), "cell"), table.Plural(s.Plan.Rows()-s.Missing(), "estimate"), count(s.Failed()), s.Plan.Seed)
	if s.Scale != score.Beta {
		outline += ", scored on " + s.symbol()
	}
	return outline
}

func (s *Summary) partialWarning() string {
	missing := s.Missing()
	if missing <= 0 {
		return ""
	}
	return fmt.Sprintf("PARTIAL: only %s of %s are computed, so these scores are partial. Run the study again to finish it.",
		count(s.Plan.Rows()-missing), table.Plural(s.Plan.Rows(), "estimate"))
}

// warnings returns what a reader must know before trusting the scores.
func (s *Summary) warnings() (warnings []string) {
	if partial := s.partialWarning(); partial != "" {
		warnings = append(warnings, partial)
	}
	if s.Plan.Shard.Count > 1 {
		warnings = append(warnings, "This is shard "+s.Plan.Shard.String()+", with its share of the replicates. Join the shards with tailbench merge.")
	}
	if failed := s.Failed(); failed > 0 {
		warnings = append(warnings, table.Plural(failed, "estimate")+" failed. The note column of estimates.csv gives each cause.")
	}
	if short := s.ShortOfPrecision(); short > 0 && s.Missing() == 0 {
		warnings = append(warnings, table.Plural(short, "cell")+" ran to the limit on replicates without reaching the precision of "+percent(s.Plan.Precision)+".")
	}
	if slices.ContainsFunc(s.cells, cell.overflowed) {
		warnings = append(warnings, "Some estimates are so large that a score would overflow (above 1.8e308). Such scores are left empty.")
	}
	if slices.ContainsFunc(s.cells, cell.capped) {
		warnings = append(warnings, fmt.Sprintf("The head-to-head and the ranking count an error above %[1]g as %[1]g.", score.MaxError))
	}
	return warnings
}

func (c cell) overflowed() bool {
	for i := range c.Scores {
		if c.Scores[i].Overflowed() {
			return true
		}
	}
	return false
}

func (c cell) capped() bool {
	return slices.ContainsFunc(c.Entrants.Contests, func(contest score.Contest) bool {
		return slices.ContainsFunc(contest.Duels, func(d score.Duel) bool { return d.Capped })
	})
}
