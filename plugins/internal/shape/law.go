// Package shape draws random laws with a given tail index.
package shape

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Law is one of the random laws.
type Law struct {
	polygon polygon // of a value before it is scaled and rounded
	scale   float64
	round   string
	counts  observe.Survival // if set, a law made for the whole numbers takes the place of the above

	// What is recorded is period times a rounded value, or else a small value with a law of its own, such as a short return.
	period int64
	short  []float64 // short[j] is the probability of such a value above j periods
}

// size returns the value that is exceeded with probability e^−level, before rounding.
func (l *Law) size(level float64) float64 { return l.scale * math.Exp(l.polygon.logSize(level)) }

// unrounded returns P(X > x) before rounding.
func (l *Law) unrounded(x float64) float64 {
	return math.Exp(-l.polygon.hazard(math.Log(max(x, 0)) - math.Log(l.scale)))
}

// survival returns the law of what is observed, in periods.
func (l *Law) survival() observe.Survival {
	rounded := observe.Survival(l.unrounded).Rounded(l.round)
	if l.counts != nil {
		rounded = l.counts.Rounded(observe.Up)
	}
	if l.short == nil {
		return rounded
	}
	return func(x float64) float64 {
		p := (1 - l.short[0]) * rounded(x)
		if x < float64(len(l.short)) {
			p += l.short[max(0, int(x))]
		}
		return p
	}
}

// Survival returns P(S > x) of the recorded values.
func (l *Law) Survival() func(x float64) float64 {
	inPeriods := l.survival()
	return func(x float64) float64 { return inPeriods(x / float64(l.period)) }
}

// RoughSurvival is Survival, but quick and rough for Poisson counts.
func (l *Law) RoughSurvival() func(x float64) float64 {
	if l.round == observe.Poisson {
		return observe.Survival(l.unrounded).RoughlyPoisson()
	}
	return l.Survival()
}

// Span returns the whole number that divides every value, or 0 if they are not rounded.
func (l *Law) Span() int64 {
	if l.round == observe.None {
		return 0
	}
	return l.period
}

// Quantile returns the least x with P(S > x) ≤ exceedance.
func (l *Law) Quantile(exceedance float64) float64 {
	if l.round == observe.None {
		return l.survival().Quantile(exceedance)
	}
	guess := 1.0
	if l.counts == nil {
		guess = l.size(-math.Log(exceedance))
	}
	return float64(l.period) * l.survival().WholeQuantile(exceedance, guess)
}

// Chain returns the return times of a chain that takes req.N steps. The law must come from [ReturnTimes].
func (l *Law) Chain(req framework.DrawRequest) (framework.Sample, error) {
	return draw.NewBriefLaw(1, l.survival()).Returns(req, l.period, false)
}

// Table returns n independent draws. The law must come from [Independent].
func (l *Law) Table(r *rand.Rand, n int64) (framework.Sample, error) {
	if l.round != observe.None && l.round != observe.Poisson {
		return draw.NewBriefLaw(0, l.survival()).Table(r, n)
	}
	table, err := draw.Inverted(r, n, l.size)
	if l.round == observe.Poisson {
		var counts draw.Tally
		for i, mean := range table.Values {
			draw.PoissonCounts(r, mean, table.Counts[i], counts.Add)
		}
		table = counts.Table()
	}
	return table, err
}
