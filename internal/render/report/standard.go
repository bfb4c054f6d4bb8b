package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// This file draws the field's standard figure: bias and RMSE against k.

const lawsPerFigure = 4 // with its caption, that fills a page

// lawPanel is one law's row of the figure.
type lawPanel struct {
	cell   cell
	key    string
	curves []curve // of the methods that sweep the key
	fixed  []int   // the entries that do not
}

func (s *Summary) standardSection() section {
	var panels []lawPanel
	var keys []string
	for _, c := range s.cells {
		for _, sweeps := range c.sweepsOnOneAxis() {
			p := lawPanel{cell: c, key: sweeps[0].key}
			for _, curve := range s.curvesAlong(c, sweeps) {
				if curve.best() >= 0 && len(p.curves) < maxFeatured {
					p.curves = append(p.curves, curve)
				}
			}
			for _, i := range c.featured {
				if s.Methods[c.Methods.Who[i]].Tuned == "" && c.Scores[i].RMSE.Known() && len(p.curves)+len(p.fixed) < maxFeatured {
					p.fixed = append(p.fixed, i)
				}
			}
			if len(p.curves) > 0 {
				panels, keys = append(panels, p), append(keys, table.Greek(p.key))
			}
		}
	}
	slices.Sort(keys)
	out := section{title: "Bias and RMSE against " + strings.Join(slices.Compact(keys), ", "), shown: 2}
	for _, alike := range scoring.GroupBy(panels, func(p lawPanel) [2]string { return [2]string{p.key, p.curves[0].name} }) {
		figures := (len(alike) + lawsPerFigure - 1) / lawsPerFigure
		for some := range slices.Chunk(alike, (len(alike)+figures-1)/figures) {
			grid := figure.Grid{Title: "Bias (left) and RMSE (right) of " + s.symbol() + " against " + table.Greek(some[0].key)}
			for _, p := range some {
				grid.Rows = append(grid.Rows, figure.GridRow{Label: p.cell.label(), Charts: s.biasAndRMSE(p)})
			}
			out.add("bias and rmse by "+some[0].key+" "+some[0].cell.brief(), grid, s.standardCaption(some))
		}
	}
	return out
}

// sweepsOnOneAxis groups the cell's sweeps by their parameter. One name can
// mean two things, as k does for hill and exponential, so sizes must be alike too.
func (c cell) sweepsOnOneAxis() (groups [][]sweep) {
	const alike = 20
	reach := func(w sweep) (most float64) {
		for _, i := range w.entries {
			most = max(most, math.Abs(scoring.NumberOf(c.Entries[i].Params, w.key)))
		}
		return most
	}
	for _, w := range c.sweeps() {
		at := slices.IndexFunc(groups, func(g []sweep) bool {
			return g[0].key == w.key && reach(g[0]) <= alike*reach(w) && reach(w) <= alike*reach(g[0])
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], w)
	}
	return groups
}

func (s *Summary) biasAndRMSE(p lawPanel) []figure.Chart {
	x, top := axisAlong(p.key, p.curves), p.ceiling()
	bias, rmse := s.biasMetric(), s.rmseMetric()
	bias.axis.Least, bias.axis.Most = -top, top
	rmse.axis.Log, rmse.axis.FromZero, rmse.axis.Most = false, true, top
	var charts []figure.Chart
	for _, m := range []metric{bias, rmse} {
		chart := figure.Chart{X: x, Y: m.axis}
		for _, c := range p.curves {
			l := c.layer(figure.Curve, m.read)
			if len(p.curves) > maxBands {
				l.Lower, l.Upper = nil, nil
			}
			for i := range l.Lower { // the band of a curve that has left the frame would only tint it
				if math.Abs(l.Y[i]) > top {
					l.Lower[i] = math.NaN()
				}
			}
			chart.Layers = append(chart.Layers, l)
		}
		for _, i := range p.fixed {
			fixed := curve{s.legend(p.cell.Methods.Who[i], p.cell), s.ink(p.cell, i), []point{{scores: &p.cell.Scores[i]}}}
			l := fixed.layer(figure.Flat, m.read)
			l.Lower, l.Upper = nil, nil
			chart.Layers = append(chart.Layers, l)
		}
		charts = append(charts, chart)
	}
	charts[0].Layers = append(charts[0].Layers, level("", 0))
	for _, c := range p.curves {
		best := c.points[c.best()]
		charts[1].Layers = append(charts[1].Layers, figure.Layer{Mark: figure.Chosen, Ink: c.ink, X: []float64{best.x}, Y: []float64{best.scores.RMSE.Value}})
	}
	return charts
}

// ceiling is the largest error drawn. At the ends of a sweep errors grow without
// bound, and would flatten the part where methods differ.
func (p lawPanel) ceiling() float64 {
	var least []float64 // of each method
	for _, c := range p.curves {
		least = append(least, c.points[c.best()].scores.RMSE.Value)
	}
	for _, i := range p.fixed {
		least = append(least, p.cell.Scores[i].RMSE.Value)
	}
	slices.Sort(least)
	typical := least[(len(least)-1)/2]
	return max(3*typical, min(1.5*least[len(least)-1], 5*typical))
}

func (s *Summary) standardCaption(panels []lawPanel) string {
	var cells []cell
	var bands, flat, hollow, fewer bool
	for _, p := range panels {
		cells, bands, flat = append(cells, p.cell), bands || len(p.curves) <= maxBands, flat || len(p.fixed) > 0
		fewer = fewer || len(p.curves)+len(p.fixed) == maxFeatured && len(p.cell.Methods.Entries) > maxFeatured
		hollow = hollow || slices.ContainsFunc(p.curves, curve.gappy) || slices.ContainsFunc(p.fixed, func(i int) bool { return gappy(&p.cell.Scores[i]) })
	}
	key := table.Greek(panels[0].key)
	caption := "Over " + replicatesOf(cells) + ". A ringed point marks the best " + key + ", chosen with hindsight. Black dashes mark a bias of 0."
	if bands {
		caption += " Bands are 95% Monte Carlo intervals."
	}
	if flat {
		caption += " Coloured dashes are estimators for which " + key + " was not varied."
	}
	if hollow {
		caption += " Where a line is pale and its markers hollow, more than " + percent(score.MaxUnanswered) + " of the estimates are missing and left out."
	}
	if fewer {
		caption += " At most " + count(maxFeatured) + " estimators are drawn."
	}
	return caption
}
