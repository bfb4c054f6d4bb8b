package powerlaw

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/special"
)

// logProbability gives the logarithm of a law's density at x ≥ xmin, or for whole numbers of its probability.
type logProbability func(x float64) float64

// rival is a family of laws from xmin on. Each is written in u = ln(x/xmin), with
// an index that plays the part of β, and a bend at whose limit 0 it is a power law.
type rival struct {
	name   string
	nested bool // it holds the fitted power law, also on whole numbers
	law    func(power law, index, bend float64) logProbability
	// bends returns the range of the bend, for n observations whose largest u is
	// reach. It is nil if the bend is 1.
	bends  func(beta, n, reach float64) (least, most float64)
	signed bool // the index may be 0 or negative
}

// At a bend of 0, Vuong's ratio is 0/0. Its limit is all but reached at a twentieth
// of the bend's standard error, so the searches for those rivals stop there.
const leastBend = 0.05

func rivals() []rival {
	return []rival{
		{name: "lognormal", law: lognormal, signed: true, bends: func(beta, n, _ float64) (_, _ float64) {
			return leastBend * beta * beta / (2 * math.Sqrt(n)), 1e6 * beta * beta
		}},
		{name: "exponential", law: stretched},
		{name: "stretched", law: stretched, bends: func(beta, n, reach float64) (_, _ float64) {
			return leastBend * beta / math.Sqrt(n), 500 / reach
		}},
		{name: "cutoff", law: cutOff, signed: true, nested: true, bends: func(beta, _, reach float64) (_, _ float64) {
			return 1e-6 / math.Expm1(min(reach, 600)), 1e6 * max(beta, 1)
		}},
	}
}

// lognormal has a density of u in proportion to exp(−index·u − bend·u²). On
// whole numbers it is rounded to the nearest, as in Clauset's programs.
func lognormal(power law, index, bend float64) logProbability {
	root := math.Sqrt(bend)
	z := index / (2 * root)
	atZero := logErfcx(z)
	logMass := atZero + math.Log(math.SqrtPi/(2*root))
	return power.observed(0.5,
		func(u float64) float64 { return -u*(index+bend*u) - logMass },
		func(u float64) float64 { return -u*(index+bend*u) + logErfcx(z+root*u) - atZero })
}

// logErfcx returns ln(e^(z²)·erfc(z)), by its asymptotic series where erfc would underflow.
func logErfcx(z float64) float64 {
	if z < 25 {
		return z*z + math.Log(math.Erfc(z))
	}
	h := 1 / (2 * z * z)
	return math.Log1p(-h*(1-3*h*(1-5*h*(1-7*h)))) - math.Log(z*math.SqrtPi)
}

// stretched is Weibull's law, in which u has the hazard index·e^(bend·u). On whole
// numbers it is rounded down (Nakagawa and Osaki), so a bend of 1 gives the geometric law.
func stretched(power law, index, bend float64) logProbability {
	logIndex := math.Log(index)
	logSurvival := func(u float64) float64 { return -index * math.Expm1(bend*u) / bend }
	return power.observed(0, func(u float64) float64 { return logIndex + bend*u + logSurvival(u) }, logSurvival)
}

// observed turns a law of u into one of x. A whole x stands for [x − shift, x + 1 − shift).
func (l law) observed(shift float64, logDensity, logSurvival func(u float64) float64) logProbability {
	if !l.discrete {
		return func(x float64) float64 { return logDensity(logRatio(x, l.xmin)) - math.Log(x) }
	}
	return func(x float64) float64 {
		u, width := logRatio(x-shift, l.xmin-shift), math.Log1p(1/(x-shift))
		if from, to := logSurvival(u), logSurvival(u+width); from-to > 1e-4 {
			return logDifference(from, to)
		}
		return logDensity(u+width/2) + math.Log(width) // the difference would cancel
	}
}

// cutOff is in proportion to x^−(index+1)·e^(−bend·x/xmin).
func cutOff(power law, index, bend float64) logProbability {
	// The density of u, at its mode, is taken as 1.
	exponent := func(u float64) float64 { return -index*u - bend*math.Expm1(u) }
	mode := math.Log(max(1, -index/bend))
	top := exponent(mode)
	density := func(u float64) float64 { return math.Exp(exponent(u) - top) }
	at := func(x float64) float64 { return density(logRatio(x, power.xmin)) / x }

	from, mass := 0.0, 0.0
	if power.discrete {
		// The first terms are added. The rest is an integral, with the first correction of the midpoint rule.
		const terms = 200
		for j := range terms {
			mass += at(power.xmin + float64(j))
		}
		mass += (at(power.xmin+terms) - at(power.xmin+terms-1)) / 24
		from = math.Log1p((terms - 0.5) / power.xmin)
	}
	mode = max(mode, from)
	width := 1e-12
	for exponent(mode+width) > exponent(mode)-40 {
		width *= 2
	}
	if mass += special.Integrate(density, mode, mode+width); from < mode {
		mass += special.Integrate(density, from, mode)
	}
	logMass := top + math.Log(mass)
	return func(x float64) float64 { return exponent(logRatio(x, power.xmin)) - math.Log(x) - logMass }
}
