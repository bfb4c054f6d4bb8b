package fit

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/plugins/internal/lifetable"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Rounding says how a continuous law became one on a lattice: it is the
// distance, in spans, from a cut to the size at which the law is to be read.
type Rounding float64

// The ways to round. Without a lattice there is only Nearest.
const (
	Up      Rounding = -0.5
	Nearest Rounding = 0
	Down    Rounding = 0.5
)

const farPoint = 1e7 // in spans; beyond it every law on a lattice is a plain power

// logs returns ln(x/x₀) for the cuts from x₀ on, or nil where the rounding makes no sense.
func (f *Fitter) logs(start int, r Rounding) []float64 {
	if r != Nearest && f.Span() == 0 {
		return nil
	}
	logs := make([]float64, len(f.Cuts)-start)
	for i := range logs {
		if logs[i] = f.Cuts[start+i].Log - f.Cuts[start].Log; r != Nearest {
			shift := float64(r) / f.spans(start+i)
			if shift < -0.99 {
				return nil
			}
			logs[i] += math.Log1p(shift)
		}
	}
	for i := len(logs) - 1; i >= 0; i-- {
		logs[i] -= logs[0]
	}
	return logs
}

// spans returns the size of cut j in spans of the lattice.
func (f *Fitter) spans(j int) float64 { return math.Exp(min(f.Cuts[j].Log-math.Log(f.Span()), 700)) }

// Power is P(X > x) ∝ x^−β.
func (f *Fitter) Power(start int, r Rounding) Law { return proportional(f.logs(start, r)) }

// proportional is the law whose cumulative hazards are β times those given.
func proportional(hazards []float64) Law {
	if hazards == nil {
		return Law{}
	}
	return Law{Points: func(beta, _ float64, law []lifetable.Point) {
		for i := range law {
			law[i] = lifetable.Point{Hazard: beta * hazards[i], By: [2]float64{beta * hazards[i]}}
		}
	}}
}

// Bent is P(X > x) ∝ (x^τ + c)^(−β/τ), whose slope tends to β like x^−τ, from
// below or from above. With tied, τ is rate·β and the second-order parameter ρ
// is −rate; otherwise τ is rate, and a rate of 1 is a shift.
//
// The slope at the start is β·e^−u. A whole sample may begin far below its
// bend, so from the first cut u is measured against a bend at the median.
func (f *Fitter) Bent(start int, rate float64, tied bool) Law {
	logs, bend, spread := f.logs(start, Nearest), 0.0, 1.5
	if start == 0 {
		median := 0
		for median < len(f.Bins) && f.Cuts[median+1].Hazard < math.Ln2 {
			median++
		}
		bend, spread = logs[median], 2.5
	}
	return Law{Spread: spread, Points: func(beta, u float64, law []lifetable.Point) {
		tau := rate
		if tied {
			tau *= beta
		}
		level, scale := math.Exp(min(u+tau*bend, 600)), beta/tau
		for i := range law {
			z := math.Exp(-tau * logs[i])
			sum := 1 - z + level*z
			hazard, share := scale*(tau*logs[i]+math.Log(sum)), level*z/sum
			law[i] = lifetable.Point{Hazard: hazard, By: [2]float64{hazard, scale * share}}
			if tied {
				law[i].By[0] = beta * (logs[i]/sum + share*bend)
			}
		}
	}}
}

// Zeta is P(X = x) ∝ x^−(β+1) on a lattice, whose tail is a Hurwitz zeta function.
func (f *Fitter) Zeta(start int) Law {
	logs := f.logs(start, Down)
	if logs == nil || f.spans(start) > farPoint {
		return Law{}
	}
	first := f.spans(start) + 0.5
	return Law{Points: func(beta, _ float64, law []lifetable.Point) {
		for i := range law {
			sums := special.Hurwitz(beta, first*math.Exp(min(logs[i], 50)))
			law[i] = lifetable.Point{Hazard: beta*logs[i] - math.Log(sums.Mass), By: [2]float64{beta * (logs[i] + sums.Log/sums.Mass)}}
		}
	}}
}

// GammaRatio is the law of urns and renewals: k points above the first, which
// is a·e^−u spans large, P(X ≥ x) ∝ Γ(a + k)/Γ(a + k + β).
func (f *Fitter) GammaRatio(start int) Law {
	if f.Span() == 0 || f.spans(start) > farPoint {
		return Law{}
	}
	steps, first := make([]float64, len(f.Cuts)-start), f.spans(start)
	for i := range steps {
		steps[i] = f.spans(start+i) - first
	}
	return Law{Spread: 1.5, Points: func(beta, u float64, law []lifetable.Point) {
		a := (first + 0.5) * math.Exp(u)
		for i := range law {
			x := a + steps[i]
			upper := digamma(x + beta)
			law[i] = lifetable.Point{Hazard: special.LogGammaRatio(x, beta), By: [2]float64{beta * upper, a * (upper - digamma(x))}}
		}
	}}
}

// digamma is good to 10⁻⁶, which is enough for a derivative, in a third of the time of gonum's.
func digamma(x float64) (psi float64) {
	for ; x < 4; x++ {
		psi -= 1 / x
	}
	y := 1 / (x * x)
	return psi + math.Log(x) - 0.5/x - y*(1.0/12-y*(1.0/120-y/252))
}

// CutOff is P(X > x) ∝ x^−β·exp(−e^u·x/X), where X is the cut at.
func (f *Fitter) CutOff(start, at int) Law {
	logs, sizes := f.logs(start, Nearest), make([]float64, len(f.Cuts)-start)
	for i := range sizes {
		sizes[i] = math.Exp(min(f.Cuts[start+i].Log-f.Cuts[at].Log, 50))
	}
	return Law{Spread: 3, Points: func(beta, u float64, law []lifetable.Point) {
		scale := math.Exp(u)
		for i := range law {
			law[i] = lifetable.Point{Hazard: beta*logs[i] + scale*sizes[i], By: [2]float64{beta * logs[i], scale * sizes[i]}}
		}
	}}
}

// GeneralizedPareto is the generalized Pareto law with a given ξ, and so the
// exponential law for ξ = 0. Its slope at the start takes the place of β.
func (f *Fitter) GeneralizedPareto(start int, xi float64) Law {
	excesses := f.logs(start, Nearest)
	for i, log := range excesses {
		excesses[i] = math.Expm1(min(log, 50))
	}
	if xi == 0 {
		return proportional(excesses)
	}
	return Law{Points: func(slope, _ float64, law []lifetable.Point) {
		for i := range law {
			y := slope * excesses[i]
			law[i] = lifetable.Point{Hazard: math.Log1p(xi*y) / xi, By: [2]float64{y / (1 + xi*y)}}
		}
	}}
}

// Lognormal is the lognormal law that passes the start with the given
// probability, which fixes how much it bends. Its 1/σ takes the place of β.
func (f *Fitter) Lognormal(start int, r Rounding, probability float64) Law {
	logs := f.logs(start, r)
	if logs == nil {
		return Law{}
	}
	first := -distuv.UnitNormal.Quantile(probability)
	return Law{Points: func(rate, _ float64, law []lifetable.Point) {
		for i := range law {
			z := first + rate*logs[i]
			hazard, slope := z*z/2+math.Log(z*math.Sqrt(2*math.Pi))+1/(z*z), z+1/z
			if z < 30 {
				tail := math.Erfc(z/math.Sqrt2) / 2
				hazard, slope = -math.Log(tail), math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/tail
			}
			law[i] = lifetable.Point{Hazard: hazard, By: [2]float64{slope * rate * logs[i]}}
		}
	}}
}
