package fit

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/lifetable"
)

// Starts is the number of thresholds from which laws are fitted.
const Starts = 7

// The starts with a part of their own.
const (
	Middle = 4          // a slope to measure the others against
	Top    = Starts - 1 // the highest
)

// depths place the starts between the whole sample, 0, and the fewest observations that a fit may rest on, 1.
var depths = [Starts]float64{0, 0.06, 0.17, 0.33, 0.52, 0.75, 1}

// Kind is a family of laws with a power tail.
type Kind uint8

// The kinds. Those up to Zeta have β as their only parameter.
const (
	Power Kind = iota
	RoundedDown
	RoundedUp
	Zeta
	Shifted   // τ = 1
	Symmetric // τ = 2, as in the tail of a smooth symmetric density
	Fast      // ρ = −2
	Regular   // ρ = −1, as for sums and maxima
	Slow      // ρ = −0.4
	GammaRatio
	Trimmed // a power law that ignores how large the top 2% are
)

// Slot names a candidate: a kind of law and its start.
type Slot struct {
	Kind  Kind
	Start int
}

// Slots lists the candidates. The first are the plain powers, in the order of their starts.
var Slots = [...]Slot{
	{Power, 0}, {Power, 1}, {Power, 2}, {Power, 3}, {Power, 4}, {Power, 5}, {Power, 6},
	{Shifted, 0}, {Shifted, 1}, {Shifted, 2}, {Shifted, 3}, {Shifted, 4},
	{Symmetric, 0}, {Symmetric, 1}, {Symmetric, 2}, {Symmetric, 3},
	{Fast, 0}, {Fast, 1}, {Fast, 2},
	{Regular, 0}, {Regular, 1}, {Regular, 2}, {Regular, 3}, {Regular, 4}, {Regular, 5},
	{Slow, 0}, {Slow, 1}, {Slow, 2}, {Slow, 3}, {Slow, 4},
	{RoundedDown, 0}, {RoundedDown, 1}, {RoundedUp, 0}, {RoundedUp, 1}, {Zeta, 0}, {Zeta, 1}, {GammaRatio, 0}, {GammaRatio, 1},
	{Trimmed, 0}, {Trimmed, 2},
}

// Candidates are the fits that the estimate is made of.
type Candidates struct {
	*Fitter
	Starts [Starts]int // cuts
	Fits   [len(Slots)]Fit
}

// All fits every slot that the table allows. ok is false if it shows no slope at all.
func All(t *lifetable.Table) (c *Candidates, ok bool) {
	if len(t.Bins) == 0 || t.Cuts[0].Beyond == 0 {
		return nil, false
	}
	c = &Candidates{Fitter: NewFitter(t)}
	c.placeStarts()
	for i, slot := range Slots {
		if i > 0 && Slots[i-1].Kind == slot.Kind && c.Starts[Slots[i-1].Start] == c.Starts[slot.Start] {
			c.Fits[i] = c.Fits[i-1]
			continue
		}
		c.Fits[i] = c.fit(slot)
		if slot.Kind == Power && !c.Fits[i].OK {
			return nil, false
		}
	}
	return c, true
}

// placeStarts spreads the starts evenly in the logarithm of the rank. None has
// fewer than √n/3 observations above it, nor fewer than 5 if n is 20 or more.
func (c *Candidates) placeStarts() {
	n := c.Cuts[0].Beyond
	fewest := max(math.Sqrt(n)/3, min(5, n/4))
	last := min(c.LastCutWith(fewest), max(0, len(c.Bins)-2))
	for i := 1; i < Starts; i++ {
		count := n * math.Pow(fewest/n, depths[i])
		c.Starts[i] = min(max(c.LastCutWith(0.85*count), c.Starts[i-1]+1), last)
	}
}

// LastCutWith returns the last cut above which at least count observations end, or else the first.
func (f *Fitter) LastCutWith(count float64) (j int) {
	for j < len(f.Bins) && f.Cuts[j+1].Beyond >= count {
		j++
	}
	return j
}

func (c *Candidates) fit(slot Slot) Fit {
	start := c.Starts[slot.Start]
	if slot.Kind == Power {
		return c.Fit(c.Power(start, Nearest), start, c.Slope(start))
	}
	plain, higher := math.Exp(c.Fits[slot.Start].LogBeta), math.Exp(c.Fits[max(slot.Start, Middle)].LogBeta)
	switch slot.Kind {
	case RoundedDown:
		return c.Fit(c.Power(start, Down), start, plain)
	case RoundedUp:
		return c.Fit(c.Power(start, Up), start, plain)
	case Zeta:
		return c.Fit(c.Zeta(start), start, higher)
	case GammaRatio:
		return c.Fit(c.GammaRatio(start), start, higher)
	case Trimmed:
		if c.Truncated {
			return Fit{}
		}
		return c.FitUpTo(c.Power(start, Nearest), start, c.LastCutWith(max(3, c.Cuts[0].Beyond/50)), plain)
	}
	rate := [...]float64{Shifted: 1, Symmetric: 2, Fast: 2, Regular: 1, Slow: 0.4}[slot.Kind]
	return c.Fit(c.Bent(start, rate, slot.Kind >= Fast), start, higher)
}

// Find returns the fit in a slot. It is not OK if there is no such slot.
func (c *Candidates) Find(kind Kind, start int) Fit {
	for i, slot := range Slots {
		if slot == (Slot{kind, start}) {
			return c.Fits[i]
		}
	}
	return Fit{}
}
