package analysis

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
)

// compareGroups tests whether independent groups have one β, by Cochran's Q for ln β.
// Groups with no measure of their error, or whose verdict leaves them no β, are left out.
func compareGroups(parts []estimates.Part, level float64) (c estimates.Comparison) {
	var logs, errors, cautious []float64
	for _, p := range parts {
		r := p.Main()
		if r == nil || !r.OK() || p.Refuted() || r.Beta <= 0 {
			continue
		}
		if wide := cautiousError(r.Estimate, level); wide > 0 {
			logs, c.Estimator = append(logs, math.Log(r.Beta)), r.Name()
			errors, cautious = append(errors, cmp.Or(r.SE, wide)/r.Beta), append(cautious, wide/r.Beta)
		}
	}
	if c.Groups = len(logs); c.Groups < 2 {
		return c
	}
	var common float64
	common, c.Q, c.P = cochran(logs, errors)
	_, _, c.CautiousP = cochran(logs, cautious)
	c.Common = math.Exp(common)
	return c
}

func cochran(values, errors []float64) (mean, q, p float64) {
	weights := make([]float64, len(values))
	for i, se := range errors {
		weights[i] = 1 / (se * se)
	}
	mean = stat.Mean(values, weights)
	for i, x := range values {
		q += weights[i] * (x - mean) * (x - mean)
	}
	return mean, q, mathext.GammaIncRegComp(float64(len(values)-1)/2, q/2)
}

// cautiousError is the larger of the standard error and the one that the interval implies, which may allow for bias.
func cautiousError(e framework.Estimate, level float64) float64 {
	return max(e.SE, (e.Upper-e.Lower)/(2*framework.CriticalValue(level)))
}
