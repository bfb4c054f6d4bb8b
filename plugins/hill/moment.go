package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Moment is the estimator ξ = M₁ + 1 − ½/(1 − M₁²/M₂) of Dekkers, Einmahl and
// de Haan (1989).
type Moment struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[2,1e18]" help:"order statistics used; auto is n^(2/3), or less where the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Moment) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: "moment", Version: "1", Help: "Dekkers, Einmahl and de Haan's moment estimator, which can also find that a tail is light"}
}

func (m Moment) request() request { return request{m.K, m.Fraction, m.Jitter} }

// Check implements [framework.Checker].
func (m Moment) Check() error { return m.request().check() }

// Estimate implements [framework.Estimator].
func (m Moment) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return momentFormula().estimateSample(m.request(), sample, opts), nil
}

func momentFormula() formula {
	return fromMoments("Moment estimator over k", 2, func(k, m1, m2 float64) (xi, se float64) {
		xi = m1 + 1 - 0.5/(1-m1*m1/m2)
		if m1*m1 >= m2*(1-1e-12) { // equal excesses, whose variance is 0 but for rounding
			xi = math.Inf(-1)
		}
		heavy := max(xi, 0)
		return xi, math.Sqrt((1 + heavy*heavy) / k)
	})
}
