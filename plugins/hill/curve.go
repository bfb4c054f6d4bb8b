package hill

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// curve returns the estimate over k with its band, and the chosen point if there is one.
func (f formula) curve(r ranking, k int64, chosen framework.Estimate, level float64) []framework.Diagnostic {
	line := framework.Series{Name: "estimate"}
	at := f.scan(r)
	for _, j := range curveGrid(f.leastK, f.largest(r.reach()), k) {
		p := at(j)
		// Where ξ is within one standard error of 0, its inverse is noise of any size.
		if p.flaw(r) != "" || p.xi < p.se && j != k {
			continue
		}
		e := p.beta(level)
		line.X, line.Y = append(line.X, float64(j)), append(line.Y, e.Beta)
		line.Lower, line.Upper = append(line.Lower, e.Lower), append(line.Upper, e.Upper)
	}
	if len(line.X) == 0 {
		return nil
	}
	series := []framework.Series{line}
	if chosen.Status == framework.StatusOK {
		series = append(series, framework.Series{Name: "chosen k", Style: framework.Chosen, X: []float64{float64(k)}, Y: []float64{chosen.Beta}})
	}
	return []framework.Diagnostic{{
		Name: "curve", Title: f.title, XLabel: "order statistics k", YLabel: "β", LogX: true, OfBeta: true, Series: series,
	}}
}

// curveGrid is dense on a logarithmic axis, and has even steps besides to show
// the teeth that ties leave at large k.
func curveGrid(first, last, chosen int64) []int64 {
	const geometric, even = 300, 100
	grid := []int64{first, last, chosen}
	for i := 1.0; i < geometric; i++ {
		grid = append(grid, int64(math.Pow(float64(last), i/geometric)))
	}
	for i := 1.0; i < even; i++ {
		grid = append(grid, int64(float64(last)*i/even))
	}
	slices.Sort(grid)
	return slices.DeleteFunc(slices.Compact(grid), func(k int64) bool { return k < first || k > last })
}
