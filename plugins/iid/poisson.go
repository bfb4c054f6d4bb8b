package iid

import (
	"cmp"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Poisson is the Poisson law on 0, 1, 2, …, a control with no tail index.
type Poisson struct {
	Mean float64 `param:"mean" default:"10" range:"(0,1e6]" help:"mean"`
	Observation

	source lazy.Value[Poisson, *observe.Source]
}

// Describe implements [framework.Source].
func (*Poisson) Describe() framework.SourceInfo {
	return describe("poisson", "Poisson law: a control with no tail index")
}

// Plan implements [framework.Source].
func (s *Poisson) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Poisson) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Poisson) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Poisson) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Poisson) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		survival := func(j float64) float64 { return draw.PoissonAtLeast(j+1, cmp.Or(s.Mean, 10)) }
		return observe.New(observe.WholeLaw(0, 0, survival), s.Observation)
	})
}
