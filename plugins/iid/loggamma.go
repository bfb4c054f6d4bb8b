package iid

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// LogGamma is exp(G) for a gamma variable G of rate β. Its tail is
// x^−β·(ln x)^(Shape−1) up to a constant, so ρ = 0.
type LogGamma struct {
	Beta  float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Shape float64 `param:"shape" default:"2" range:"[0.01,100]" help:"shape of the gamma law; 1 gives the Pareto law"`
	Observation

	source lazy.Value[LogGamma, *observe.Source]
}

// Describe implements [framework.Source].
func (*LogGamma) Describe() framework.SourceInfo {
	return describe("loggamma", "exp of a gamma variable of rate beta: a power law times a power of a logarithm")
}

// Plan implements [framework.Source].
func (s *LogGamma) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *LogGamma) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *LogGamma) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *LogGamma) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *LogGamma) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		shape := cmp.Or(s.Shape, 2)
		survival := func(x float64) float64 { return gammaTail(shape, s.Beta*math.Log(max(1, x))) }
		variate := func(r *rand.Rand) float64 { return math.Exp(gammaVariate(r, shape) / s.Beta) }
		return observe.New(byVariate(s.Beta, survival, variate), s.Observation)
	})
}
