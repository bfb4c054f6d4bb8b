// Package shape draws random laws with a given tail index.
package shape

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Law is one of the random laws. Before rounding, a value is
// scale·(exp(w(t)/β) + shift) for a standard exponential t, or else comes from the bulk.
type Law struct {
	beta         float64
	warps        []warp // w applies them in turn
	shift, scale float64
	bulk         bulk
	composite    bool // made of parts, such as a body and a knee
	round        string
	counts       observe.Survival // if set, a law made for the whole numbers takes the place of all the above

	// A chain's return time is period times a rounded value, or else a short return.
	period int64
	short  []float64 // short[j] is the probability of a short return of more than j periods
}

// bulk is a lognormal law, in units of the scale, from which a share of the values come.
type bulk struct{ share, median, sigma float64 }

// size returns the value outside the bulk that is exceeded with probability e^−level.
func (l *Law) size(level float64) float64 {
	for _, w := range l.warps {
		level = w.at(level)
	}
	return l.scale * (math.Exp(level/l.beta) + l.shift)
}

// unrounded returns P(X > x) before rounding.
func (l *Law) unrounded(x float64) float64 {
	x /= l.scale
	if x <= 0 {
		return 1
	}
	level := 0.0
	if x > l.shift {
		level = l.beta * math.Log(min(x-l.shift, math.MaxFloat64))
		for _, w := range slices.Backward(l.warps) {
			level = max(0, w.inverse(level))
		}
	}
	p := math.Exp(-max(0, level))
	if b := l.bulk; b.share > 0 {
		p += b.share * (math.Erfc(math.Log(x/b.median)/(b.sigma*math.Sqrt2))/2 - p)
	}
	return p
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

// Span returns the whole number that divides every value, or 0 if they are not rounded.
func (l *Law) Span() int64 {
	if l.round == observe.None {
		return 0
	}
	return l.period
}

// Rounding returns one of package observe's ways to round.
func (l *Law) Rounding() string { return l.round }

// OneFormula reports whether the law is one smooth formula throughout, as textbook laws are.
func (l *Law) OneFormula() bool { return !l.composite && l.short == nil }

// Quantile returns the least x with P(S > x) ≤ exceedance.
func (l *Law) Quantile(exceedance float64) float64 {
	if l.round == observe.None {
		return l.survival().Quantile(exceedance)
	}
	return float64(l.period) * l.survival().WholeQuantile(exceedance, l.size(-math.Log(exceedance)))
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
	inBulk := draw.Binomial(r, n, l.bulk.share)
	tail, err := draw.Inverted(r, n-inBulk, l.size)
	if err != nil {
		return tail, err
	}
	body, err := draw.Inverted(r, inBulk, func(level float64) float64 {
		return l.scale * l.bulk.median * math.Exp(l.bulk.sigma*math.Sqrt2*math.Erfcinv(2*math.Exp(-level)))
	})
	table := draw.Merge(tail, body)
	if l.round == observe.Poisson {
		var counts draw.Tally
		for i, mean := range table.Values {
			draw.PoissonCounts(r, mean, table.Counts[i], counts.Add)
		}
		table = counts.Table()
	}
	return table, err
}
