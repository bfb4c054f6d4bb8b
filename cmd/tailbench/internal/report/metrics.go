package report

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/cmd/tailbench/internal/figure"
	"github.com/tailbench/tailbench/cmd/tailbench/internal/score"
)

const (
	barErrors     = 1.96 // an error bar is a 95% Monte Carlo interval
	barsNote      = "Bars are 95% Monte Carlo intervals."
	maxForestRows = 24
)

// metric is a score as figures show it.
type metric struct {
	axis      figure.Axis
	reference float64 // the ideal value; NaN for none
	legend    string  // of the reference
	of        func(*score.Scores) score.Measure
}

func rmseMetric() metric {
	return metric{figure.Axis{Label: "RMSE", Log: true}, math.NaN(), "", func(s *score.Scores) score.Measure { return s.RMSE }}
}

func biasMetric() metric {
	return metric{figure.Axis{Label: "bias"}, 0, "", func(s *score.Scores) score.Measure { return s.Bias }}
}

func coverageMetric(level float64) metric {
	return metric{figure.Axis{Label: "coverage (%)"}, 100 * level, "nominal", func(s *score.Scores) score.Measure {
		return score.Measure{Value: 100 * s.Coverage.Value, MCSE: 100 * s.Coverage.MCSE}
	}}
}

func (m metric) read(s *score.Scores) (value, lower, upper float64) { return bar(m.of(s)) }

func bar(m score.Measure) (value, lower, upper float64) {
	return m.Value, m.Value - barErrors*m.MCSE, m.Value + barErrors*m.MCSE
}

// chart reports false if there is nothing to draw.
func (m metric) chart(title string, x figure.Axis, curves []curve) (figure.Chart, bool) {
	chart := figure.Chart{Title: title, X: x, Y: m.axis}
	for _, c := range curves {
		if slices.ContainsFunc(c.points, func(p point) bool { return m.of(p.scores).Known() }) {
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
			if scores := &first.scores[i]; m.of(scores).Known() {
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
func (s *Summary) row(c cell, i int, read func(*score.Scores) (value, lower, upper float64)) figure.Row {
	row := figure.Row{Name: s.competitors[c.who[i]].String(), Ink: s.inks[c.who[i]], Reference: math.NaN(), Hollow: gappy(&c.scores[i])}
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

// maxDensities is how many curves can overlap and still be read. More estimators get boxes.
const maxDensities = 4

func (s *Summary) distributionsSection() section {
	out := section{title: "Distributions", shown: 12, paragraphs: []string{
		"Curves are kernel densities of the ok estimates. A box holds half of them, its marker is their median, and its line holds the central " +
			percent(s.study.Level) + ". A single estimate has its own interval. The dashed line is the true value. " +
			"These use the first " + count(score.ShapeReplicates) + " estimates of a cell.",
	}}
	for _, c := range s.cells {
		answering := slices.DeleteFunc(slices.Clone(c.featured), func(i int) bool { return c.scores[i].OK == 0 })
		smooth := !slices.ContainsFunc(answering, func(i int) bool { return len(c.scores[i].Shape.X) == 0 })
		switch name := "distribution " + c.brief(); {
		case len(answering) == 0:
		case smooth && len(answering) <= maxDensities:
			out.add(name, s.densities(c, answering))
		default:
			out.add(name, s.boxes(c, answering))
		}
	}
	return out
}

func (s *Summary) densities(c cell, entries []int) figure.Chart {
	chart := figure.Chart{Title: c.title(), X: figure.Axis{Label: "estimate of β"}, Y: figure.Axis{Label: "density"}}
	truths := figure.Layer{Name: "true β", Mark: figure.Events, Ink: figure.Reference}
	for _, i := range entries {
		scores, name := &c.scores[i], c.entryName(i)
		if gappy(scores) {
			name += " (" + okPercent(scores.OK, scores.Replicates()).String() + "% ok)"
		}
		chart.Layers = append(chart.Layers, figure.Layer{
			Name: name, Ink: s.inks[c.who[i]], X: scores.Shape.X, Y: scores.Shape.Density,
			Lower: make([]float64, len(scores.Shape.X)), Upper: scores.Shape.Density,
		})
		if truth := c.Entries[i].Truth; truth != 0 {
			truths.X = append(truths.X, truth)
		}
	}
	if len(truths.X) > 0 {
		chart.Layers = append(chart.Layers, truths)
	}
	return chart
}

func (s *Summary) boxes(c cell, entries []int) figure.Forest {
	forest := figure.Forest{Title: c.title(), X: figure.Axis{Label: "estimate of β"}, Trim: true}
	for _, i := range entries {
		row := s.row(c, i, meanAndRange)
		if scores := c.scores[i]; scores.SD.Value > 0 {
			row.Value, row.Box = scores.Shape.Median, []float64{scores.Shape.Q1, scores.Shape.Q3}
		}
		if truth := c.Entries[i].Truth; truth != 0 {
			row.Reference = truth
		}
		forest.Rows = append(forest.Rows, row)
	}
	return forest
}
