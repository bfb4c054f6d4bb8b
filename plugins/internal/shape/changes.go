package shape

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Each change below leaves a law its tail index. t is a cumulative hazard.

func (h hazard) then(change func(t float64) float64) hazard {
	return func(log float64) float64 { return change(max(0, h(log))) }
}

// scaled multiplies the values by e^by.
func (h hazard) scaled(by float64) hazard { return func(log float64) float64 { return h(log - by) } }

// mixed takes a share of the values from a law whose tail is no heavier.
func (h hazard) mixed(share float64, other hazard) hazard {
	return func(log float64) float64 {
		return -math.Log((1-share)*math.Exp(-h(log)) + share*math.Exp(-other(log)))
	}
}

// averaged is a weighted mean of two hazards, which is the law of the smaller of two variables.
func (h hazard) averaged(share float64, other hazard) hazard {
	return func(log float64) float64 { return (1-share)*h(log) + share*other(log) }
}

// spliced follows a body up to x = 1, and then h, which must start there.
func (h hazard) spliced(body hazard) hazard {
	return func(log float64) float64 { return body(min(log, 0)) + h(log) }
}

// above keeps the values beyond a hazard.
func (h hazard) above(level float64) hazard {
	return h.then(func(t float64) float64 { return max(0, t-level) })
}

// maximum is the largest of a number of draws, which need not be whole.
func (h hazard) maximum(of float64) hazard {
	return h.then(func(t float64) float64 { return -special.LogComplement(-of * special.LogComplement(t)) })
}

// tilted multiplies the odds of exceeding any size.
func (h hazard) tilted(factor float64) hazard {
	return h.then(func(t float64) float64 { return math.Log1p(math.Expm1(t) / factor) })
}

// secondOrder multiplies the slope by start at first, and by a factor that tends to 1 like e^(ρt).
func (h hazard) secondOrder(rho, start float64) hazard {
	return h.then(func(t float64) float64 { return t - math.Log1p((1-start)*math.Expm1(rho*t))/rho })
}

// knee multiplies the slope by a factor up to the hazard from, which turns into 1 over a width.
func (h hazard) knee(factor, from, width float64) hazard {
	from, width = from/factor, width/factor
	return h.then(func(t float64) float64 {
		turn := min(max(t-from, 0), width)
		return factor*min(t, from+width) + (1-factor)*turn*turn/(2*width) + max(0, t-from-width)
	})
}

// slowFactor multiplies the tail by about (ln x)^exponent for κ near 0, and by
// exp((ln x)^κ) or a factor that settles for others. The offset is at least the exponent.
func (h hazard) slowFactor(exponent, offset, kappa float64) hazard {
	return h.then(func(t float64) float64 { return t - exponent*math.Expm1(kappa*math.Log1p(t/offset))/kappa })
}

// wiggle makes the slope oscillate, by less than itself and ever less.
func (h hazard) wiggle(amplitude, frequency, phase, fading float64) hazard {
	return h.then(func(t float64) float64 {
		return t + amplitude*(math.Exp(-fading*t)*math.Sin(frequency*t+phase)-math.Sin(phase))/frequency
	})
}
