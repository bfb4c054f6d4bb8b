package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// GPD is the generalised Pareto law, P(X > x) = (1 + x/β)^−β, with ρ = −1/β.
type GPD struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[GPD, *observe.Source]
}

// Describe implements [framework.Source].
func (*GPD) Describe() framework.SourceInfo {
	return describe("gpd", "generalised Pareto law, P(X > x) = (1 + x/beta)^-beta")
}

// Plan implements [framework.Source].
func (s *GPD) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *GPD) Draw(req framework.DrawRequest) (framework.Drawn, error) { return s.observed().Draw(req) }

// Quantile implements [framework.QuantileSource].
func (s *GPD) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *GPD) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *GPD) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		survival := func(x float64) float64 { return math.Exp(-s.Beta * math.Log1p(x/s.Beta)) }
		size := func(level float64) float64 { return s.Beta * math.Expm1(level/s.Beta) }
		return observe.New(bySize(s.Beta, survival, size), s.Observation)
	})
}
