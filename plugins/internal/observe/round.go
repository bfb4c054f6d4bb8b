// Package observe turns a law into the law of what is recorded of it.
package observe

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/special"
)

// The ways to round.
const (
	None    = "none"
	Down    = "down"
	Up      = "up"
	Nearest = "nearest"
	Poisson = "poisson" // a Poisson count whose mean is the value
)

// Survival is a law's P(X > x).
type Survival func(x float64) float64

// Rounded returns the survival function of a continuous law on x ≥ 0 after rounding.
func (s Survival) Rounded(round string) Survival {
	whole := func(above func(j float64) float64) Survival {
		return func(x float64) float64 {
			if x < 0 {
				return 1
			}
			return above(math.Floor(x))
		}
	}
	switch round {
	case Down:
		return whole(func(j float64) float64 { return s(j + 1) })
	case Up:
		return whole(s)
	case Nearest:
		return whole(func(j float64) float64 { return s(j + 0.5) })
	case Poisson:
		return whole(s.poissonAbove)
	}
	return s
}

// poissonAbove returns P(N > j) for a Poisson count N with the mean X. N exceeds
// j when the (j+1)-th arrival G of a Poisson process comes before X, so this is
// E s(G). The integral is over z = √(j+1)·ln(G/(j+1)), which is nearly normal.
func (s Survival) poissonAbove(j float64) float64 {
	if j > 1e15 {
		return s(j)
	}
	a := j + 1
	root := math.Sqrt(a)
	density := func(z float64) float64 { return math.Exp(-a * (math.Expm1(z/root) - z/root)) }
	low, high := -9-30/root, 8.0
	return special.Integrate(func(z float64) float64 { return density(z) * s(a*math.Exp(z/root)) }, low, high) / special.Integrate(density, low, high)
}
