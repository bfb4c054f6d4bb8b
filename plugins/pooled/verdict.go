package pooled

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// The tests compare deviances, which are twice the log-likelihood ratio. A law's
// own samples favour a fixed rival by a deviance of d with probability e^(−d/2) at most.
const (
	clearly    = 7.0  // 3%
	decisively = 12.0 // 0.25%, for a rival with a parameter to spare

	fewestStraight    = 50  // observations; over fewer, any curve may look straight
	fewestExponential = 900 // with fewer, a tail like Student's passes for an exponential one
	largeSample       = 1500
	steepest          = 5.0 // a tail that is still steepening past this slope counts as light
	lightestXi        = 0.1 // an exponential sample must rule out a power tail as heavy as this
)

// finding is a verdict with its grounds.
type finding struct {
	verdict     framework.Verdict
	reason      string  // a warning; empty for a plain power tail
	noBeta      string  // why β is undefined, if it is
	belowCutOff fit.Fit // the power law below a cut-off, if there is one
}

// contest holds the deviances of rival laws from one start.
type contest struct {
	start int     // a cut
	power float64 // of the best plain power law
	bent  float64 // of the best law with a power tail
	light float64 // of the better of the lognormal and the exponential law
}

func deviance(f fit.Fit) float64 {
	if !f.OK {
		return math.Inf(1)
	}
	return f.Deviance
}

// generalizedPareto fits that law with a given ξ.
func (p *pool) generalizedPareto(start int, xi float64) fit.Fit {
	slope := p.Slope(start)
	return p.Fit(p.GeneralizedPareto(start, xi), start, slope/(1+1/slope))
}

// contest fits the plain rivals, in each way in which they might have been rounded.
// How much a lognormal tail bends depends only on its probability. Halving that
// favours the lognormal, whose smallest values may have gone unrecorded.
func (p *pool) contest(start int) contest {
	c := contest{start: start, power: math.Inf(1), light: deviance(p.generalizedPareto(start, 0))}
	slope, probability := p.Slope(start), p.Share*math.Exp(-p.Cuts[start].Hazard)/2
	for _, r := range [...]fit.Rounding{fit.Nearest, fit.Down, fit.Up} {
		if r == fit.Nearest || p.Span() > math.Exp(p.Cuts[start].Log)/100 {
			c.power = min(c.power, deviance(p.Fit(p.Power(start, r), start, slope)))
			c.light = min(c.light, deviance(p.Fit(p.Lognormal(start, r, probability), start, slope/math.Sqrt(1-2*math.Log(probability)))))
		}
	}
	if next := start + 1; p.Span() > 0 && p.Cuts[start].Beyond < largeSample && next < len(p.Bins) && p.Power(start, fit.Up).Points == nil {
		// Rounded up, the first cell reaches down to 0 and only gives the lognormal law its probability, which is a
		// parameter more. In a large sample the higher starts expose that law, and here it would only hide a steep power.
		above := p.Fit(p.Lognormal(next, fit.Up, p.Share*math.Exp(-p.Cuts[next].Hazard)), next, slope)
		c.light = min(c.light, deviance(above)+clearly/2)
	}
	c.bent = c.power
	for i, f := range p.Fits {
		if f.OK && f.Start == start && fit.Slots[i].Kind != fit.Trimmed {
			if c.bent = min(c.bent, f.Deviance); f.Parameters == 1 {
				c.power = min(c.power, f.Deviance)
			}
		}
	}
	return c
}

// judge says what kind of tail a sample of independent draws has.
func (p *pool) judge() finding {
	if p.data.Capped {
		return finding{verdict: framework.CutOff}
	}
	var contests []contest
	var straight, curved bool // at the highest start that tells
	for _, start := range slices.Compact(slices.Clone(p.Starts[:])) {
		c := p.contest(start)
		if contests = append(contests, c); math.Abs(c.light-c.power) >= clearly {
			straight, curved = c.power < c.light && p.Cuts[start].Beyond >= fewestStraight, c.light < c.power
		}
	}
	if f, ok := p.findCutOff(contests); ok {
		return f
	}
	switch {
	case straight && !p.fitsNoLaw():
		return finding{verdict: framework.PowerTail}
	case curved && p.steeperThan(steepest):
		return finding{verdict: framework.NoPowerTail, noBeta: "the tail falls faster than a power",
			reason: fmt.Sprintf("the slope keeps growing to the end of the data, to about %.0f, as that of an exponential or lighter tail does.", p.topSlope())}
	case curved && p.exponential():
		return finding{verdict: framework.NoPowerTail, noBeta: "the tail falls faster than a power",
			reason: "an exponential law fits the whole sample."}
	case p.fitsNoLaw():
		return finding{verdict: framework.CannotTell,
			reason: "none of pooled's laws comes near the counts in the tail. Look at the picture for a cap, a spike or a second population."}
	}
	return finding{verdict: framework.CannotTell,
		reason: "no part of the tail is both long and straight enough to tell a power law from a lognormal or lighter tail."}
}

// steeperThan reports whether the largest values have more than a given slope, with 95% confidence.
func (p *pool) steeperThan(slope float64) bool {
	return p.topSlope() > slope && slices.ContainsFunc(p.Fits[fit.Middle:fit.Starts], func(f fit.Fit) bool {
		return f.LogBeta-z95*math.Sqrt(f.Variance) > math.Log(slope)
	})
}

// exponential reports whether that law fits the whole sample, with one rate
// below and above the lower starts, while a shifted power law with a small ξ does not.
func (p *pool) exponential() bool {
	whole, free := p.generalizedPareto(0, 0), float64(len(p.Bins)-1)
	if p.Cuts[0].Beyond < fewestExponential || p.Truncated || deviance(whole) > free+3*math.Sqrt(2*free) {
		return false
	}
	for _, cut := range p.Starts[1:3] {
		below := p.FitUpTo(p.GeneralizedPareto(0, 0), 0, cut, math.Exp(whole.LogBeta))
		if whole.Deviance-deviance(below)-deviance(p.generalizedPareto(cut, 0)) > z95*z95 {
			return false
		}
	}
	return deviance(p.generalizedPareto(0, lightestXi))-whole.Deviance > clearly
}

func (p *pool) topSlope() float64 { return math.Exp(p.Fits[fit.Top].LogBeta) }
