package occupation

import (
	"math"
	"slices"
	"sort"

	"github.com/tailbench/tailbench/framework"
)

// Estimator is ln Σ / ln n, where Σ counts the visits to the set in n steps,
// a start in the set included. It tends to min(β, 1) at a logarithmic rate,
// with an offset that one path cannot tell, so it has no standard error.
type Estimator struct{}

// Describe implements [framework.Estimator].
func (Estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name:       "occupation",
		Version:    "1",
		Help:       "ln(visits)/ln(steps) of a chain; estimates min(β, 1)",
		Estimand:   framework.Regularity,
		Needs:      framework.ChainSummary,
		CurveNeeds: framework.VisitTimes,

		SharesSample: true,
	}
}

// Estimate implements [framework.Estimator].
func (Estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	chain := sample.Chain
	switch {
	case chain == nil:
		return framework.Undefined("the sample is not from a chain"), nil
	case chain.Horizon < 2:
		return framework.Undefined("the path has fewer than 2 steps"), nil
	case chain.Visits == 0:
		return framework.Undefined("the path never visits the set"), nil
	}
	estimate := framework.Estimate{Beta: math.Log(float64(chain.Visits)) / math.Log(chain.Horizon)}
	if chain.Visits == 1 {
		estimate.Note = "the path never returns to the set"
	}
	if opts.Diagnose && len(chain.Times) > 0 {
		estimate.Diagnostics = curves(chain, estimate.Beta)
	}
	return estimate, nil
}

// curves draws Σ(t), and the estimate that the path would have given at each t.
func curves(chain *framework.Chain, beta float64) []framework.Diagnostic {
	visits, running := framework.Series{Name: "visits"}, framework.Series{Name: "estimate"}
	for _, t := range timeGrid(chain.Horizon) {
		count := float64(sort.Search(len(chain.Times), func(i int) bool { return chain.Times[i] > t }))
		if count > 0 {
			visits.X, visits.Y = append(visits.X, t), append(visits.Y, count)
			running.X, running.Y = append(running.X, t), append(running.Y, math.Log(count)/math.Log(t))
		}
	}
	squareRoot := framework.Series{Name: "√t (slope ½)", X: []float64{2, chain.Horizon}, Y: []float64{math.Sqrt2, math.Sqrt(chain.Horizon)}}
	final := framework.Series{Name: "whole path", Style: framework.Chosen, X: []float64{chain.Horizon}, Y: []float64{beta}}
	return []framework.Diagnostic{
		{
			Name: "visits", Title: "Visits to the set up to time t", XLabel: "t (steps)", YLabel: "visits",
			LogX: true, LogY: true, Series: []framework.Series{visits, squareRoot},
		},
		{
			Name: "curve", Title: "Occupation estimate up to time t", XLabel: "t (steps)", YLabel: "β",
			LogX: true, OfBeta: true, Series: []framework.Series{running, final},
		},
	}
}

// timeGrid returns whole times from 2 to the horizon, even on a log scale. It
// depends on nothing else, so the curves of different paths line up.
func timeGrid(horizon float64) []float64 {
	const points = 120
	grid := make([]float64, points)
	for i := range grid {
		grid[i] = min(horizon, math.Round(2*math.Pow(horizon/2, float64(i)/(points-1))))
	}
	grid[points-1] = horizon
	return slices.Compact(grid)
}
