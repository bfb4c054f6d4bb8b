package iid

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Frechet is the law with P(X > x) = 1 − exp(−x^−β). Its second-order parameter is ρ = −1.
type Frechet struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Observation

	source lazy.Value[Frechet, *observe.Source]
}

// Describe implements [framework.Source].
func (*Frechet) Describe() framework.SourceInfo {
	return describe("frechet", "Frechet law, P(X > x) = 1 - exp(-x^-beta)")
}

// Plan implements [framework.Source].
func (s *Frechet) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Frechet) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Frechet) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Frechet) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Frechet) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		survival := func(x float64) float64 { return -math.Expm1(-decay(x, s.Beta)) }
		size := func(level float64) float64 { return decay(-special.LogComplement(level), 1/s.Beta) }
		return observe.New(bySize(s.Beta, survival, size), s.Observation)
	})
}
