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

// pareto is a Pareto law that was rounded to the lattice: down for a shift of
// ½, up for −½.
func pareto(t lifeTable, shift float64) family {
	logs := make([]float64, len(t.cuts))
	for j, cut := range t.cuts {
		logs[j] = math.Log(cut + shift*t.span)
	}
	return func(start int) tailLaw {
		if t.cuts[start]+shift*t.span < latticeTolerance*t.span {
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
// chance to be in its atom falls as the coefficients of (1 − z)^−β. It
// never starts at k = 1, where it would rule out every β from 1 on.
func sibuya(t lifeTable) family {
	return func(start int) tailLaw {
		if t.cuts[start] < t.span {
			return nil
		}
		return func(beta, _ float64, out []hazard) {
			for j, cut := range t.cuts[start:] {
				x := cut/t.span + 0.5 - beta
				if x <= 0 {
					x = math.NaN()
				}
				value, byBeta, byX := logGammaRatio(x, beta)
				out[j] = hazard{value, beta * (byBeta - byX), 0}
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

// burr has P(S > x) ∝ ((x/t)^τ + e^s − 1)^(−β/τ) above the threshold t: its
// slope on log-log axes is β·e^−s at t and tends to β as fast as x^−τ. With
// τ = 1 it is a Pareto law of any origin. The prior of s has the given mean and sd.
func burr(t lifeTable, tau, mean, sd float64) family {
	return func(start int) tailLaw {
		reaches, decays := t.beyond(start, tau)
		return func(beta, bend float64, out []hazard) {
			flattening := math.Exp(mean + sd*bend)
			for j, decay := range decays {
				sum := 1 - decay + flattening*decay
				h := beta * (reaches[j] + math.Log(sum)/tau)
				out[j] = hazard{h, h, sd * beta * flattening * decay / (sum * tau)}
			}
		}
	}
}

// blend has P(S > x) ∝ x^−β·(1 + e^s·(x/t)^−τ) above the threshold t: a power
// tail that emerges from a bulk which falls faster.
func blend(t lifeTable, tau, mean, sd float64) family {
	return func(start int) tailLaw {
		reaches, decays := t.beyond(start, tau)
		return func(beta, bend float64, out []hazard) {
			excess := math.Exp(mean + sd*bend)
			for j, decay := range decays {
				h, bulk := beta*reaches[j], excess*decay
				out[j] = hazard{h - math.Log1p(bulk), h, -sd * bulk / (1 + bulk)}
			}
		}
	}
}
