package iid

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Stable is |X| for the symmetric stable law with E e^(itX) = exp(−|t|^β). It
// has ρ = −1, but ρ = −2 at β = 1, where it is Cauchy's law.
type Stable struct {
	Beta float64 `param:"beta" range:"(0,2)" help:"tail index"`
	Observation

	source lazy.Value[Stable, *observe.Source]
}

// Describe implements [framework.Source].
func (*Stable) Describe() framework.SourceInfo {
	return describe("stable", "absolute value of a symmetric stable variable")
}

// Plan implements [framework.Source].
func (s *Stable) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Stable) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Stable) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Stable) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Stable) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		law := byVariate(s.Beta, s.tail, s.variate)
		law.Invertible = false // each value of the tail is an integral
		return observe.New(law, s.Observation)
	})
}

// variate is the method of Chambers, Mallows and Stuck: |X| = a(V)·W^(1−1/β),
// with V uniform on (0, π/2) and W standard exponential.
func (s *Stable) variate(r *rand.Rand) float64 {
	u := r.Float64()
	return math.Exp(s.logFactor(u, 1-u) + (1-1/s.Beta)*math.Log(r.ExpFloat64()))
}

// logFactor returns ln a(u·π/2), which rises with u. rest is 1 − u, whose digits decide the tail.
func (s *Stable) logFactor(u, rest float64) float64 {
	v := u * math.Pi / 2
	return math.Log(math.Sin(s.Beta*v)) + ((1-s.Beta)*math.Log(math.Cos((1-s.Beta)*v))-math.Log(math.Sin(rest*math.Pi/2)))/s.Beta
}

// tail averages P(|X| > x | V) over z = ln(u/(1−u)). That probability turns
// from 0 to 1 where a = x, sharply if β is near 1, so each side of that point is
// integrated over the logarithm of the distance from it.
func (s *Stable) tail(x float64) float64 {
	if s.Beta == 1 || x == 0 {
		return math.Atan(1/x) * 2 / math.Pi
	}
	const reach = 700 // of z, within the range of a float64
	logX := math.Log(x)
	at := func(z float64) (logRatio, density float64) {
		u, rest := 1/(1+math.Exp(-z)), 1/(1+math.Exp(z))
		return logX - s.logFactor(u, rest), u * rest
	}
	turn := 0.0
	for step := reach / 2.0; step > 1e-13; step /= 2 {
		logRatio, _ := at(turn)
		turn += math.Copysign(step, logRatio)
	}
	integrand := func(z float64) float64 {
		if math.Abs(z) > reach {
			return 0
		}
		logRatio, density := at(z)
		w := math.Exp(logRatio * s.Beta / (s.Beta - 1))
		if s.Beta < 1 {
			return -density * math.Expm1(-w)
		}
		return density * math.Exp(-w)
	}
	return special.Integrate(func(logDistance float64) float64 {
		distance := math.Exp(logDistance)
		return distance * (integrand(turn-distance) + integrand(turn+distance))
	}, -30, math.Log(2*reach))
}
