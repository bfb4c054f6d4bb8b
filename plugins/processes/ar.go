package processes

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// AR is |Xₜ| for Xₜ = φ·Xₜ₋₁ + Zₜ, where the Zₜ follow Student's law with β degrees of freedom.
type AR struct {
	Beta float64 `param:"beta" range:"[0.05,100]" help:"tail index: the noise's degrees of freedom"`
	Phi  float64 `param:"phi" default:"0.5" range:"[-0.999,0.999]" help:"weight of the previous value"`
	Observation
}

// Describe implements [framework.Source].
func (*AR) Describe() framework.SourceInfo {
	return describeSeries("ar", "absolute values of an AR(1) series with Student noise")
}

// Plan implements [framework.Source].
func (s *AR) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *AR) Draw(req framework.DrawRequest) (framework.Drawn, error) { return s.observed().Draw(req) }

// Quantile implements [framework.QuantileSource], where the stationary law has a closed form.
func (s *AR) Quantile(_ int64, p float64) (float64, error) {
	if s.stationary() == nil {
		return 0, errors.New("the quantiles of ar are known only for beta = 1 or phi = 0; armax has them for all its parameters")
	}
	return s.observed().Quantile(p)
}

// stationary uses that a sum of Cauchy variables is Cauchy, with the sum of their scales.
func (s *AR) stationary() observe.Survival {
	if s.Beta != 1 && s.Phi != 0 {
		return nil
	}
	return func(x float64) float64 { return special.StudentTail(s.Beta, max(0, x)*(1-math.Abs(s.Phi))) }
}

func (s *AR) observed() *observe.Source {
	return observe.New(observe.Law{Beta: s.Beta, Survival: s.stationary(), Series: s.series}, s.Observation)
}

// series starts so long ago that both the start's weight |φ|^t and its share of the tail, |φ|^βt, are forgotten.
func (s *AR) series(r *rand.Rand) func() float64 {
	x := 0.0
	next := func() float64 {
		x = s.Phi*x + draw.Student(r, s.Beta)
		return math.Abs(x)
	}
	for range int(math.Ceil(forgotten / (min(s.Beta, 1) * math.Log(math.Abs(s.Phi))))) {
		next()
	}
	return next
}
