package pooled

import "github.com/tailbench/tailbench/framework"

// diagnostics shows the estimate that each threshold gives alone, and the weight that it gets.
func diagnostics(s framework.Sample, t lifeTable, candidates []candidate, p pooling, chosen framework.Estimate) []framework.Diagnostic {
	byStart := make([][]candidate, len(t.bins))
	for _, c := range candidates {
		byStart[c.start] = append(byStart[c.start], c)
	}
	weights := bestGuess(candidates).weightByStart(len(t.bins))
	curve := framework.Series{Name: "from this threshold alone"}
	shares := framework.Series{Name: "weight", Style: framework.Points}
	for start, group := range byStart {
		if len(group) == 0 {
			continue
		}
		x := s.Above(t.cuts[start]).Values[0]
		if last := len(shares.X) - 1; last >= 0 && shares.X[last] == x { // the bin below is empty
			shares.Y[last] += weights[start]
			continue
		}
		shares.X, shares.Y = append(shares.X, x), append(shares.Y, weights[start])
		// A band of several orders of magnitude would flatten the rest of the figure.
		if e := p.pool(group); bounded(e) && e.Upper <= max(5*chosen.Beta, 2*chosen.Upper) {
			curve.X, curve.Y = append(curve.X, x), append(curve.Y, e.Beta)
			curve.Lower, curve.Upper = append(curve.Lower, e.Lower), append(curve.Upper, e.Upper)
		}
	}
	pooled := framework.Series{
		Name: "pooled", Style: framework.Chosen,
		X: []float64{chosen.Threshold}, Y: []float64{chosen.Beta},
		Lower: []float64{chosen.Lower}, Upper: []float64{chosen.Upper},
	}
	return []framework.Diagnostic{{
		Name: "curve", Title: "Estimate by threshold", XLabel: "threshold", YLabel: "β",
		LogX: true, OfBeta: true, Series: []framework.Series{curve, pooled},
	}, {
		Name: "weights", Title: "Weight of each threshold in the estimate", XLabel: "threshold", YLabel: "weight",
		LogX: true, Series: []framework.Series{shares},
	}}
}
