package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// InvLogPareto is the law with P(S > j) = (j+1)^−β/(1 + ln(j+1)).
type InvLogPareto struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[InvLogPareto, *observe.Source]
}

// Describe implements [framework.Source].
func (*InvLogPareto) Describe() framework.SourceInfo {
	return describe("invlogpareto", "power law divided by a logarithm, which looks lighter than it is")
}

// Plan implements [framework.Source].
func (s *InvLogPareto) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *InvLogPareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *InvLogPareto) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *InvLogPareto) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *InvLogPareto) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		return observe.New(observe.WholeLaw(s.Beta, 1, func(j float64) float64 {
			y := math.Log(j + 1)
			return math.Exp(-s.Beta*y) / (1 + y)
		}), s.Observation)
	})
}
