package draw

import "math"

// PowerLaw returns the law with P(S = j) proportional to j^−(β+1) for whole
// j ≥ xmin ≥ 1.
func PowerLaw(beta, xmin float64) *Law { return NewLaw(xmin, PowerLawSurvival(beta, xmin)) }

// PowerLawSurvival returns P(S > j) of [PowerLaw], for whole j ≥ xmin − 1.
func PowerLawSurvival(beta, xmin float64) func(j float64) float64 {
	total := scaledZeta(beta, xmin)
	return func(j float64) float64 {
		return math.Exp(-beta*math.Log((j+1)/xmin)) * scaledZeta(beta, j+1) / total
	}
}

// scaledZeta returns β·q^β·ζ(β+1, q), which tends to 1 as q grows and so
// cannot underflow as Hurwitz's function does. It adds terms until the
// Euler-Maclaurin formula is exact to rounding.
//
// This serves draws alone; use special.Hurwitz for anything else. That agrees
// to 10^−15, but a draw above 10^13 or so depends on the last bit of the law,
// and a seed must keep giving the same sample.
func scaledZeta(beta, q float64) float64 {
	s := beta + 1
	sum, x, weight := 0.0, q, 1.0 // weight is (q/x)^β
	for i := 1.0; x < 20*(s+3) && weight > 1e-18; i++ {
		sum += beta * weight / x
		x, weight = q+i, math.Exp(-beta*math.Log1p(i/q))
	}
	if weight <= 1e-18 {
		return sum
	}
	y := 1 / x
	bernoulli := 1.0/12 - (s+1)*y*(s+2)*y*(1.0/720-(s+3)*y*(s+4)*y*(1.0/30240))
	return sum + weight*(1+beta*y*(0.5+s*y*bernoulli))
}
