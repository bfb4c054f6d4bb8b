package iid

import (
	"cmp"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Burr is the law with P(X > x) = (1 + (x/scale)^|Rho|)^(−β/|Rho|), rounded up
// unless Round says otherwise. Rho is the usual second-order parameter ρ times β.
type Burr struct {
	Beta  float64 `param:"beta" range:"(0,100]" help:"tail index"`
	Rho   float64 `param:"rho" default:"-1" help:"beta times the usual second-order parameter, whose sign is ignored; the nearer to 0, the later the power law sets in"`
	Scale float64 `param:"scale" default:"1" range:"(0,inf)" help:"size of the values at which the tail begins"`
	Recording

	source lazy.Value[Burr, *observe.Source]
}

// Describe implements [framework.Source].
func (*Burr) Describe() framework.SourceInfo {
	return describe("burr", "discrete Burr law, which nears its power law at a rate set by rho")
}

// Plan implements [framework.Source].
func (s *Burr) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Burr) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Burr) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Burr) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Burr) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		rho, scale := math.Abs(cmp.Or(s.Rho, 1)), cmp.Or(s.Scale, 1)
		survival := func(x float64) float64 {
			// The larger of 1 and x/scale is taken out of the bracket, which could overflow.
			logRatio := math.Log(x) - math.Log(scale)
			return math.Exp(-s.Beta * (max(logRatio, 0) + math.Log1p(math.Exp(-rho*math.Abs(logRatio)))/rho))
		}
		law := observe.WholeLaw(s.Beta, 1, survival)
		if !asDefined(s.Round) {
			law = bySize(s.Beta, survival, func(level float64) float64 {
				return scale * math.Exp(level/s.Beta+math.Log(-math.Expm1(-rho*level/s.Beta))/rho)
			})
		}
		law.Scaled = true
		return observe.New(law, Observation{Scale: scale, Recording: s.Recording})
	})
}

// Check implements [framework.Checker].
func (s *Burr) Check() error {
	if s.Rho == 0 {
		return &framework.ParamError{Param: "rho", Problem: "must not be 0; give a negative number, such as -1"}
	}
	return nil
}
