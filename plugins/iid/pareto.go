package iid

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Pareto is U^(−1/β) for a uniform U, rounded down to a number of decimals
// unless Round says otherwise.
type Pareto struct {
	Beta   float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Digits int     `param:"digits" default:"0" range:"[0,15]" help:"decimals kept when rounding down"`
	Observation

	source lazy.Value[Pareto, *observe.Source]
}

// Describe implements [framework.Source].
func (*Pareto) Describe() framework.SourceInfo {
	return describe("pareto", "Pareto law, rounded down to whole numbers or to a number of decimals")
}

// Plan implements [framework.Source].
func (s *Pareto) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Pareto) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Pareto) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Pareto) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Pareto) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		if asDefined(s.Round) {
			return observe.New(s.inDecimals(), s.Observation)
		}
		law := bySize(s.Beta, func(x float64) float64 { return decay(max(1, x), s.Beta) }, func(level float64) float64 { return math.Exp(level / s.Beta) })
		return observe.New(law, s.Observation)
	})
}

// Check implements [framework.Checker].
func (s *Pareto) Check() error {
	if s.Digits != 0 && !asDefined(s.Round) {
		return &framework.ParamError{Param: "round", Problem: "and digits both say how to round; give only one of them"}
	}
	return nil
}

// inDecimals draws the scaled value in units of its last decimal.
func (s *Pareto) inDecimals() observe.Law {
	perOne, scale := math.Pow10(s.Digits), cmp.Or(s.Scale, 1)
	inUnits := draw.FlooredPareto(s.Beta, perOne*scale)
	return observe.Law{
		Beta: s.Beta, Whole: s.Digits == 0, Scaled: true, CheckSize: inUnits.CheckSize,
		Table: func(r *rand.Rand, n int64) (framework.Sample, error) {
			table, err := inUnits.Table(r, n)
			return draw.Divide(table, perOne), err
		},
		Survival: func(x float64) float64 {
			if x*perOne >= 1<<53 {
				return decay(max(1, x/scale), s.Beta)
			}
			units := math.Round(x * perOne) // rounding down would misread 1.15·100 = 114.99…
			if units/perOne > x {
				units--
			}
			return decay(max(1, (units+1)/(perOne*scale)), s.Beta)
		},
	}
}
