package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Burr is the law with P(S > j) = (1 + (j/scale)^|ρ|)^(−β/|ρ|).
type Burr struct {
	Beta  float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Rho   float64 `param:"rho" default:"-1" help:"second-order parameter, whose sign is ignored; the nearer to 0, the later the power law sets in"`
	Scale float64 `param:"scale" default:"1" range:"(0,inf)" help:"size of the values at which the tail begins"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*Burr) Describe() framework.SourceInfo {
	return describe("burr", "discrete Burr law, which nears its power law at a rate set by rho")
}

// Plan implements [framework.Source].
func (s *Burr) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *Burr) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *Burr) Survival(x float64) float64 {
	// The larger of 1 and j/scale is taken out of the bracket, which could overflow.
	rho, logRatio := math.Abs(s.Rho), math.Log(wholePart(x))-math.Log(s.Scale)
	return math.Exp(-s.Beta * (max(logRatio, 0) + math.Log1p(math.Exp(-rho*math.Abs(logRatio)))/rho))
}

// Check implements [framework.Checker].
func (s *Burr) Check() error {
	if s.Rho == 0 {
		return &framework.ParamError{Param: "rho", Problem: "must not be 0; give a negative number, such as -1"}
	}
	return nil
}
