package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Yule is the Yule-Simon law, P(S = j) = β·B(j, β+1) for j ≥ 1.
type Yule struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*Yule) Describe() framework.SourceInfo {
	return describe("yule", "Yule-Simon law, the degrees of preferential attachment")
}

// Plan implements [framework.Source].
func (s *Yule) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *Yule) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *Yule) Survival(x float64) float64 {
	return math.Exp(special.LogGammaRatio(1, s.Beta) - special.LogGammaRatio(wholePart(x)+1, s.Beta))
}
