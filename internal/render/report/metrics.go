package report

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
)

const (
	barErrors     = 1.96 // an error bar is a 95% Monte Carlo interval
	barsNote      = "Bars are 95% Monte Carlo intervals."
	maxForestRows = 24
)

// reading gives a value, NaN if there is none, and the ends of its bar or band.
type reading func(*score.Scores) (value, lower, upper float64)

// metric is a score as figures show it.
type metric struct {
	axis      figure.Axis
	reference float64 // the ideal value; NaN for none
	legend    string  // of the reference
	read      reading
}

func rmseMetric() metric {
	return metric{figure.Axis{Label: "RMSE", Log: true}, math.NaN(), "", func(s *score.Scores) (_, _, _ float64) { return bar(s.RMSE) }}
}

func biasMetric() metric {
	return metric{figure.Axis{Label: "bias"}, 0, "", func(s *score.Scores) (_, _, _ float64) { return bar(s.Bias) }}
}

func coverageMetric(level float64) metric {
	return metric{figure.Axis{Label: "coverage (%)"}, 100 * level, "nominal", coverageBar}
}

// coverageBar is Wilson's interval, which stays within 0 to 100% and keeps a width at either end.
func coverageBar(s *score.Scores) (value, lower, upper float64) {
	p, n := s.Coverage.Value, float64(s.Intervals)
	pull := barErrors * barErrors / n
	middle, half := (p+pull/2)/(1+pull), math.Sqrt(pull*(p*(1-p)+pull/4))/(1+pull)
	return 100 * p, 100 * (middle - half), 100 * (middle + half)
}

func (m metric) exists(s *score.Scores) bool {
	value, _, _ := m.read(s)
	return !math.IsNaN(value)
}

func bar(m score.Measure) (value, lower, upper float64) {
	return m.Value, m.Value - barErrors*m.MCSE, m.Value + barErrors*m.MCSE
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
	for _, cells := range groupBy(s.cells, func(c cell) [2]string { return [2]string{c.Source, c.Params.String()} }) {
		if len(groupBy(cells, func(c cell) int64 { return c.N })) == len(cells) {
			laws = append(laws, cells)
		} else {
			laws = append(laws, groupBy(cells, func(c cell) string { return c.Scenario })...)
		}
	}
	return laws
}

// metricSection draws the metric against n for each law with several sizes, and in rows for the other cells.
func (s *Summary) metricSection(title string, m metric, explanation string) section {
	out := section{title: title, shown: 6, paragraphs: []string{explanation + " " + barsNote + " " + gapsNote()}}
	var groups [][]figure.Row
	for _, cells := range s.laws() {
		first := cells[0]
		if len(cells) > 1 {
			if slices.ContainsFunc(cells, func(c cell) bool { return c.Scenario != first.Scenario }) {
				first.Scenario = first.Source
			}
			curves := s.curvesAcross(cells, func(c cell) float64 { return float64(c.N) })
			if chart, ok := m.chart(first.law(), figure.Axis{Label: "n", Log: true}, curves); ok {
				out.add(title+" by n "+named(first.Scenario, first.Params), chart)
			}
			continue
		}
		var rows []figure.Row
		for _, i := range first.featured {
			if m.exists(&first.scores[i]) {
				row := s.row(first, i, m.read)
				row.Group, row.Reference = first.title(), m.reference
				rows = append(rows, row)
			}
		}
		groups = append(groups, rows)
	}
	for _, rows := range pages(groups, maxForestRows) {
		out.add(title, figure.Forest{Title: title, X: m.axis, Rows: rows})
	}
	return out
}

// row draws the three numbers that read gives for entry i.
func (s *Summary) row(c cell, i int, read reading) figure.Row {
	row := figure.Row{Name: s.legend(c.who[i], c), Ink: s.inks[c.who[i]], Reference: math.NaN(), Hollow: gappy(&c.scores[i])}
	row.Value, row.Lower, row.Upper = read(&c.scores[i])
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

func gappy(s *score.Scores) bool {
	return float64(s.Undefined+s.Failed) > score.MaxUnanswered*float64(s.Replicates())
}

func gapsNote() string {
	return "A hollow marker leaves out more than " + percent(score.MaxUnanswered) + " of the replicates, as undefined or failed."
}
