package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// LogPareto is the law with P(S > j) = (j+1)^−β·(1 + β·ln(j+1)).
type LogPareto struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[LogPareto, *observe.Source]
}

// Describe implements [framework.Source].
func (*LogPareto) Describe() framework.SourceInfo {
	return describe("logpareto", "power law times a logarithm, which looks heavier than it is")
}

// Plan implements [framework.Source].
func (s *LogPareto) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *LogPareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *LogPareto) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *LogPareto) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *LogPareto) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		return observe.New(observe.WholeLaw(s.Beta, 1, func(j float64) float64 {
			y := s.Beta * math.Log(j+1)
			return math.Exp(-y) * (1 + y)
		}), s.Observation)
	})
}
