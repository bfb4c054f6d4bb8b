package hill

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// The constants of the rule k = "auto", set by simulation. A false alarm leaves
// a tiny k and a wild estimate, so the tolerance is wide.
const (
	firstK    = 40
	gridRatio = 1.25 // between one k and the next
	tolerance = 4    // standard errors by which two estimates may differ
	stepsBack = 3    // from the last k that agrees, whose bias is already about to show
)

// fewestAboveBulk is the number of observations below which no k is chosen.
const fewestAboveBulk = 10

// estimateSample answers a request with a formula that needs nothing else from the sample.
func (f formula) estimateSample(q request, sample framework.Sample, opts framework.Options) framework.Estimate {
	r, refused := q.rank(sample, opts)
	if refused != nil {
		return refused.estimate()
	}
	return f.estimate(q, r, math.Inf(1), opts)
}

// estimate answers a request on its ranking. An automatic k is at most ceiling.
func (f formula) estimate(q request, r ranking, ceiling float64, opts framework.Options) framework.Estimate {
	switch {
	case !q.automatic():
		return f.answer(r, q.fixedK(r.total), opts)
	case r.aboveBulk() < fewestAboveBulk:
		return framework.Undefined(fmt.Sprintf("choosing k takes %d observations above 1; give k", fewestAboveBulk))
	}
	// n^(2/3) is the rate that balances bias and variance for the common case ρ = −1.
	ceiling = min(ceiling, math.Cbrt(float64(r.n)*float64(r.n)), float64(f.largest(min(r.aboveBulk()+1, r.reach()))))
	return f.answer(r, f.beforeDrift(r, max(ceiling, float64(f.leastK))), opts)
}

// beforeDrift is a rule of Lepski's type. It raises k to the ceiling, unless
// an estimate on the way disagrees with one at a smaller k: then it steps back.
func (f formula) beforeDrift(r ranking, ceiling float64) int64 {
	var grid []int64
	for k := ceiling; k >= firstK; k /= gridRatio {
		grid = append(grid, int64(k))
	}
	var agreed []point
	at := f.scan(r)
	for _, k := range slices.Backward(grid) {
		p := at(k)
		if !p.exists() {
			continue
		}
		if slices.ContainsFunc(agreed, p.departsFrom) {
			return agreed[max(len(agreed)-1-stepsBack, 0)].k
		}
		agreed = append(agreed, p)
	}
	return int64(ceiling)
}

// departsFrom takes the standard error of the earlier estimate at the larger
// of the two ξ, since an estimate that is low by chance also looks precise.
func (p point) departsFrom(earlier point) bool {
	se := max(earlier.se, p.se*math.Sqrt(float64(p.k)/float64(earlier.k)))
	return math.Abs(p.xi-earlier.xi) > tolerance*se
}
