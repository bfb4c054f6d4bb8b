package powerlaw

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// curves returns β and the distance over xmin, at values spread evenly on a logarithmic axis.
func (t *tails) curves(chosen fit, level float64) []framework.Diagnostic {
	const points = 300
	fits := []fit{chosen}
	if t.incomplete != nil {
		fits = slices.AppendSeq(fits, t.fits(0))
	} else if count := t.candidates(); count > 0 {
		first, width := math.Log(t.Values[0]), logRatio(t.Values[count-1], t.Values[0])
		for i := range points + 1 {
			row, _ := slices.BinarySearch(t.Values[:count-1], math.Exp(first+width*float64(i)/points))
			if count <= points {
				row = min(i, count-1)
			}
			fits = append(fits, t.fitFrom(row, t.Values[row]))
		}
	}
	slices.SortFunc(fits, func(a, b fit) int { return cmp.Compare(a.xmin, b.xmin) })
	beta, distance := framework.Series{Name: "estimate"}, framework.Series{Name: "distance"}
	for _, f := range slices.CompactFunc(fits, func(a, b fit) bool { return a.xmin == b.xmin }) {
		e := f.estimate(level)
		beta.X, beta.Y = append(beta.X, f.xmin), append(beta.Y, e.Beta)
		beta.Lower, beta.Upper = append(beta.Lower, e.Lower), append(beta.Upper, e.Upper)
		distance.X, distance.Y = append(distance.X, f.xmin), append(distance.Y, t.distance(f, math.Inf(1)))
	}
	mark := func(y float64) framework.Series {
		return framework.Series{Name: "chosen xmin", Style: framework.Chosen, X: []float64{chosen.xmin}, Y: []float64{y}}
	}
	return []framework.Diagnostic{{
		Name: "curve", Title: "Power-law fit over xmin", XLabel: "xmin", YLabel: "β", LogX: true, OfBeta: true,
		Series: []framework.Series{beta, mark(chosen.beta)},
	}, {
		Name: "distance", Title: "Distance of the fit over xmin", XLabel: "xmin", YLabel: "Kolmogorov-Smirnov distance",
		LogX: true, LogY: slices.Min(distance.Y) > 0,
		Series: []framework.Series{distance, mark(chosen.distance)},
	}}
}
