package pooled

import "math"

// hazard is −ln P(S > x), up to a constant, with its derivatives in ln β and in the bend.
type hazard struct{ value, byLogBeta, byBend float64 }

// tailLaw fills out with the hazard at each threshold of a tail. The bend is
// the law's second parameter, scaled to have a standard normal prior; a law
// without one ignores it. Outside the law's domain the hazards are NaN.
type tailLaw func(beta, bend float64, out []hazard)

// family gives the law of the tail above cuts[start], or nil if it has none there.
type family func(start int) tailLaw

// How a continuous law came onto the lattice: the shift, in spans, from the
// middle of a gap to the point at which its survival function applies.
const (
	roundedUp   = -0.5
	rounded     = 0
	roundedDown = 0.5
)

// pareto has P(S > x) ∝ x^−β.
func pareto(t lifeTable, rounding float64) family {
	logs := t.shiftedLogs(rounding)
	return func(start int) tailLaw {
		if math.IsInf(logs[start], -1) {
			return nil
		}
		return func(beta, _ float64, out []hazard) {
			for j, logCut := range logs[start:] {
				h := beta * (logCut - logs[start])
				out[j] = hazard{h, h, 0}
			}
		}
	}
}

// zeta has P(S = k) ∝ k^−(β+1), with k in spans.
func zeta(t lifeTable) family {
	return func(start int) tailLaw {
		return func(beta, _ float64, out []hazard) {
			for j, cut := range t.cuts[start:] {
				value, byBeta := logHurwitz(cut/t.span+0.5, beta)
				out[j] = hazard{-value, -beta * byBeta, 0}
			}
		}
	}
}

// sibuya has P(S = k | S ≥ k) = β/k. Renewal theory gives it to a chain whose
// chance to be in its atom falls as the coefficients of (1 − z)^−β, and adds a
// term in k^−min(β, 1) for other chains; slack is the prior sd of its factor.
// It never starts at k = 1, where it would rule out every β from 1 on.
func sibuya(t lifeTable, slack float64) family {
	tau := min(t.pilot, 1)
	return func(start int) tailLaw {
		if t.cuts[start] < t.span {
			return nil
		}
		sd, decays := slack*math.Pow(t.cuts[start]/t.span, -tau), decaysFrom(t.logs[start:], tau)
		return func(beta, bend float64, out []hazard) {
			for j, cut := range t.cuts[start:] {
				x := cut/t.span + 0.5 - beta
				if x <= 0 {
					x = math.NaN()
				}
				value, byBeta, byX := logGammaRatio(x, beta)
				byBend := beta * sd * decays[j]
				out[j] = hazard{value + bend*byBend, beta*(byBeta-byX) + bend*byBend, byBend}
			}
		}
	}
}

// waring has P(S = k | S ≥ k) = β/(k + a + β), with a within about one span of
// 0. It holds the laws of Yule and Sibuya, and the 1/k term of any other.
func waring(t lifeTable) family {
	const offset, spread = 0.1, 0.4
	return func(start int) tailLaw {
		first := t.cuts[start] / t.span
		sd := min(1, spread/first)
		return func(beta, bend float64, out []hazard) {
			origin := (first + offset) * math.Exp(sd*bend)
			for j, cut := range t.cuts[start:] {
				value, byBeta, byX := logGammaRatio(origin+(cut/t.span-first), beta)
				out[j] = hazard{value, beta * byBeta, sd * origin * byX}
			}
		}
	}
}

// normal is a prior.
type normal struct{ mean, sd float64 }

// burr has P(S > x) ∝ ((x/t)^τ + e^s − 1)^(−β/τ) above the threshold t: its
// slope on log-log axes is β·e^−s at t and tends to β as fast as x^−τ. With
// τ = 1 it is a Pareto law of any origin.
func burr(t lifeTable, rounding, tau float64, s normal) family {
	all := t.shiftedLogs(rounding)
	return func(start int) tailLaw {
		logs := all[start:]
		if math.IsInf(logs[0], -1) {
			return nil
		}
		decays := decaysFrom(logs, tau)
		return func(beta, bend float64, out []hazard) {
			flattening, scale := math.Exp(s.mean+s.sd*bend), beta/tau
			for j, decay := range decays {
				sum := 1 - decay + flattening*decay
				h := beta*(logs[j]-logs[0]) + scale*math.Log(sum)
				out[j] = hazard{h, h, s.sd * scale * flattening * decay / sum}
			}
		}
	}
}

// blend has P(S > x) ∝ x^−β·(1 + e^s·(x/t)^−τ) above the threshold t: a power
// tail that emerges from a bulk which falls faster.
func blend(t lifeTable, tau float64, s normal) family {
	return func(start int) tailLaw {
		logs := t.logs[start:]
		decays := decaysFrom(logs, tau)
		return func(beta, bend float64, out []hazard) {
			excess := math.Exp(s.mean + s.sd*bend)
			for j, decay := range decays {
				h, bulk := beta*(logs[j]-logs[0]), excess*decay
				out[j] = hazard{h - math.Log(1+bulk), h, -s.sd * bulk / (1 + bulk)}
			}
		}
	}
}

// decaysFrom returns (x/t)^−τ for thresholds x given by their logarithms, the first being t.
func decaysFrom(logs []float64, tau float64) []float64 {
	decays := make([]float64, len(logs))
	for j, logCut := range logs {
		decays[j] = math.Exp(-tau * (logCut - logs[0]))
	}
	return decays
}
