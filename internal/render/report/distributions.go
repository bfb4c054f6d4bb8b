package report

import (
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
)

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
