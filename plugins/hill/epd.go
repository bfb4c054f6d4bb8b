package hill

import (
	"cmp"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// EPD fits the extended Pareto distribution of Beirlant, Joossens and Segers
// (2009), whose second term takes up Hill's bias: ξ = M₁ − κρ/(1 − ρ).
type EPD struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[2,1e18]" help:"order statistics used; auto stops before the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
	Rho      float64                `param:"rho" default:"-1" range:"[-100,-0.01]" help:"the second-order parameter ρ"`
}

// Describe implements [framework.Estimator].
func (EPD) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "epd", Version: "1", Help: "Hill's estimator corrected by the extended Pareto distribution (Beirlant, Joossens and Segers)",
		Specialist: true, SharesSample: true,
	}
}

func (d EPD) request() request {
	q := request{k: d.K, fraction: d.Fraction, jitter: d.Jitter, rules: onlyAuto}
	if !(d.Rho <= 0) {
		q.invalid = &framework.ParamError{Param: "rho", Problem: "must be negative"}
	}
	return q
}

// Check implements [framework.Checker].
func (d EPD) Check() error { return d.request().check() }

// Estimate implements [framework.Estimator].
func (d EPD) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return d.request().run(sample, opts, epdFormula(cmp.Or(d.Rho, -1)).withAuto)
}

func epdFormula(rho float64) *formula {
	return &formula{
		title: "Extended Pareto estimate over k", leastK: 2, multiple: 1, beyond: 1, signed: true, costly: true,
		ceiling: func(n float64) float64 { return math.Pow(n, 0.87) },
		at: func(r *ranked.Sample, k float64) point {
			at := r.At(int64(k) + 1)
			hill, _, _ := at.Moments()
			inflation := (1 - rho) / -rho // of Hill's standard error
			bias := hill * (1 - 2*rho) * inflation * inflation * (meanRatioPower(r, &at, rho/hill) - 1/(1-rho)) / rho
			// The variance is taken at Hill's ξ, which is positive and the less noisy.
			return pointAbove(&at, hill-bias, hill*inflation/math.Sqrt(k))
		},
	}
}

// meanRatioPower returns the mean over i ≤ k of (Xᵢ/Xₖ₊₁)^power, at the position of Xₖ₊₁.
func meanRatioPower(r *ranked.Sample, at *ranked.Position, power float64) float64 {
	k, sum := at.Rank-1, 0.0
	for _, run := range r.Runs(k) {
		sum += run.CountTo(k) * math.Exp(power*(at.Depth-run.Depth))
	}
	return sum / float64(k)
}
