package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Yule is the Yule-Simon law, P(S = j) = β·B(j, β+1) for j ≥ 1.
type Yule struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[Yule, *observe.Source]
}

// Describe implements [framework.Source].
func (*Yule) Describe() framework.SourceInfo {
	return describe("yule", "Yule-Simon law, the degrees of preferential attachment")
}

// Plan implements [framework.Source].
func (s *Yule) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Yule) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Yule) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Yule) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Yule) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		first := special.LogGammaRatio(1, s.Beta)
		return observe.New(observe.WholeLaw(s.Beta, 1, func(j float64) float64 {
			return math.Exp(first - special.LogGammaRatio(j+1, s.Beta))
		}), s.Observation)
	})
}
