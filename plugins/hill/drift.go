package hill

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// The constants of the rule k = "auto".
var (
	firstUsed = 16.0 // observations in the shortest tail tried
	gridRatio = 1.25 // between one k and the next
	tolerance = 2.5  // standard errors by which two estimates may differ
	stepsBack = 3    // from the last k that agrees, whose bias is already about to show
)

// estimate answers a request whose automatic k comes from beforeDrift.
func (f formula) estimate(q request, sample framework.Sample, opts framework.Options) framework.Estimate {
	r, refused := q.rank(sample, opts)
	k := q.fixedK(sample.N())
	if refused == nil && q.automatic() {
		k, refused = f.beforeDrift(r)
	}
	if refused != nil {
		return refused.estimate()
	}
	return f.answer(r, k, opts)
}

// beforeDrift is a rule of Lepski's type. It raises k until the estimate
// disagrees with one at a smaller k, and then steps back.
func (f formula) beforeDrift(r ranking) (int64, *refusal) {
	first, last := f.largest(int64(firstUsed)), f.largest(min(r.aboveBulk(), r.reach()))
	if last < first {
		return 0, refuse(fmt.Sprintf("choosing k takes %v observations above 1; give k", firstUsed))
	}
	var agreed []point
	at := f.scan(r)
	for k := first; k <= last; k = int64(math.Ceil(float64(k) * gridRatio)) {
		p := at(k)
		if !p.exists() {
			continue
		}
		if p.departsFrom(agreed) {
			break
		}
		agreed = append(agreed, p)
	}
	if len(agreed) == 0 {
		return 0, refuse("tied observations leave the formula without a value at every k tried")
	}
	return agreed[max(len(agreed)-1-stepsBack, 0)].k, nil
}

func (p point) departsFrom(earlier []point) bool {
	for _, q := range earlier {
		se := max(q.se, p.se*math.Sqrt(float64(p.k)/float64(q.k)))
		if math.Abs(p.xi-q.xi) > tolerance*se {
			return true
		}
	}
	return false
}
