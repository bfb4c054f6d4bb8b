package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

const (
	heatMapRows    = 40
	heatMapColumns = 12
)

func (s *Summary) heatMapSection() section {
	out := section{title: "Heat map", shown: 2}
	caption := "Each tile gives the RMSE of the ok estimates. Its colour is the ratio to the cell's leader, with a missing estimate counted as an error of 100%. " +
		"A frame marks a winner beyond noise, and * an estimator that is undefined or failed on more than " + percent(score.MaxUnanswered) + " of the replicates."
	caption += s.hindsightCaption()
	cells := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.Beta() == 0 })
	for page := range slices.Chunk(cells, heatMapRows) {
		for columns := range slices.Chunk(methodsIn(page), heatMapColumns) {
			out.add("heat map", s.heatMap(page, columns), caption)
		}
	}
	return out
}

func (s *Summary) heatMap(cells []cell, columns []int) figure.HeatMap {
	h := figure.HeatMap{Title: "RMSE of " + s.symbol() + " by cell and estimator", Key: "ratio to the cell's leader"}
	for _, who := range columns {
		h.Columns = append(h.Columns, s.legend(who, cells...))
	}
	for _, c := range cells {
		if slices.ContainsFunc(columns, func(who int) bool { return slices.Contains(c.Methods.Who, who) }) {
			tiles, row := c.tiles(), make([]figure.Tile, len(columns))
			for j, who := range columns {
				if i, found := c.Methods.Find(who); found {
					row[j] = tiles[i]
				}
			}
			h.Rows, h.Tiles = append(h.Rows, typeset(c.Scenario, scoring.Swept(c.Params))+c.size()), append(h.Tiles, row)
		}
	}
	return h
}

// tiles returns one for each entry.
func (c cell) tiles() []figure.Tile {
	tiles := make([]figure.Tile, len(c.Scores))
	for _, i := range c.Methods.Entries {
		tiles[i].Text = cmp.Or(table.Significant(c.Scores[i].RMSE.Value, 2).String(), "–")
		if gappy(&c.Scores[i]) {
			tiles[i].Text += "*"
		}
	}
	for _, contest := range c.Methods.Contests {
		tiles[contest.Order[0]].Framed = contest.Decided()
		for i, logRatio := range contest.LogRatios() {
			if c.Scores[i].OK > 0 {
				tiles[i].Ratio = math.Exp(logRatio)
			}
		}
	}
	return tiles
}
