// An example of a tailbench plugin in a module of its own: the slope of the
// rank-size plot, with that plot as its diagnostic.
package main

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

type rankSize struct {
	K int `param:"k" default:"200" range:"[3,1e6]" help:"largest observations in the regression"`
}

func (rankSize) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "rank-size", Version: "1", Help: "least squares of ln(rank − ½) on ln(size)"}
}

func (r rankSize) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	sizes := largest(sample.Above(0), r.K)
	if len(sizes) < r.K {
		return framework.Undefined("fewer than k observations are positive"), nil
	}
	threshold := sizes[r.K-1]
	if sizes[0] == threshold {
		return framework.Undefined("the k largest observations are equal"), nil
	}
	ranks := make([]float64, r.K)
	var sumX, sumY, sumXX, sumXY float64
	for i, size := range sizes {
		ranks[i] = float64(i) + 0.5
		x, y := math.Log(size/threshold), math.Log(ranks[i])
		sumX, sumY, sumXX, sumXY = sumX+x, sumY+y, sumXX+x*x, sumXY+x*y
	}
	k := float64(r.K)
	beta := -(sumXY - sumX*sumY/k) / (sumXX - sumX*sumX/k)
	// Ranks are not independent, so the usual standard error of a slope is far too small.
	result := framework.Normal(beta, beta*math.Sqrt(2/k), opts.Level)
	result.Threshold, result.Used = threshold, int64(r.K)
	if opts.Diagnose {
		result.Diagnostics = []framework.Diagnostic{{
			Name: "rank-size", Title: "Rank against size", XLabel: "size", YLabel: "rank − ½", LogX: true, LogY: true,
			Series: []framework.Series{{Name: "observations", Style: framework.Points, X: sizes, Y: ranks}},
		}}
	}
	return result, nil
}

// largest returns up to k observations in decreasing order, and expands no more than those.
func largest(sample framework.Sample, k int) (sizes []float64) {
	for i := len(sample.Values) - 1; i >= 0 && len(sizes) < k; i-- {
		for range min(sample.Counts[i], int64(k-len(sizes))) {
			sizes = append(sizes, sample.Values[i])
		}
	}
	return sizes
}

func main() {
	framework.Serve(framework.Plugin{Name: "rank-size", Estimators: []framework.Estimator{rankSize{}}})
}
