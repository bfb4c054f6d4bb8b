package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Pickands is the estimator ξ = log₂((Xₖ − X₂ₖ)/(X₂ₖ − X₄ₖ)) of Pickands (1975).
type Pickands struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[1,1e18]" help:"the ranks used are k, 2k and 4k; auto is n^(2/3), or less where the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,0.25]" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Pickands) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "pickands", Version: "1", Help: "Pickands's ratio of spacings between three order statistics, unchanged by a shift of the data"}
}

func (p Pickands) request() request { return request{p.K, p.Fraction, p.Jitter} }

// Check implements [framework.Checker].
func (p Pickands) Check() error { return p.request().check() }

// Estimate implements [framework.Estimator].
func (p Pickands) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return pickandsFormula().estimateSample(p.request(), sample, opts), nil
}

func pickandsFormula() formula {
	return formula{
		title:   "Pickands estimator over k",
		leastK:  1,
		depth:   func(k int64) int64 { return 4 * k },
		largest: func(depth int64) int64 { return depth / 4 },
		scan: func(r ranking) func(int64) point {
			high, middle, low := r.top(), r.top(), r.top()
			return func(k int64) point {
				high.descend(k)
				middle.descend(2 * k)
				low.descend(4 * k)
				xi := math.Log2(high.place().minus(middle.place()) / middle.place().minus(low.place()))
				se := pickandsDeviation(max(xi, 0)) / math.Sqrt(float64(k))
				return point{k: k, used: 4 * k, xi: xi, se: se, threshold: low.place().value(), distinct: low.distinct()}
			}
		},
	}
}

// pickandsDeviation is ξ√(2^(2ξ+1) + 1)/(2(2^ξ − 1) ln 2), the standard
// deviation of the limit law of √k times the error, in a form that cannot overflow.
func pickandsDeviation(xi float64) float64 {
	ratio := 1 / math.Ln2
	if xi > 0 {
		ratio = xi / -math.Expm1(-xi*math.Ln2)
	}
	return ratio * math.Sqrt(2+math.Exp2(-2*xi)) / (2 * math.Ln2)
}
