package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// InvLogPareto is the law with P(S > j) = (j+1)^−β/(1 + ln(j+1)).
type InvLogPareto struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*InvLogPareto) Describe() framework.SourceInfo {
	return describe("invlogpareto", "power law divided by a logarithm, which looks lighter than it is")
}

// Plan implements [framework.Source].
func (s *InvLogPareto) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *InvLogPareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *InvLogPareto) Survival(x float64) float64 {
	y := math.Log(wholePart(x) + 1)
	return math.Exp(-s.Beta*y) / (1 + y)
}
