package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

const (
	heatMapRows    = 40
	heatMapColumns = 16
)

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
		h.Columns = append(h.Columns, s.legend(who, cells...))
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
		tiles[contest.Order[0]].Framed = contest.Decided()
		for i, logRatio := range contest.LogRatios() {
			if c.scores[i].OK > 0 {
				tiles[i].Ratio = math.Exp(logRatio)
			}
		}
	}
	return tiles
}
