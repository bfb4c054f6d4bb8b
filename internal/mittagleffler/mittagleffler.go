// Package mittagleffler is the limit law of a null recurrent chain's occupation times.
package mittagleffler

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// Law is the law of M = Z^−Beta for a positive stable Z, so that
// E M^j = j!/Γ(1 + j·Beta). Beta lies in (0, 1).
type Law struct{ Beta float64 }

// CDF returns P(M ≤ x).
//
// It integrates Kanter's representation M = (E/A(U))^(1−β), with E exponential,
// U uniform on (0, π) and A(u)^(1−β) = sin(βu)^β·sin((1−β)u)^(1−β)/sin u.
func (l Law) CDF(x float64) float64 {
	if x <= 0 {
		return 0
	}
	b := l.Beta
	given := func(u float64) float64 {
		scale := math.Pow(math.Sin(b*u), b) * math.Pow(math.Sin((1-b)*u), 1-b) / math.Sin(u)
		return -math.Expm1(-math.Pow(x*scale, 1/(1-b)))
	}
	// For a small x the mass lies in a thin layer at π, so the panels halve toward it.
	const panels, nodes = 48, 32
	var sum float64
	for i := range panels {
		sum += quad.Fixed(given, math.Pi-math.Ldexp(math.Pi, -i), math.Pi-math.Ldexp(math.Pi, -i-1), nodes, quad.Legendre{}, 0)
	}
	return sum / math.Pi
}

// Quantile returns the x with P(M ≤ x) = p, for p in (0, 1).
func (l Law) Quantile(p float64) float64 {
	low, high := 1e-20, 100.0
	for range 50 {
		if middle := math.Sqrt(low * high); l.CDF(middle) < p {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
