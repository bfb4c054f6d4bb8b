package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailbench/tailbench/cmd/tailbench/internal/figure"
	"github.com/tailbench/tailbench/cmd/tailbench/internal/record"
	"github.com/tailbench/tailbench/cmd/tailbench/internal/score"
	"github.com/tailbench/tailbench/cmd/tailbench/internal/table"
)

const (
	heatMapRows    = 40
	heatMapColumns = 16
	maxReasons     = 3 // shown for one estimator in one cell
)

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
		notes:    append([]string{"A study of tail-index estimators by tailbench: " + s.outline() + ". β is the exponent in P(S > x) ≈ x^−β."}, s.featuredNote()...),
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

func (s *Summary) heatMapSection() section {
	out := section{title: "Heat map", shown: 2, paragraphs: []string{
		"Each tile gives the RMSE of the ok estimates. Its colour is the ratio to the cell's leader, which charges for undefined and failed estimates as the ranking does. " +
			"A frame marks a winner beyond noise, and * an estimator that is undefined or failed on more than " + percent(score.MaxUnanswered) + " of the replicates.",
	}}
	cells := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.truth() == 0 })
	for page := range slices.Chunk(cells, heatMapRows) {
		var who []int
		for _, c := range page {
			for _, i := range c.featured {
				who = append(who, c.who[i])
			}
			for _, contest := range c.contests {
				who = append(who, c.who[contest.Order[0]])
			}
		}
		slices.Sort(who)
		for columns := range slices.Chunk(slices.Compact(who), heatMapColumns) {
			out.add("heat map", s.heatMap(page, columns))
		}
	}
	return out
}

func (s *Summary) heatMap(cells []cell, columns []int) figure.HeatMap {
	h := figure.HeatMap{Title: "RMSE by cell and estimator", Key: "ratio to the cell's leader"}
	for _, who := range columns {
		h.Columns = append(h.Columns, s.competitors[who].String())
	}
	for _, c := range cells {
		if slices.ContainsFunc(columns, func(who int) bool { return slices.Contains(c.who, who) }) {
			tiles, row := c.tiles(), make([]figure.Tile, len(columns))
			for j, who := range columns {
				if i := slices.Index(c.who, who); i >= 0 {
					row[j] = tiles[i]
				}
			}
			h.Rows, h.Tiles = append(h.Rows, c.brief()), append(h.Tiles, row)
		}
	}
	return h
}

// tiles returns one for each entry.
func (c cell) tiles() []figure.Tile {
	tiles := make([]figure.Tile, len(c.scores))
	for i := range c.scores {
		tiles[i].Text = cmp.Or(table.Significant(c.scores[i].RMSE.Value, 2).String(), "–")
		if gappy(&c.scores[i]) {
			tiles[i].Text += "*"
		}
	}
	for _, contest := range c.contests {
		leader := &tiles[contest.Order[0]]
		leader.Ratio, leader.Framed = 1, contest.Decided()
		for _, d := range contest.Leading() {
			tiles[d.B].Ratio = math.Exp(-d.LogRatio.Value)
		}
	}
	for i, scores := range c.scores {
		if scores.OK == 0 {
			tiles[i].Ratio = 0
		}
	}
	return tiles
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
	return section{title: "Scores", tables: withRows(s.scoresTable(), s.estimatesTable())}
}

func (s *Summary) originSection() section {
	origin := s.study.Origin
	facts := table.Table{Columns: []string{"setting", "value"}, Notes: origin.Notes}
	for _, fact := range [][2]string{
		{"command", s.command()}, {"tailbench", origin.Version}, {"platform", origin.Platform},
		{"seed", fmt.Sprint(s.study.Seed)}, {"interval level", percent(s.study.Level)},
	} {
		facts.Add(table.Text(fact[0]), table.Text(fact[1]))
	}
	inputs := table.Table{Title: "Inputs", Columns: []string{"kind", "name", "version", "fingerprint"}}
	for _, input := range origin.Inputs {
		inputs.Add(table.Text(input.Kind), table.Text(input.Name), table.Text(input.Version), table.Text(input.Fingerprint))
	}
	return section{title: "Repeating the run", tables: append(withRows(facts, inputs), table.Table{Title: origin.File}), listing: origin.Text}
}

// command repeats the run, whatever flags overrode the file.
func (s *Summary) command() string {
	file := s.study.Origin.File
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	if strings.Trim(file, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/") != "" {
		file = "'" + strings.ReplaceAll(file, "'", `'\''`) + "'"
	}
	command := fmt.Sprintf("tailbench run %s --seed %d", file, s.study.Seed)
	// Cells of one replicate are taken to be data, which has no more under any flag.
	repeated := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.Replicates == 1 })
	if len(groupBy(repeated, func(c cell) int64 { return c.Replicates })) == 1 {
		command += fmt.Sprint(" --replicates ", repeated[0].Replicates)
	}
	if s.study.Shard.Count > 1 {
		command += " --shard " + s.study.Shard.String()
	}
	return command
}
