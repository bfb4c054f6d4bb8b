package shape

import "math"

// rate returns a second-order parameter |ρ|. Often it is one that a common cause
// gives: a shift (1/β), a symmetric law (2/β), or a sum or maximum (1).
func (p prior) rate(beta, least float64) float64 {
	if p.chance(0.55) {
		return min(max([...]float64{1 / beta, 1 / beta, 2 / beta, 1, 1}[p.IntN(5)], least), 6)
	}
	return p.logUniform(least, 2.5)
}

// formula returns a law that is one smooth formula throughout, as textbook laws are.
func (p prior) formula(beta float64) hazard {
	var h hazard
	tau := beta * p.rate(beta, 0.25)
	switch p.pick(21, 28, 26, 9, 5, 11) {
	case 0:
		h = power(beta, [...]float64{p.uniform(-0.6, 1), 1, 0}[p.pick(45, 40, 15)])
	case 1:
		h = bentPower(beta, tau)
	case 2:
		if p.chance(0.35) { // next to no small values
			return gammaRatio(beta, tau, p.logUniform(3, 300))
		}
		return gammaRatio(beta, tau, max(0.1, 1.4*math.Exp(0.6*p.NormFloat64())/max(tau, 0.5)))
	case 3:
		return powerTimesGamma(beta, p.logUniform(0.6, 3)*min(1, 2*beta), p.logUniform(0.3, 4))
	case 4:
		return fadedWeibull(beta, beta*p.logUniform(0.25, 1.5))
	default:
		return powerTimesLognormal(beta, p.uniform(0.05, 2)/beta, beta*p.logUniform(0.4, 8))
	}
	switch p.pick(55, 33, 12) {
	case 1:
		return h.maximum(p.logUniform(0.4, 4) * math.Exp(p.ExpFloat64()*p.Float64()))
	case 2:
		return h.tilted(p.logUniform(0.2, 8))
	}
	return h
}

// plain returns a formula, or often an exact power.
func (p prior) plain(beta float64) hazard {
	switch p.pick(35, 25, 40) {
	case 0:
		return power(beta, 0)
	case 1:
		return power(beta, 1)
	}
	return p.formula(beta)
}

// light returns a law with no power tail.
func (p prior) light() hazard {
	switch p.pick(30, 20, 30, 20) {
	case 0:
		return weibull(1)
	case 1:
		return weibull(p.logUniform(0.5, 4))
	case 2:
		return lognormal(p.uniform(0.2, 1.3))
	}
	return gamma(p.logUniform(1, 15))
}

// splice returns a light body with a power tail from some point on.
func (p prior) splice(beta float64) hazard {
	light, join := p.light(), p.uniform(0.3, 3.3)
	drawn := polygonOf(light, 1)
	body, slope := light.scaled(-drawn.logSize(join)), drawn.slope(0.95*join, 1.05*join)
	switch p.pick(35, 35, 30) {
	case 0: // the body is stretched to meet the power smoothly
		return power(beta, 0).spliced(func(log float64) float64 { return body(log * beta / slope) })
	case 1: // the tail is shifted to meet the body
		slope = min(max(slope, beta/4), 3*beta)
		return power(beta, 1-slope/beta).scaled(math.Log(beta / slope)).spliced(body)
	}
	return power(beta, 0).spliced(body)
}

// composite returns a law that is pieced together.
func (p prior) composite(beta float64) hazard {
	h, changes := p.plain(beta), 1+p.pick(72, 23, 5)
	if p.chance(0.17) {
		h, changes = p.splice(beta), changes-1
	}
	for range changes {
		h = p.changed(h, beta)
	}
	return h
}

func (p prior) changed(h hazard, beta float64) hazard {
	// beside gives another law a median that is e^by times that of h, or less far off for a steep tail.
	beside := func(other hazard, by float64) hazard {
		return other.scaled(polygonOf(h, beta).logSize(math.Ln2) - polygonOf(other, beta).logSize(math.Ln2) + by/max(beta/1.5, 1))
	}
	switch p.pick(23, 14, 9, 3, 7, 14, 13, 11, 6) {
	case 0: // a light bulk
		return h.mixed(1-p.logUniform(0.04, 0.8), beside(p.light(), 0.8*p.NormFloat64()-0.1))
	case 1: // a second, steeper tail
		return h.mixed(p.uniform(0.2, 0.9), beside(p.plain(beta*(1+p.rate(beta, 0.3))), 0.7*p.NormFloat64()))
	case 2: // the same, as a second term of one formula
		steeper := 1 + p.rate(beta, 0.3)
		return h.mixed(p.uniform(0.2, 0.9), h.then(func(t float64) float64 { return steeper * t }))
	case 3: // two populations on different scales
		return h.mixed(p.logUniform(0.05, 0.6), h.scaled(p.uniform(1, 4)/beta))
	case 4:
		return h.averaged(p.uniform(0.2, 0.7), p.plain(beta).scaled(p.uniform(0.5, 6)/beta))
	case 5: // a term that fades slowly starts smaller, or no sample would tell it from β
		rate := p.rate(beta, 0.15)
		return h.secondOrder(-rate, math.Exp(p.sign()*p.uniform(0.2, 1.3)*min(1, 0.4+rate)))
	case 6:
		exponent := p.uniform(0.3, 1.6)
		return h.slowFactor(p.sign()*exponent, exponent*p.logUniform(1, 4), p.uniform(-0.4, 0.4))
	case 7:
		return h.knee(math.Exp(p.sign()*p.uniform(0.2, 1)), p.uniform(0.5, 4), p.logUniform(0.03, 2))
	}
	return h.wiggle(p.uniform(0.1, 0.6), p.logUniform(0.7, 7), p.uniform(0, 2*math.Pi), p.uniform(0, 0.3))
}
