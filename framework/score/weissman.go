package score

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Weissman extrapolates an estimate from n observations to the size that is
// exceeded with the given probability p: threshold · (used/(n·p))^(1/β)
// (Weissman, 1978). It needs a positive β, a threshold and the number of
// observations used. It takes used/n for the probability of exceeding the
// threshold, which censoring makes too small.
func Weissman(e *framework.Estimate, n int64, exceedance float64) (size float64, ok bool) {
	if e.Status != framework.StatusOK || e.Beta <= 0 || e.Threshold <= 0 || e.Used <= 0 || n <= 0 || exceedance <= 0 {
		return 0, false
	}
	return e.Threshold * math.Pow(float64(e.Used)/(float64(n)*exceedance), 1/e.Beta), true
}
