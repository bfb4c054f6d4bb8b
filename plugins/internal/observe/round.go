package observe

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// The ways to round.
const (
	Auto    = "auto" // as the law is defined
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

// RoughlyPoisson is Rounded(Poisson) by the trapezoidal rule: good to a few parts in 1,000, and far quicker.
func (s Survival) RoughlyPoisson() Survival {
	const step = 1.0 / 3
	return Survival(func(j float64) float64 {
		if j > 1e9 {
			return s(j)
		}
		a := j + 1
		var sum, total float64
		for root, z := math.Sqrt(a), -5-10/math.Sqrt(a); z < 4.5; z += step {
			excess := math.Expm1(z / root)
			density := math.Exp(-a * (excess - z/root))
			sum, total = sum+density*s(a*(1+excess)), total+density
		}
		return sum / total
	}).Rounded(Up)
}

// rounded applies a way to round that needs no randomness.
func rounded(round string, x float64) float64 {
	switch round {
	case Down:
		return math.Floor(x)
	case Up:
		return math.Ceil(x)
	case Nearest:
		return math.Round(x)
	}
	return x
}

// roundedLaw returns the law after the scale, the outliers and a rounding.
func (s *Source) roundedLaw(round string) Survival {
	plain := s.multipliedLaw(s.multiplier, round)
	if s.Outliers == 0 {
		return plain
	}
	outlying, share := s.multipliedLaw(s.multiplier*s.OutlierFactor, round), s.Outliers
	return func(x float64) float64 { return (1-share)*plain(x) + share*outlying(x) }
}

func (s *Source) multipliedLaw(multiplier float64, round string) Survival {
	survival := func(x float64) float64 { return s.law.Survival(min(x, math.MaxFloat64)) }
	switch {
	case !s.law.Whole:
		return Survival(func(x float64) float64 { return survival(x / multiplier) }).Rounded(round)
	case round == Poisson:
		return Survival(func(j float64) float64 { return poissonOfWhole(survival, multiplier, j) }).Rounded(Up)
	case multiplier == 1:
		return survival
	}
	// Atoms can lie on an edge, so the last j that is recorded as x or less is found by trial.
	recorded := func(j float64) float64 { return rounded(round, s.times(j, multiplier)) }
	return func(x float64) float64 {
		edge := x
		if round != None {
			edge = math.Floor(x) + map[string]float64{Down: 1, Nearest: 0.5}[round]
		}
		j := math.Floor(edge/multiplier) + 1
		for range 3 {
			if recorded(j) > x {
				j--
			}
		}
		return survival(j)
	}
}

// poissonOfWhole is poissonAbove for the mean multiplier·X, where X is whole.
func poissonOfWhole(survival Survival, multiplier, j float64) float64 {
	const mostTerms = 20_000
	spread := 15*math.Sqrt(j) + 100
	if 2*spread/multiplier > mostTerms || j > 1e15 { // the atoms are so close that they can be spread out
		return Survival(func(mean float64) float64 {
			below, part := math.Modf(min(mean/multiplier, math.MaxFloat64) + 0.5)
			return (1-part)*survival(below-1) + part*survival(below)
		}).poissonAbove(j)
	}
	sum, before := 0.0, 0.0
	for x := max(0, math.Floor((j-spread)/multiplier)); multiplier*x <= j+spread; x++ {
		after := draw.PoissonAtLeast(j+1, multiplier*(x+1))
		sum, before = sum+survival(x)*(after-before), after
	}
	return sum
}
