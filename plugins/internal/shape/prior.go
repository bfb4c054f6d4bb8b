package shape

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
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

// rate returns |ρ|. Often it is one that a common cause gives:
// a shift (1/β), a symmetric law (2/β), or a sum or maximum (1).
func (p prior) rate(beta, least float64) float64 {
	if p.chance(0.35) {
		return min(max([...]float64{1 / beta, 2 / beta, 1}[p.IntN(3)], least), 6)
	}
	return p.logUniform(least, 2)
}

// shape returns a law with neither scale nor rounding.
func (p prior) shape(beta float64) *Law {
	l := &Law{beta: beta, scale: 1, period: 1}
	switch kind := p.Float64(); {
	case kind < 0.08: // a power law from its first value
	case kind < 0.36:
		p.smooth(l)
	default:
		l.composite = true
		p.bend(l)
		p.body(l)
	}
	return l
}

// smooth makes the law one formula throughout, as textbook laws are.
func (p prior) smooth(l *Law) {
	if p.chance(0.5) {
		l.warps = append(l.warps, maximum{Of: p.logUniform(0.5, 30)})
	}
	if p.chance(0.75) {
		l.warps = append(l.warps, fadingBody{Rho: -p.rate(l.beta, 0.25)})
	} else {
		l.shift = p.uniform(-1, 0.6)
	}
}

// bend adds what makes the tail differ from a power.
func (p prior) bend(l *Law) {
	if p.chance(0.35) {
		l.warps = append(l.warps, knee{Slope: math.Exp(p.sign() * p.uniform(0.2, 1)), From: p.uniform(0.5, 3.5), Width: p.logUniform(0.05, 1.5)})
	}
	if p.chance(0.65) {
		// A term that fades slowly starts smaller, or no sample would tell it from β.
		rate := p.rate(l.beta, 0.12)
		l.warps = append(l.warps, secondOrder{Rho: -rate, Start: math.Exp(p.sign() * p.uniform(0.2, 1.4) * min(1, 0.4+rate))})
	}
	if p.chance(0.25) {
		power := p.uniform(0.3, 1.5)
		l.warps = append(l.warps, slowFactor{Power: p.sign() * power, Offset: power + p.uniform(0.3, 1.5)})
	}
	if p.chance(0.08) {
		l.warps = append(l.warps, wiggle{Amplitude: p.sign() * p.uniform(0.1, 0.4), Frequency: p.logUniform(1.5, 6)})
	}
}

// body shapes the lower part of the law.
func (p prior) body(l *Law) {
	switch body := p.Float64(); {
	case body < 0.4:
		l.warps = append(l.warps, splicedBody{Until: p.uniform(0.2, 2.5), Power: p.uniform(0.01, 0.7)})
	case body < 0.55:
		l.warps = append(l.warps, fadingBody{Rho: -p.rate(l.beta, 0.4)})
	case body < 0.7:
		l.shift = p.uniform(-1, 0.6)
	}
	if p.chance(0.25) {
		l.bulk = bulk{share: p.uniform(0.2, 0.8), median: l.size(p.uniform(0.1, 1.2)), sigma: p.uniform(0.15, 0.7) / max(l.beta, 0.7)}
	}
}

// rescale gives the law a median of up to largest, more often small than large,
// or leaves it in its own units. It raises the scale where rounding would leave no tail to see.
func (p prior) rescale(l *Law, largest float64) {
	const smallest = 0.7
	if u := p.Float64(); p.chance(0.75) {
		l.scale = smallest * math.Pow(largest/smallest, u*u) / l.size(math.Ln2)
	}
	top := 2.5 // the least size exceeded by 1% of the values
	if l.round == observe.Poisson {
		top += 2 * l.beta * l.beta // a count's noise rivals the tail's spread up to about β²
	}
	l.scale *= max(1, top/l.size(math.Log(100)))
}

// counts returns a law on 1, 2, … that no rounding gave: its masses are a shifted
// power, or its tail is a ratio of gamma functions, as in urns and renewals.
func (p prior) counts(beta float64) *Law {
	l := &Law{beta: beta, scale: 1, period: 1, round: observe.Up}
	offset := p.logUniform(0.3, 4) * max(1, beta/3)
	logTail := func(x float64) float64 { return -special.LogGammaRatio(x, beta) }
	if p.chance(0.5) {
		logTail = func(x float64) float64 { return math.Log(special.Hurwitz(beta, x).Mass) - beta*math.Log(x) }
	}
	logTotal := logTail(offset)
	l.counts = func(j float64) float64 { return math.Exp(logTail(j+offset) - logTotal) }
	return l
}

// Independent returns a law of independent draws with one of package observe's
// ways to round. For an empty round, that is random too.
func Independent(r *rand.Rand, beta float64, round string) *Law {
	p := prior{r}
	if round == "" && p.chance(0.1) {
		return p.counts(beta)
	}
	l := p.shape(beta)
	ways := [...]string{observe.None, observe.None, observe.None, observe.Down, observe.Down, observe.Up, observe.Up, observe.Nearest, observe.Poisson}
	l.round = cmp.Or(round, ways[p.IntN(len(ways))])
	p.rescale(l, 300)
	return l
}

// ReturnTimes returns a law of a chain's return times.
func ReturnTimes(r *rand.Rand, beta float64) *Law {
	p := prior{r}
	var l *Law
	if p.chance(0.3) {
		l = p.counts(beta)
	} else {
		l = p.shape(beta)
		l.round = observe.Up
		p.rescale(l, 20)
	}
	l.period = [...]int64{1, 1, 1, 1, 1, 1, 2, 2, 2, 3 + p.Int64N(4)}[p.IntN(10)]
	if p.chance(0.45) {
		l.short = p.shortReturns()
	}
	return l
}

// shortReturns are a few with any probabilities, or geometric ones.
func (p prior) shortReturns() []float64 {
	count, mean, geometric := 1+p.IntN(6), p.logUniform(1, 20), p.chance(0.5)
	if geometric {
		count = int(8 * mean)
	}
	short := make([]float64, count)
	for i := range short {
		if short[i] = math.Exp(-float64(i) / mean); !geometric {
			short[i] = p.ExpFloat64() / float64(i+1)
		}
	}
	floats.Scale(p.uniform(0.1, 0.7)/floats.Sum(short), short)
	for i := count - 1; i > 0; i-- {
		short[i-1] += short[i]
	}
	return short
}
