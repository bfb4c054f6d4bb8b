package report

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/scoring"
)

const (
	barLevel      = 0.95 // of the Monte Carlo intervals that error bars show
	maxForestRows = 24
)

// reading gives a value, NaN if there is none, and the ends of its bar or band.
type reading func(*scoring.Scored) (value, lower, upper float64)

// metric is a score as figures show it.
type metric struct {
	name, meaning string // the latter starts a caption
	axis          figure.Axis
	reference     float64 // the ideal value; NaN for none
	legend        string  // of the reference
	read          reading
}

func (s *Summary) rmseMetric() metric {
	return metric{
		name: "RMSE", meaning: "The root mean squared error of the ok estimates", axis: figure.Axis{Label: "RMSE of " + s.symbol(), Log: true},
		reference: math.NaN(), read: func(s *scoring.Scored) (_, _, _ float64) { return bar(s.RMSE) },
	}
}

func (s *Summary) biasMetric() metric {
	return metric{
		name: "Bias", meaning: "The mean of the ok estimates less the true value", axis: figure.Axis{Label: "bias of " + s.symbol()},
		legend: "no bias", read: func(s *scoring.Scored) (_, _, _ float64) { return bar(s.Bias) },
	}
}

func (s *Summary) coverageMetric() metric {
	return metric{
		name: "Coverage", meaning: "The share of the intervals that hold the true value", axis: figure.Axis{Label: "coverage (%)"},
		reference: 100 * s.Plan.Level, legend: "nominal coverage", read: func(s *scoring.Scored) (_, _, _ float64) {
			lower, upper := score.Wilson(s.Coverage.Value, s.Intervals, barLevel)
			return 100 * s.Coverage.Value, 100 * lower, 100 * upper
		},
	}
}

func (m metric) caption(cells []cell) string {
	return m.meaning + ", over " + replicatesOf(cells) + ". Bars are " + percent(barLevel) + " Monte Carlo intervals."
}

func (m metric) exists(s *scoring.Scored) bool {
	value, _, _ := m.read(s)
	return !math.IsNaN(value)
}

func bar(m score.Measure) (value, lower, upper float64) {
	around := framework.Normal(m.Value, m.MCSE, barLevel)
	return m.Value, around.Lower, around.Upper
}

// chart reports false if there is nothing to draw.
func (m metric) chart(title string, x figure.Axis, curves []curve) (figure.Chart, bool) {
	chart := figure.Chart{Title: title, X: x, Y: m.axis}
	for _, c := range curves {
		if slices.ContainsFunc(c.points, func(p point) bool { return m.exists(p.scores) }) {
			chart.Layers = append(chart.Layers, c.layer(figure.Measured, m.read))
		}
	}
	drawn := len(chart.Layers) > 0
	if !math.IsNaN(m.reference) {
		chart.Layers = append(chart.Layers, level(m.legend, m.reference))
	}
	return chart, drawn
}

// laws groups the cells that differ only in n. They may belong to several
// scenarios, as when each n needs an estimator's parameter of its own.
func (s *Summary) laws() (laws [][]cell) {
	for _, cells := range scoring.GroupBy(s.cells, func(c cell) [2]string { return [2]string{c.Source, c.Params.String()} }) {
		if len(scoring.GroupBy(cells, func(c cell) int64 { return c.N })) == len(cells) {
			laws = append(laws, cells)
		} else {
			laws = append(laws, scoring.GroupBy(cells, func(c cell) string { return c.Scenario })...)
		}
	}
	return laws
}

// metricSection draws the metric against n for each law with several sizes, and in rows for the other cells.
func (s *Summary) metricSection(m metric) section {
	out := section{title: m.name, shown: 6}
	type cellRow struct {
		figure.Row
		cell cell
	}
	var groups [][]cellRow
	for _, cells := range s.laws() {
		first := cells[0]
		if len(cells) > 1 {
			if slices.ContainsFunc(cells, func(c cell) bool { return c.Scenario != first.Scenario }) {
				first.Scenario = first.Source
			}
			curves := s.curvesAcross(cells, func(c cell) float64 { return float64(c.N) })
			sizes := figure.Axis{Label: "n", Log: true}
			for _, c := range cells {
				sizes.Marked = append(sizes.Marked, float64(c.N))
			}
			slices.Sort(sizes.Marked)
			if chart, ok := m.chart(first.lawIn(typeset), sizes, curves); ok {
				out.add(m.name+" by n "+named(first.Scenario, first.Params), chart, m.caption(cells)+s.featuredCaption(cells...))
			}
			continue
		}
		var rows []cellRow
		for _, i := range first.featured {
			if m.exists(&first.Scores[i]) {
				row := s.row(first, i, m.read)
				row.Group, row.Reference = first.label(), m.reference
				rows = append(rows, cellRow{row, first})
			}
		}
		groups = append(groups, rows)
	}
	for _, rows := range pages(groups, maxForestRows) {
		forest, cells := figure.Forest{Title: m.name, X: m.axis}, []cell(nil)
		for _, row := range rows {
			forest.Rows, cells = append(forest.Rows, row.Row), append(cells, row.cell)
		}
		caption := m.caption(cells)
		if m.legend != "" {
			caption += " Dashes mark " + m.legend + "."
		}
		out.add(m.name, forest, caption+s.featuredCaption(cells...))
	}
	return out
}

// row draws the three numbers that read gives for entry i.
func (s *Summary) row(c cell, i int, read reading) figure.Row {
	row := figure.Row{Name: s.chosenName(c, i) + c.aim(i), Ink: s.ink(c, i), Reference: math.NaN(), Hollow: gappy(&c.Scores[i])}
	row.Value, row.Lower, row.Upper = read(&c.Scores[i])
	return row
}

// pages joins whole groups into runs of at most that many items, where they fit.
func pages[T any](groups [][]T, most int) (joined [][]T) {
	for _, group := range groups {
		if last := len(joined) - 1; last >= 0 && len(joined[last])+len(group) <= most {
			joined[last] = append(joined[last], group...)
		} else if len(group) > 0 {
			joined = append(joined, group)
		}
	}
	return joined
}
