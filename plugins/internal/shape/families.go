package shape

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

const far = 50 // in τ·ln x; from there on a formula is a plain power

// power is P(X > x) = (x + shift)^−β, for a shift of at most 1.
func power(beta, shift float64) hazard {
	return func(log float64) float64 {
		if log > 0 {
			return beta * max(0, log+math.Log(max(0, 1+shift*math.Exp(-log))))
		}
		return beta * math.Log(max(1, math.Exp(log)+shift))
	}
}

// bentPower is P(X > x) = (1 + x^τ)^(−β/τ).
func bentPower(beta, tau float64) hazard {
	return func(log float64) float64 {
		return beta / tau * (max(tau*log, 0) + math.Log1p(math.Exp(-tau*math.Abs(log))))
	}
}

// fadedWeibull has the hazard (β/τ)·asinh(x^τ): a Weibull law at first, which soon turns into a power.
func fadedWeibull(beta, tau float64) hazard {
	return func(log float64) float64 {
		return beta / tau * (math.Asinh(math.Exp(min(tau*log, far))) + max(0, tau*log-far))
	}
}

// gammaRatio is the law of (G/H)^(1/τ) for gamma variables of the shapes p and β/τ: a generalized beta of the second kind.
func gammaRatio(beta, tau, p float64) hazard {
	q := beta / tau
	return func(log float64) float64 {
		odds := math.Exp(min(tau*log, far))
		if odds < p/q {
			return -math.Log1p(-mathext.RegIncBeta(p, q, odds/(1+odds)))
		}
		return q*max(0, tau*log-far) - math.Log(mathext.RegIncBeta(q, p, 1/(1+odds)))
	}
}

// powerTimesGamma is the law of a Pareto variable times G^(1/τ), for a gamma variable of the shape k.
func powerTimesGamma(beta, tau, k float64) hazard {
	q := beta / tau
	upper, _ := math.Lgamma(k + q)
	lower, _ := math.Lgamma(k)
	return func(log float64) float64 {
		z := math.Exp(min(tau*log, 8))
		return -math.Log(mathext.GammaIncRegComp(k, z) + math.Exp(upper-lower-beta*log+math.Log(mathext.GammaIncReg(k+q, z))))
	}
}

// powerTimesLognormal is the law of a Pareto variable times a lognormal one, over a Pareto variable of the index γ.
func powerTimesLognormal(beta, sigma, gamma float64) hazard {
	part := func(rate, z float64) float64 {
		return math.Exp(rate*(rate/2-z) + math.Log(distuv.UnitNormal.CDF(z-rate)))
	}
	return func(log float64) float64 {
		z := log / sigma
		return -math.Log(distuv.UnitNormal.CDF(-z) + (gamma*part(beta*sigma, z)-beta*part(gamma*sigma, -z))/(beta+gamma))
	}
}

// weibull, lognormal and gamma have light tails.

func weibull(k float64) hazard { return func(log float64) float64 { return math.Exp(k * log) } }

func lognormal(sigma float64) hazard {
	return func(log float64) float64 { return -math.Log(distuv.UnitNormal.CDF(-log / sigma)) }
}

func gamma(k float64) hazard {
	return func(log float64) float64 { return -math.Log(mathext.GammaIncRegComp(k, k*math.Exp(min(log, 10)))) }
}
