package hill

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// costlyReach is the number of different values past which the curve of a costly formula ends.
const costlyReach = 50_000

// curve returns the estimate over k with its band, and the chosen point if it gave an estimate.
func (f *formula) curve(t task, chosen point, answered bool) []framework.Diagnostic {
	r, grid := t.ranking, f.curveGrid(t.ranking)
	if i, found := slices.BinarySearch(grid, chosen.k); answered && !found {
		grid = slices.Insert(grid, i, chosen.k)
	}
	line := framework.Series{Name: "estimate"}
	for _, k := range grid {
		p := chosen
		if k != chosen.k {
			p = f.at(r, k)
		}
		// Where ξ is within one standard error of 0, its inverse is noise of any size.
		if p.flaw(r) != "" || p.xi < p.se && p.k != chosen.k || len(line.X) > 0 && p.k <= line.X[len(line.X)-1] {
			continue
		}
		beta, _, lower, upper := p.beta(p.critical(t.opts.Level))
		if upper == 0 {
			lower, upper = beta, beta
		}
		line.X, line.Y = append(line.X, p.k), append(line.Y, beta)
		line.Lower, line.Upper = append(line.Lower, lower), append(line.Upper, upper)
	}
	if len(line.X) == 0 {
		return nil
	}
	series := []framework.Series{line}
	if answered {
		series = append(series, framework.Series{Name: "chosen k", Style: framework.Chosen, X: []float64{chosen.k}, Y: []float64{1 / chosen.xi}})
	}
	return []framework.Diagnostic{{
		Name: "curve", Title: f.title, XLabel: "order statistics k", YLabel: "β", LogX: true, OfBeta: true, Series: series,
	}}
}

// curveGrid is dense on a logarithmic axis, and has even steps besides to show
// the teeth that ties leave at large k.
func (f *formula) curveGrid(r *ranked.Sample) []float64 {
	geometric, even, reach := 300.0, 100.0, min(r.Reach(), 1<<53)
	if f.costly {
		geometric, even = 80, 0
		if r.Jittered || len(r.Table.Values) > costlyReach {
			reach = min(reach, costlyReach)
		}
	}
	first, last := float64(f.leastK), float64(f.largest(reach))
	grid := []float64{first, last}
	for i := 1.0; i < geometric; i++ {
		grid = append(grid, math.Floor(math.Pow(max(last, 1), i/geometric)))
	}
	for i := 1.0; i < even; i++ {
		grid = append(grid, math.Floor(last*i/even))
	}
	slices.Sort(grid)
	return slices.DeleteFunc(slices.Compact(grid), func(k float64) bool { return k < first || k > last })
}
