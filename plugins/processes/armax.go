package processes

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// ARMAX is Yₜ^(1/β) for Yₜ = max(a·Yₜ₋₁, (1 − a)·Zₜ), with unit Fréchet Zₜ. Its
// values follow Fréchet's law, and its extremes come in clusters of mean length 1/(1 − a).
type ARMAX struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	A    float64 `param:"a" default:"0.5" range:"[0,1)" help:"weight of the previous value"`
	Observation
}

// Describe implements [framework.Source].
func (*ARMAX) Describe() framework.SourceInfo {
	return describeSeries("armax", "max-autoregressive series with Frechet values")
}

// Plan implements [framework.Source].
func (s *ARMAX) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *ARMAX) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *ARMAX) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

func (s *ARMAX) observed() *observe.Source {
	survival := func(x float64) float64 { return -math.Expm1(-math.Pow(max(0, x), -s.Beta)) }
	return observe.New(observe.Law{Beta: s.Beta, Survival: survival, Series: s.series}, s.Observation)
}

func (s *ARMAX) series(r *rand.Rand) func() float64 {
	y := 1 / r.ExpFloat64()
	return func() float64 {
		y = max(s.A*y, (1-s.A)/r.ExpFloat64())
		return math.Exp(math.Log(y) / s.Beta)
	}
}
