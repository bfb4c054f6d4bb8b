package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Pickands is the estimator ξ = log₂((Xₖ − X₂ₖ)/(X₂ₖ − X₄ₖ)) of Pickands (1975).
type Pickands struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[1,1e18]" help:"the ranks used are k, 2k and 4k; auto is n^(2/3), or less where the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,0.25]" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Pickands) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "pickands", Version: "1", Help: "Pickands's ratio of spacings between three order statistics, unchanged by a shift of the data",
		SharesSample: true,
	}
}

func (p Pickands) request() request {
	return request{k: p.K, fraction: p.Fraction, jitter: p.Jitter, rules: onlyAuto}
}

// Check implements [framework.Checker].
func (p Pickands) Check() error { return p.request().check() }

// Estimate implements [framework.Estimator].
func (p Pickands) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return p.request().run(sample, opts, pickandsFormula.withAuto)
}

var pickandsFormula = &formula{
	title: "Pickands estimator over k", leastK: 1, multiple: 4, signed: true,
	at: func(r *ranked.Sample, k float64) point {
		high, middle, low := r.At(int64(k)), r.At(2*int64(k)), r.At(4*int64(k))
		xi := math.Log2(high.Minus(&middle) / middle.Minus(&low))
		p := pointAbove(&low, xi, pickandsDeviation(max(xi, 0))/math.Sqrt(k))
		p.k, p.used = k, low.Rank
		return p
	},
	lightSE: func(p point) float64 { return pickandsDeviation(p.xi) / math.Sqrt(p.k) },
}

// pickandsDeviation is ξ√(2^(2ξ+1) + 1)/(2(2^ξ − 1) ln 2), the standard
// deviation of the limit law of √k times the error, in a form that cannot overflow.
func pickandsDeviation(xi float64) float64 {
	if xi < 0 {
		return xi / math.Expm1(xi*math.Ln2) * math.Sqrt(math.Exp2(2*xi+1)+1) / (2 * math.Ln2)
	}
	ratio := 1 / math.Ln2
	if xi > 0 {
		ratio = xi / -math.Expm1(-xi*math.Ln2)
	}
	return ratio * math.Sqrt(2+math.Exp2(-2*xi)) / (2 * math.Ln2)
}
