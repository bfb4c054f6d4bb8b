package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Hill is the estimator ξ = M₁(k) of Hill (1975).
type Hill struct {
	K         framework.NumberOrWord `param:"k" default:"bootstrap" words:"bootstrap" range:"[1,1e18]" help:"order statistics used; bootstrap chooses by the double bootstrap"`
	Fraction  *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter    *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
	Resamples int                    `param:"resamples" default:"500" range:"[1,1e6]" help:"resamples of each size in the double bootstrap"`
}

// Describe implements [framework.Estimator].
func (Hill) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "hill", Version: "1", Help: "Hill's mean log-excess of the k largest values, with k by the double bootstrap"}
}

func (h Hill) request() request { return request{h.K, h.Fraction, h.Jitter} }

// Check implements [framework.Checker].
func (h Hill) Check() error { return h.request().check() }

// Estimate implements [framework.Estimator].
func (h Hill) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	q := h.request()
	r, refused := q.rank(sample, opts)
	if refused != nil {
		return refused.estimate(), nil
	}
	if !q.automatic() {
		return hillFormula().answer(r, q.fixedK(r.total), opts), nil
	}
	choice, refused := doubleBootstrap(r, h.Resamples, opts)
	if refused != nil {
		return refused.estimate(), nil
	}
	e := hillFormula().answer(r, choice.k, opts)
	choice.annotate(&e)
	return e, nil
}

func hillFormula() formula {
	return fromMoments("Hill plot", 1, func(k, m1, _ float64) (xi, se float64) { return m1, m1 / math.Sqrt(k) })
}
