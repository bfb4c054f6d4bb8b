package iid

import (
	"cmp"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Gamma is the gamma law of rate 1, a control with no tail index.
type Gamma struct {
	Shape float64 `param:"shape" default:"1" range:"[0.01,1e6]" help:"shape; 1 gives the exponential law"`
	Observation

	source lazy.Value[Gamma, *observe.Source]
}

// Describe implements [framework.Source].
func (*Gamma) Describe() framework.SourceInfo {
	return describe("gamma", "gamma law, exponential at shape 1: a control with no tail index")
}

// Plan implements [framework.Source].
func (s *Gamma) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Gamma) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Gamma) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Gamma) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Gamma) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		shape := cmp.Or(s.Shape, 1)
		survival := func(x float64) float64 { return gammaTail(shape, x) }
		variate := func(r *rand.Rand) float64 { return gammaVariate(r, shape) }
		return observe.New(byVariate(0, survival, variate), s.Observation)
	})
}

func gammaTail(shape, x float64) float64 {
	if x > 2*shape+2000 { // it underflows, and gonum's continued fraction would overflow
		return 0
	}
	return mathext.GammaIncRegComp(shape, x)
}

func gammaVariate(r *rand.Rand, shape float64) float64 {
	return distuv.Gamma{Alpha: shape, Beta: 1, Src: r}.Rand()
}
