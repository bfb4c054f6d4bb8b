package iid

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Cutoff is the law with P(X > x) = x^−β·e^(−(x−1)/S) for x ≥ 1. It follows a
// power law only well below S, so it is a control with no tail index.
type Cutoff struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"exponent of the power law below the cut-off"`
	S    float64 `param:"s" default:"100" range:"(0,1e100]" help:"size at which the cut-off sets in, in units of the scale"`
	Observation

	source lazy.Value[Cutoff, *observe.Source]
}

// Describe implements [framework.Source].
func (*Cutoff) Describe() framework.SourceInfo {
	return describe("cutoff", "power law with an exponential cut-off: a control with no tail index")
}

// Plan implements [framework.Source].
func (s *Cutoff) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Cutoff) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Cutoff) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Cutoff) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Cutoff) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		cut := cmp.Or(s.S, 100)
		survival := func(x float64) float64 { return min(1, decay(x, s.Beta)*math.Exp(min(0, 1-x)/cut)) }
		variate := func(r *rand.Rand) float64 { return min(math.Exp(r.ExpFloat64()/s.Beta), 1+cut*r.ExpFloat64()) }
		return observe.New(byVariate(0, survival, variate), s.Observation)
	})
}
