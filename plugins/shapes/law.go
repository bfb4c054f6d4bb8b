package shapes

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// law is one of the random laws. Before rounding, a value is
// scale·(exp(w(t)/β) + shift) for a standard exponential t, or else comes from the bulk.
type law struct {
	beta         float64
	warps        []warp // w applies them in turn
	shift, scale float64
	bulk         bulk
	round        string

	// A chain's return time is period times a rounded value, or else a short return.
	period int64
	short  []float64 // the probabilities of a short return of 1, 2, … periods
}

// bulk is a lognormal law, in units of the scale, from which a share of the values come.
type bulk struct{ share, median, sigma float64 }

// size returns the value outside the bulk that is exceeded with probability e^−level.
func (l *law) size(level float64) float64 {
	for _, w := range l.warps {
		level = w.at(level)
	}
	return l.scale * (math.Exp(level/l.beta) + l.shift)
}

// unrounded returns P(X > x) before rounding.
func (l *law) unrounded(x float64) float64 {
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
func (l *law) survival() observe.Survival {
	rounded := observe.Survival(l.unrounded).Rounded(l.round)
	if l.short == nil {
		return rounded
	}
	return func(x float64) float64 {
		long, shortAbove := 1.0, 0.0
		for i, p := range l.short {
			if long -= p; float64(i+1) > x {
				shortAbove += p
			}
		}
		return shortAbove + long*rounded(x)
	}
}

func (l *law) quantile(exceedance float64) float64 {
	if l.round == observe.None {
		return l.survival().Quantile(exceedance)
	}
	return float64(l.period) * l.survival().WholeQuantile(exceedance, l.size(-math.Log(exceedance)))
}

// table returns n independent draws.
func (l *law) table(r *rand.Rand, n int64) (framework.Sample, error) {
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
		table = draw.PoissonCounts(r, table)
	}
	return table, err
}
