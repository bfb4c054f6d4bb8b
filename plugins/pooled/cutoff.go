package pooled

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

const (
	leastReach = 5.0 // a power law below a cut-off spans at least this factor
	boundCount = 60  // largest values that are asked whether they crowd against a bound
)

// findCutOff looks for a power law that ends, by an exponential factor or at
// the largest value, and for data that crowd against a bound.
func (p *pool) findCutOff(contests []contest) (f finding, ok bool) {
	if p.data.Mingled || p.spoilt() {
		return f, false // the values end where the screen parted them, or where the outliers do
	}
	last := len(p.Bins)
	var bounded *fit.Fitter // the table, had it a ceiling at its largest value
	if !fit.LimitDeclared(p.data.Sample) && p.Cuts[last].AtRisk == 0 && p.Bins[last-1].Ended > 0 {
		table := *p.Table
		table.Truncated = true
		bounded = fit.NewFitter(&table)
	}
	best := math.Inf(-1)
	for _, candidate := range p.Fits {
		if candidate.OK {
			best = max(best, candidate.Evidence())
		}
	}
	consider := func(c contest, rival fit.Fit, logEnd float64) {
		if min(c.bent, c.light)-deviance(rival) >= decisively && rival.Evidence() > best &&
			logEnd-p.Cuts[c.start].Log >= math.Log(leastReach) && rival.Variance < 1.0/16 {
			best = rival.Evidence()
			f = finding{verdict: framework.CutOff, belowCutOff: rival, reason: fmt.Sprintf(
				"a power law holds from %.4g, but is cut off near %.3g: larger values are much rarer than it predicts.", p.above(c.start).Values[0], math.Exp(min(logEnd, p.Cuts[last].Log)))}
		}
	}
	for _, c := range contests {
		if min(c.bent, c.light) < decisively {
			continue
		}
		slope, at := p.Slope(c.start), p.summary.Anchor
		fading := p.Fit(p.CutOff(c.start, at), c.start, slope)
		consider(c, fading, p.Cuts[at].Log+fading.LogBeta-fading.U) // where the factor has doubled the slope
		if bounded != nil {
			laws := []fit.Law{p.Power(c.start, fit.Nearest)}
			if c.start <= p.Starts[1] {
				laws = append(laws, p.Power(c.start, fit.Down), p.Power(c.start, fit.Up), p.Zeta(c.start))
			}
			for _, law := range laws {
				consider(c, bounded.Fit(law, c.start, slope), p.Cuts[last].Log)
			}
		}
	}
	if f.belowCutOff.OK && p.isLump(f.belowCutOff) {
		f = finding{}
	}
	if bounded != nil && p.crowdsAgainstBound(bounded) {
		largest := p.data.Sample.Values[len(p.data.Sample.Values)-1]
		f.verdict, f.reason = framework.CutOff, fmt.Sprintf(
			"the values stop abruptly at %.10g. If nothing larger could have been recorded, say so with --xmax.", largest)
		if !f.belowCutOff.OK {
			f.noBeta = "the values are bounded"
		}
	}
	return f, f.verdict != ""
}

// isLump reports whether a fit to the top tenth or less is under half as steep as the next ten times as many values.
// Such a shelf is a second population, as values in the wrong unit are, and its end is no cut-off of the tail.
func (p *pool) isLump(f fit.Fit) bool {
	from, to := p.Cuts[p.LastCutWith(10*p.Cuts[f.Start].Beyond)], p.Cuts[f.Start]
	return to.Hazard > math.Ln10 && 2*math.Exp(f.LogBeta) < (to.Hazard-from.Hazard)/(to.Log-from.Log)
}

// crowdsAgainstBound reports whether the largest few dozen values end more abruptly than an exponential tail,
// with ten of them above half the largest.
func (p *pool) crowdsAgainstBound(bounded *fit.Fitter) bool {
	if values := p.data.Sample.Values; p.data.Sample.CountAbove(values[len(values)-1]/2) < 10 {
		return false
	}
	start := p.LastCutWith(min(boundCount, p.Cuts[0].Beyond/3))
	start = max(0, min(start, len(p.Bins)-3))
	open := p.contest(start)
	return min(open.power, open.light)-deviance(bounded.Fit(p.Power(start, fit.Nearest), start, p.Slope(start))) >= decisively
}
