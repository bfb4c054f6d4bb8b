package iid

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Zeta is the law with P(S = j) = j^−(β+1)/ζ(β+1) for j ≥ 1.
type Zeta struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`

	law      lazyLaw
	survival func(j float64) float64
}

// Describe implements [framework.Source].
func (*Zeta) Describe() framework.SourceInfo {
	return describe("zeta", "Zeta (Zipf) law: P(S = j) is proportional to j^-(beta+1)")
}

// Plan implements [framework.Source].
func (s *Zeta) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *Zeta) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *Zeta) Survival(x float64) float64 {
	if s.survival == nil {
		s.survival = draw.PowerLawSurvival(s.Beta, 1)
	}
	return s.survival(wholePart(x))
}
