package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Sibuya is the law with P(S > j) = (1 − β/1)(1 − β/2)…(1 − β/j).
type Sibuya struct {
	Beta float64 `param:"beta" range:"(0,1)" help:"tail index"`
	Observation

	source lazy.Value[Sibuya, *observe.Source]
}

// Describe implements [framework.Source].
func (*Sibuya) Describe() framework.SourceInfo {
	return describe("sibuya", "Sibuya law: the first success when trial j succeeds with probability beta/j")
}

// Plan implements [framework.Source].
func (s *Sibuya) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Sibuya) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Sibuya) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Sibuya) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Sibuya) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		first := special.LogGammaRatio(1-s.Beta, s.Beta)
		return observe.New(observe.WholeLaw(s.Beta, 1, func(j float64) float64 {
			return math.Exp(first - special.LogGammaRatio(j+1-s.Beta, s.Beta))
		}), s.Observation)
	})
}
