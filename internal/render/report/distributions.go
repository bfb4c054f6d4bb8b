package report

import (
	"slices"

	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/scoring"
)

// maxDensities is how many curves can overlap and still be read. More estimators get boxes.
const maxDensities = 4

func (s *Summary) distributionsSection() section {
	out := section{title: "Distributions", shown: 12, paragraphs: []string{"These use the first " + count(scoring.ShapeReplicates) + " ok estimates of a cell."}}
	for _, c := range s.cells {
		answering := slices.DeleteFunc(slices.Clone(c.featured), func(i int) bool { return c.Scores[i].OK == 0 })
		smooth := !slices.ContainsFunc(answering, func(i int) bool { return len(c.Scores[i].Shape.X) == 0 })
		switch name := "distribution " + c.brief(); {
		case len(answering) == 0:
		case smooth && len(answering) <= maxDensities:
			out.add(name, s.densities(c, answering), "Kernel densities of the ok estimates."+s.featuredCaption(c))
		default:
			out.add(name, s.boxes(c, answering), s.boxesCaption(c)+s.featuredCaption(c))
		}
	}
	return out
}

func (s *Summary) densities(c cell, entries []int) figure.Chart {
	chart := figure.Chart{Title: c.label(), X: s.estimateAxis(), Y: figure.Axis{Label: "density"}}
	truths := figure.Layer{Name: "true " + s.symbol(), Mark: figure.Events, Ink: figure.Reference}
	for _, i := range entries {
		scores, name := &c.Scores[i], s.chosenName(c, i)
		if gappy(scores) {
			name += " (" + okPercent(scores).String() + "% ok)"
		}
		chart.Layers = append(chart.Layers, figure.Layer{
			Name: name, Ink: s.ink(c, i), X: scores.Shape.X, Y: scores.Shape.Density,
			Lower: make([]float64, len(scores.Shape.X)), Upper: scores.Shape.Density,
		})
		if scores.Target.Beta != 0 {
			truths.X = append(truths.X, scores.Target.Truth())
		}
	}
	if len(truths.X) > 0 {
		chart.Layers = append(chart.Layers, truths)
	}
	return chart
}

func (s *Summary) boxesCaption(c cell) string {
	caption := "A box holds half of the ok estimates, its marker is their median, and its line holds the central " + percent(s.Plan.Level) + "."
	if c.Replicates == 1 {
		caption = "Each estimate, with its own " + percent(s.Plan.Level) + " interval."
	}
	if c.Beta() != 0 {
		caption += " Dashes mark the true value."
	}
	return caption
}

func (s *Summary) boxes(c cell, entries []int) figure.Forest {
	forest := figure.Forest{Title: c.label(), X: s.estimateAxis(), Trim: true}
	for _, i := range entries {
		row := s.row(c, i, meanAndRange)
		if scores := c.Scores[i]; scores.SD.Value > 0 {
			row.Value, row.Box = scores.Shape.Median, []float64{scores.Shape.Q1, scores.Shape.Q3}
		}
		row.Reference = c.Scores[i].Target.Truth()
		forest.Rows = append(forest.Rows, row)
	}
	return forest
}
