package iid

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Contaminated is 1 + Poisson(Mean) with probability Share, and otherwise
// [Pareto] in whole numbers.
type Contaminated struct {
	Beta  float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Share float64 `param:"share" default:"0.7" range:"[0,1)" help:"probability that a value is 1 + Poisson(mean)"`
	Mean  float64 `param:"mean" default:"6" range:"[0,1e6]" help:"mean of the Poisson law"`
	Observation

	source lazy.Value[Contaminated, *observe.Source]
}

// Describe implements [framework.Source].
func (*Contaminated) Describe() framework.SourceInfo {
	return describe("contaminated", "a Pareto tail behind a bulk of Poisson values")
}

// Plan implements [framework.Source].
func (s *Contaminated) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Contaminated) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Contaminated) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Contaminated) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Contaminated) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		return observe.New(observe.WholeLaw(s.Beta, 1, func(j float64) float64 {
			return s.Share*draw.PoissonAtLeast(j, s.Mean) + (1-s.Share)*decay(j+1, s.Beta)
		}), s.Observation)
	})
}
