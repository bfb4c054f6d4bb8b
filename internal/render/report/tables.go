package report

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// This file holds the tables with a row for each cell and estimator.

// detail is the most values of a sweep that a table lists. A longer sweep is shown by one value.
type detail int

const (
	noSweeps    detail = 1
	shortSweeps detail = 16
)

// listing is an entry as a table lists it.
type listing struct {
	*scoring.Scored
	cell cell
	name string
}

// listed returns the entries to list, and a note if they are not all.
func (s *Summary) listed(most detail) (rows []listing, notes []string) {
	for _, c := range s.cells {
		sizes := map[int]detail{}
		for _, method := range c.Methods.Who {
			sizes[method]++
		}
		for i, method := range c.Methods.Who {
			row := listing{&c.Scores[i], c, c.entryName(i)}
			if sizes[method] > most {
				if !slices.Contains(c.Methods.Entries, i) {
					continue
				}
				row.name, notes = s.chosenName(c, i), []string{"The CSV files have every value of a sweep; the best is chosen with hindsight."}
			}
			rows = append(rows, row)
		}
	}
	return rows, notes
}

func withError(m score.Measure) table.Cell {
	if m.MCSE < 1e-8*math.Abs(m.Value) { // the rounding of a score that does not vary
		m.MCSE = 0
	}
	return table.WithError(m.Value, m.MCSE)
}

func rounded(m score.Measure) table.Cell { return table.Rounded(m.Value, m.MCSE) }

func percentWithError(m score.Measure) table.Cell { return table.WithError(100*m.Value, 100*m.MCSE) }

// floorPercent rounds down, so that 100 means all.
func floorPercent(share float64) table.Cell { return table.Number(math.Floor(1000*share+1e-9) / 10) }

func okPercent(s *scoring.Scored) table.Cell {
	return floorPercent(float64(s.OK) / float64(s.Replicates()))
}

func statusCounts(s *scoring.Scored) []table.Cell {
	return []table.Cell{table.Count(s.OK), table.Count(s.Undefined), table.Count(s.Failed)}
}

// unlessUnbounded replaces a score of the intervals that one of them makes infinite.
func (l listing) unlessUnbounded(c table.Cell) table.Cell {
	if l.Unbounded > 0 {
		return table.Infinite()
	}
	return c
}

// scoreRows fills a table with the entries whose truth is known.
func (s *Summary) scoreRows(t table.Table, most detail, numbers func(listing) []table.Cell) table.Table {
	rows, notes := s.listed(most)
	var unbounded []string
	for _, row := range rows {
		if row.Target.Beta == 0 {
			continue
		}
		if row.Target.Beta != row.cell.Beta() {
			row.name += " (aims at " + table.Number(row.Target.Truth()).String() + ")"
		}
		if row.Unbounded > 0 {
			unbounded = []string{"∞ means that some interval has no end on this scale."}
		}
		heading := row.cell.title() + ", true " + s.symbol() + " = " + table.Number(s.truth(row.cell)).String()
		t.Add(append([]table.Cell{table.Text(heading), table.Text(row.name)}, numbers(row)...)...)
	}
	t.Grouped, t.Notes = true, slices.Concat(t.Notes, unbounded, notes)
	return t
}

func (s *Summary) scoresTable(most detail) table.Table {
	return s.narrowed(s.scoreRows(table.Table{
		Title:   "Scores",
		Columns: []string{"cell", "estimator", "ok", "undef.", "failed", "bias", "variance", "RMSE", "cover %", "width"},
		Notes: []string{"± is one Monte Carlo standard error. Scores are over the ok estimates; coverage and width are over those with a " +
			percent(s.Plan.Level) + " interval."},
	}, most, func(l listing) []table.Cell {
		return append(statusCounts(l.Scored), withError(l.Bias), rounded(l.Variance), withError(l.RMSE),
			percentWithError(l.Coverage), l.unlessUnbounded(table.Significant(l.Width.Value, 2)))
	}))
}

func (s *Summary) mediansTable(most detail) table.Table {
	return s.scoreRows(table.Table{
		Title:   "Medians and the interval score",
		Columns: []string{"cell", "estimator", "ok %", "median error", "median absolute error", "interval score"},
		Notes: []string{"Medians are over the ok estimates, and a few wild ones leave them alone. The interval score is an interval's width, plus " +
			table.Significant(2/(1-s.Plan.Level), 2).String() + " times the distance by which it misses the true value; less is better."},
	}, most, func(l listing) []table.Cell {
		return []table.Cell{okPercent(l.Scored), withError(l.MedianError), withError(l.MedianAbsError), l.unlessUnbounded(withError(l.IntervalScore))}
	})
}

// estimatesTable holds the cells without a truth, such as real data.
func (s *Summary) estimatesTable(most detail) table.Table {
	rows, notes := s.listed(most)
	t := table.Table{
		Title: "Estimates where the true β is unknown", Grouped: true, Notes: notes,
		Columns: []string{"cell", "estimator", "ok", "undef.", "failed", "mean " + s.symbol(), "sd", percent(s.Plan.Level) + " range", "of"},
	}
	for _, l := range rows {
		if l.Target.Beta != 0 {
			continue
		}
		mean, span, of := withError(l.Mean), table.Text(""), ""
		switch {
		case l.SD.Value > 0:
			span, of = table.Interval(l.Shape.Low, l.Shape.High), "the estimates"
		case l.Intervals > 0:
			mean = table.Estimate(l.Mean.Value, l.Width.Value/4)
			span, of = table.IntervalAround(l.Mean.Value, l.Lower, l.Upper), "its own interval"
		}
		t.Add(slices.Concat([]table.Cell{table.Text(l.cell.title()), table.Text(l.name)}, statusCounts(l.Scored),
			[]table.Cell{mean, rounded(l.SD), span, table.Text(of)})...)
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
