package analysis

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
)

// logEstimate is ln β, with the standard error on each side of it.
type logEstimate struct{ value, below, above float64 }

// compareGroups tests whether independent groups have one β, by Cochran's Q for
// ln β. A skewed interval counts with the side that faces the common value.
// Groups without an interval, or whose verdict leaves them no β, are left out.
func compareGroups(parts []estimates.Part, level float64) (c estimates.Comparison) {
	var groups []logEstimate
	low, high, z := math.Inf(1), math.Inf(-1), framework.CriticalValue(level)
	for _, p := range parts {
		r := p.Main()
		if r == nil || !r.OK() || p.Refuted() || !(r.Beta > 0 && r.Lower < r.Beta && r.Beta < r.Upper) {
			continue
		}
		g := logEstimate{math.Log(r.Beta), math.Log(r.Beta/r.Lower) / z, math.Log(r.Upper/r.Beta) / z}
		// An interval of ± so many errors says nothing of the skew, and may reach 0.
		if symmetric := math.Abs(r.Upper+r.Lower-2*r.Beta) < 1e-6*r.Beta; symmetric || r.Lower <= 0 {
			g.below = (r.Upper - r.Beta) / z / r.Beta
			g.above = g.below
		}
		groups, c.Estimator = append(groups, g), r.Name()
		low, high = min(low, g.value), max(high, g.value)
	}
	if c.Groups = len(groups); c.Groups < 2 {
		return c
	}
	for range 60 { // Q is convex in the common value, so bisection of its slope finds the minimum
		common, slope := (low+high)/2, 0.0
		c.Q, c.Common = 0, math.Exp(common)
		for _, g := range groups {
			gap, se := common-g.value, g.above
			if gap < 0 {
				se = g.below
			}
			c.Q, slope = c.Q+gap*gap/(se*se), slope+gap/(se*se)
		}
		if slope > 0 {
			high = common
		} else {
			low = common
		}
	}
	c.P = mathext.GammaIncRegComp(float64(c.Groups-1)/2, c.Q/2)
	return c
}
