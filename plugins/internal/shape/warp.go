package shape

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/special"
)

// warp is an increasing function w(t) whose slope tends to 1. A Pareto variable
// is exp(t/β) for a standard exponential level t; exp(w(t)/β) has the same tail
// index, and near the size exceeded with probability e^−t it looks like β/w′(t).
type warp interface {
	at(t float64) float64
	inverse(w float64) float64 // 0 or less below the range of at
}

// tiny ends an iteration at a level so small that a relative tolerance would underflow.
const tiny = 1e-300

// secondOrder has the slope Start at t = 0, and w′ − 1 falls like e^(ρt).
type secondOrder struct{ Rho, Start float64 }

func (s secondOrder) at(t float64) float64 {
	return t - math.Log1p((1-s.Start)*math.Expm1(s.Rho*t))/s.Rho
}

func (s secondOrder) inverse(w float64) float64 { return secondOrder{s.Rho, 1 / s.Start}.at(max(0, w)) }

// knee has another slope up to the level From, which turns into 1 over Width.
type knee struct{ Slope, From, Width float64 }

func (k knee) at(t float64) float64 {
	turn := min(max(t-k.From, 0), k.Width)
	return k.Slope*min(t, k.From+k.Width) + (1-k.Slope)*turn*turn/(2*k.Width) + max(0, t-k.From-k.Width)
}

func (k knee) inverse(w float64) float64 {
	past, turn := w-k.Slope*k.From, (1+k.Slope)*k.Width/2
	switch {
	case past <= 0:
		return w / k.Slope
	case past >= turn:
		return k.From + k.Width + past - turn
	}
	return k.From + 2*past/(k.Slope+math.Sqrt(k.Slope*k.Slope+2*(1-k.Slope)*past/k.Width))
}

// slowFactor multiplies the tail by about (ln x)^Power. Offset must exceed −Power.
type slowFactor struct{ Power, Offset float64 }

func (s slowFactor) at(t float64) float64 { return t + s.Power*math.Log1p(t/s.Offset) }

// inverse is Newton's method, which cannot overshoot from t = w when at is
// convex, and does so once, to a positive t, when it is concave.
func (s slowFactor) inverse(w float64) float64 {
	t := w
	for step := w; step > 1e-8*t+tiny; {
		change := (s.at(t) - w) / (1 + s.Power/(s.Offset+t))
		t, step = t-change, math.Abs(change)
	}
	return t
}

// wiggle is an oscillation that dies away. Amplitude is below 1.
type wiggle struct{ Amplitude, Frequency float64 }

func (w wiggle) at(t float64) float64 {
	return t + w.Amplitude*math.Exp(-t/4)*math.Sin(w.Frequency*t)/w.Frequency
}

// inverse iterates a contraction.
func (w wiggle) inverse(level float64) float64 {
	level = max(0, level)
	t := level
	for change := level; math.Abs(change) > 1e-14*t+tiny; t -= change {
		change = w.at(t) - level
	}
	return t
}

// maximum turns a law into that of the largest of Of draws, which need not be a whole number.
type maximum struct{ Of float64 }

func (m maximum) at(t float64) float64 {
	if t > 50 {
		return t + math.Log(m.Of)
	}
	return -special.LogComplement(-special.LogComplement(t) / m.Of)
}

func (m maximum) inverse(w float64) float64 { return maximum{1 / m.Of}.at(max(0, w)) }

// splicedBody replaces the levels below Until, smoothly, by their Box-Cox
// transform: Power near 0 gives a Weibull body, and near ½ one like a lognormal's.
type splicedBody struct{ Until, Power float64 }

func (b splicedBody) at(t float64) float64 {
	if t >= b.Until {
		return t
	}
	return b.Until * (1 + math.Expm1(b.Power*math.Log(t/b.Until))/b.Power)
}

func (b splicedBody) inverse(w float64) float64 {
	if w >= b.Until {
		return w
	}
	return b.Until * math.Exp(math.Log1p(max(-1, b.Power*(w/b.Until-1)))/b.Power)
}

// fadingBody reaches down to the size 0, and its effect on the tail falls like e^(ρt).
type fadingBody struct{ Rho float64 }

func (b fadingBody) at(t float64) float64 { return t - math.Log(-math.Expm1(b.Rho*t))/b.Rho }

func (b fadingBody) inverse(w float64) float64 {
	return max(w, 0) - math.Log1p(math.Exp(b.Rho*math.Abs(w)))/b.Rho
}
