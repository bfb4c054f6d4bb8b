package iid

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Zeta is the law with P(S = j) = j^−(β+1)/ζ(β+1) for j ≥ 1.
type Zeta struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[Zeta, *observe.Source]
}

// Describe implements [framework.Source].
func (*Zeta) Describe() framework.SourceInfo {
	return describe("zeta", "Zeta (Zipf) law: P(S = j) is proportional to j^-(beta+1)")
}

// Plan implements [framework.Source].
func (s *Zeta) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Zeta) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Zeta) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Zeta) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Zeta) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		return observe.New(observe.WholeLaw(s.Beta, 1, draw.PowerLawSurvival(s.Beta, 1)), s.Observation)
	})
}
