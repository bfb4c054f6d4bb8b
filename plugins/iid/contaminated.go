package iid

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/framework"
)

// Contaminated is 1 + Poisson(Mean) with probability Share, and otherwise
// [Pareto] in whole numbers.
type Contaminated struct {
	Beta  float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Share float64 `param:"share" default:"0.7" range:"[0,1)" help:"probability that a value is 1 + Poisson(mean)"`
	Mean  float64 `param:"mean" default:"6" range:"[0,1e6]" help:"mean of the Poisson law"`

	law lazyLaw
}

// Describe implements [framework.Source].
func (*Contaminated) Describe() framework.SourceInfo {
	return describe("contaminated", "a Pareto tail behind a bulk of Poisson values")
}

// Plan implements [framework.Source].
func (s *Contaminated) Plan(n int64) (framework.Plan, error) { return plan(s.Beta, s.law.of(s), n) }

// Draw implements [framework.Source].
func (s *Contaminated) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return drawFrom(s.law.of(s), req)
}

// Survival returns P(S > x).
func (s *Contaminated) Survival(x float64) float64 {
	j := wholePart(x)
	return s.Share*poissonAtLeast(j, s.Mean) + (1-s.Share)*decay(j+1, s.Beta)
}

func poissonAtLeast(j, mean float64) float64 {
	switch {
	case j == 0:
		return 1
	case j > mean+15*math.Sqrt(mean)+100: // below 1e-48, by Bernstein's inequality
		return 0
	}
	return mathext.GammaIncReg(j, mean)
}
