package shapes

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// prior draws laws. Its ranges span the laws of the literature (Burr, Fréchet,
// Student, log-gamma, Hall's class, mixtures) and the bends of real tables, but
// all that is not asymptotic happens within the lower 99% or so of the law, so
// that 1,000 values show something of β. docs/sources.md lists the ranges.
type prior struct{ *rand.Rand }

func (p prior) chance(probability float64) bool { return p.Float64() < probability }

func (p prior) uniform(low, high float64) float64 { return low + (high-low)*p.Float64() }

func (p prior) logUniform(low, high float64) float64 { return low * math.Pow(high/low, p.Float64()) }

func (p prior) sign() float64 { return float64(2*p.IntN(2) - 1) }

// shape returns a law with neither scale nor rounding.
func (p prior) shape(beta float64) *law {
	l := &law{beta: beta, scale: 1, period: 1}
	if p.chance(0.3) {
		l.warps = append(l.warps, knee{Slope: math.Exp(p.sign() * p.uniform(0.2, 1)), From: p.uniform(0.5, 3.5), Width: p.logUniform(0.05, 1.5)})
	}
	if p.chance(0.65) {
		// A term that fades slowly starts smaller, or no sample would tell it from β.
		rate := p.logUniform(0.12, 3)
		l.warps = append(l.warps, secondOrder{Rho: -rate, Start: math.Exp(p.sign() * p.uniform(0.2, 1.4) * min(1, 0.4+rate))})
	}
	if p.chance(0.25) {
		power := p.uniform(0.3, 1.5)
		l.warps = append(l.warps, slowFactor{Power: p.sign() * power, Offset: power + p.uniform(0.3, 1.5)})
	}
	switch body := p.Float64(); {
	case body < 0.3:
		l.warps = append(l.warps, splicedBody{Until: p.uniform(0.2, 2.5), Power: p.uniform(0.01, 0.7)})
	case body < 0.55:
		l.warps = append(l.warps, fadingBody{Rho: -p.logUniform(0.3, 3)})
	case body < 0.75:
		l.shift = p.uniform(-1, 0.6)
	}
	if p.chance(0.2) {
		l.bulk = bulk{share: p.uniform(0.2, 0.8), median: l.size(p.uniform(0.1, 1.2)), sigma: p.uniform(0.15, 0.7) / max(beta, 0.7)}
	}
	return l
}

// rescale gives the law a median of up to largest, more often small than large.
// It raises the scale where rounding would leave no tail to see.
func (p prior) rescale(l *law, largest float64) {
	const smallest = 0.7
	u, top := p.Float64(), 3.0 // the least size exceeded by 1% of the values
	if l.round == observe.Poisson {
		top += 2 * l.beta * l.beta // a count's noise rivals the tail's spread up to about β²
	}
	l.scale = max(smallest*math.Pow(largest/smallest, u*u)/l.size(math.Ln2), top/l.size(math.Log(100)))
}

// independent returns a law of independent draws. Its shape does not depend on round.
func (p prior) independent(beta float64, round string) *law {
	l := p.shape(beta)
	l.round = [...]string{observe.None, observe.Down, observe.Up, observe.Nearest, observe.Poisson}[p.IntN(5)]
	if round != anyRounding {
		l.round = round
	}
	p.rescale(l, 300)
	return l
}

// returnTimes returns a law of a chain's return times.
func (p prior) returnTimes(beta float64) *law {
	l := p.shape(beta)
	l.round = observe.Up
	p.rescale(l, 8)
	l.period = [...]int64{1, 1, 1, 1, 1, 1, 2, 2, 2, 3 + p.Int64N(4)}[p.IntN(10)]
	if p.chance(0.5) {
		l.short = make([]float64, 1+p.IntN(6))
		share, total := p.uniform(0.1, 0.7), 0.0
		for i := range l.short {
			l.short[i] = p.ExpFloat64() / float64(i+1)
			total += l.short[i]
		}
		for i := range l.short {
			l.short[i] *= share / total
		}
	}
	return l
}
