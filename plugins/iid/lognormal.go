package iid

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// LogNormal is exp(μ + σZ) for a standard normal Z, a control with no tail index.
type LogNormal struct {
	Mu    float64 `param:"mu" default:"0" range:"[-200,200]" help:"mean of the logarithm"`
	Sigma float64 `param:"sigma" default:"1" range:"(0,50]" help:"standard deviation of the logarithm"`
	Observation

	source lazy.Value[LogNormal, *observe.Source]
}

// Describe implements [framework.Source].
func (*LogNormal) Describe() framework.SourceInfo {
	return describe("lognormal", "lognormal law: a control with no tail index")
}

// Plan implements [framework.Source].
func (s *LogNormal) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *LogNormal) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *LogNormal) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *LogNormal) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *LogNormal) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		sigma := cmp.Or(s.Sigma, 1)
		survival := func(x float64) float64 { return math.Erfc((math.Log(x)-s.Mu)/(sigma*math.Sqrt2)) / 2 }
		variate := func(r *rand.Rand) float64 { return math.Exp(s.Mu + sigma*r.NormFloat64()) }
		return observe.New(byVariate(0, survival, variate), s.Observation)
	})
}
