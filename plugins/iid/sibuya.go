package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Sibuya is the law with P(S > j) = (1 − β/1)(1 − β/2)…(1 − β/j).
type Sibuya struct {
	Beta float64 `param:"beta" range:"(0,1)" help:"tail index"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*Sibuya) Describe() framework.SourceInfo {
	return describe("sibuya", "Sibuya law: the first success when trial j succeeds with probability beta/j")
}

// Plan implements [framework.Source].
func (s *Sibuya) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *Sibuya) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *Sibuya) Survival(x float64) float64 {
	return math.Exp(special.LogGammaRatio(1-s.Beta, s.Beta) - special.LogGammaRatio(wholePart(x)+1-s.Beta, s.Beta))
}
