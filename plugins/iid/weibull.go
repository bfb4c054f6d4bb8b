package iid

import (
	"cmp"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Weibull is the law with P(X > x) = exp(−x^Shape), a control with no tail index.
type Weibull struct {
	Shape float64 `param:"shape" default:"0.5" range:"[0.01,100]" help:"below 1 a stretched exponential law"`
	Observation

	source lazy.Value[Weibull, *observe.Source]
}

// Describe implements [framework.Source].
func (*Weibull) Describe() framework.SourceInfo {
	return describe("weibull", "Weibull law, P(X > x) = exp(-x^shape): a control with no tail index")
}

// Plan implements [framework.Source].
func (s *Weibull) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Weibull) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Weibull) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Weibull) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Weibull) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		shape := cmp.Or(s.Shape, 0.5)
		survival := func(x float64) float64 { return math.Exp(-math.Pow(x, shape)) }
		size := func(level float64) float64 { return math.Pow(level, 1/shape) }
		return observe.New(bySize(0, survival, size), s.Observation)
	})
}
