package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// LogPareto is the law with P(S > j) = (j+1)^−β·(1 + β·ln(j+1)).
type LogPareto struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*LogPareto) Describe() framework.SourceInfo {
	return describe("logpareto", "power law times a logarithm, which looks heavier than it is")
}

// Plan implements [framework.Source].
func (s *LogPareto) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *LogPareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *LogPareto) Survival(x float64) float64 {
	y := s.Beta * math.Log(wholePart(x)+1)
	return math.Exp(-y) * (1 + y)
}
