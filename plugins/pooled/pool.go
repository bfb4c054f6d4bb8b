package pooled

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// grossMisfit is a dispersion that the network has hardly met: 99% of the shapes stay near 3 or below.
const grossMisfit = 10

// pool is a sample's candidate fits and the network's answer to them.
type pool struct {
	*fit.Candidates
	data    fit.Screened
	summary *blend.Summary
	answer  blend.Answer
}

// newPool returns nil and the reason if the sample shows no slope.
func newPool(data fit.Screened) (p *pool, whyNot string) {
	if whyNot = whyNoTail(data.Sample); whyNot != "" {
		return nil, whyNot
	}
	candidates, ok := fit.All(data.Table)
	if !ok {
		return nil, "the values are too few or too close together to show a slope"
	}
	summary := blend.Summarise(candidates, data)
	return &pool{Candidates: candidates, data: data, summary: summary, answer: summary.Answer()}, ""
}

// interval returns the estimate of β, between the ends of its interval at the normal critical value z.
func (p *pool) interval(z float64) (lower, beta, upper float64) {
	estimate := p.summary.Reference + p.answer.LogBeta
	below, above := p.answer.Reach(z)
	least, most := p.plausible(estimate, z)
	from, to := max(estimate-below, least), min(estimate+above, most)
	if p.data.Dispersion > 1 || p.fitsNoLaw() { // such a slope has no trend to trust: the bias only widens the interval
		estimate = p.summary.Reference + p.answer.Mean
		from, to = min(from, estimate-z*p.answer.Scale), max(to, estimate+z*p.answer.Scale)
	}
	return around(estimate, estimate-from, to-estimate)
}

// spoilt reports whether the screen has suspects that are more likely outliers than not.
func (p *pool) spoilt() bool { return p.data.Suspects.Rows > 0 && p.answer.Spoilt > 0.5 }

// cleaned leaves out likely outliers if they stand apart and the rest has none. Otherwise
// that would cut the tail or the lump short, and the network's allowance for them does better.
func (p *pool) cleaned() *pool {
	if p.spoilt() && !p.data.Suspects.Adjoins {
		if rest, _ := newPool(p.data.WithoutSuspects().WithNewSuspects()); rest != nil && !rest.spoilt() {
			return rest
		}
	}
	return p
}

// fitsNoLaw reports whether the weighted geometric mean of the fits' dispersions is gross, with no outliers to explain it.
func (p *pool) fitsNoLaw() bool {
	var log float64
	for i := range p.Fits {
		if f := &p.Fits[i]; f.OK {
			log += p.answer.Weights[i] * math.Log(dispersionOf(f))
		}
	}
	return log > math.Log(grossMisfit) && !p.spoilt()
}

// dispersionOf returns a fit's deviance per degree of freedom, or 1 if that is more.
func dispersionOf(f *fit.Fit) float64 {
	return max(1, f.Deviance/float64(max(1, f.Bins()-f.Parameters)))
}

// plausible bounds the interval for ln β, which the network may make absurdly wide for a sample
// unlike any that it has met: to a factor of 2 beyond the estimate and the plain fits to the upper tail.
func (p *pool) plausible(estimate, z float64) (least, most float64) {
	least, most = estimate, estimate
	for _, f := range p.Fits[fit.Middle:fit.Starts] {
		reach := z * math.Sqrt(f.Variance)
		least, most = min(least, f.LogBeta-reach), max(most, f.LogBeta+reach)
	}
	return least - math.Ln2, most + math.Ln2
}

// around keeps its results, and their inverses, well within the range of a float64.
func around(log, below, above float64) (lower, middle, upper float64) {
	exp := func(x float64) float64 { return math.Exp(min(max(x, -100), 100)) }
	return exp(log - below), exp(log), exp(log + above)
}

// weightByStart returns the weight of the fits from each start.
func (p *pool) weightByStart() (weights [fit.Starts]float64) {
	for i, slot := range fit.Slots {
		weights[slot.Start] += p.answer.Weights[i]
	}
	return weights
}

// medianStart returns the start at or below which half of the weight lies.
func (p *pool) medianStart() (start int) {
	weights := p.weightByStart()
	for below := weights[0]; below < 0.5 && start < fit.Top; below += weights[start] {
		start++
	}
	return start
}

// above returns the part of the sample above a cut, which is never empty.
func (p *pool) above(cut int) framework.Sample {
	const rounding = 1e-12
	s := p.data.Sample
	x := math.Exp(p.Cuts[cut].Log)
	if s.Forms().Has(framework.Binned) { // a value is the lower edge of its bin
		x *= 1 - 2*rounding
	}
	return s.Above(min(x*(1+rounding), math.Nextafter(s.Values[len(s.Values)-1], 0)))
}

func (p *pool) estimate(verdict finding, z float64) framework.Estimate {
	interval, relative, start := p.interval, p.answer.Error, p.Starts[p.medianStart()]
	var e framework.Estimate
	if f := verdict.belowCutOff; f.OK {
		relative = math.Sqrt(f.Variance * dispersionOf(&f))
		interval = func(z float64) (lower, beta, upper float64) { return around(f.LogBeta, z*relative, z*relative) }
		start, e.Note = f.Start, "β is the slope below the cut-off"
	}
	lower, _, upper := interval(z95)
	relative = min(relative, math.Log(upper/lower)/z95) // so that it is plausible too
	e.Lower, e.Beta, e.Upper = interval(z)
	e.SE = e.Beta * relative
	e.Xi = framework.Xi{Given: true, Value: 1 / e.Beta, SE: relative / e.Beta, Lower: 1 / e.Upper, Upper: 1 / e.Lower}
	used := p.above(start)
	e.Threshold, e.Used = used.Values[0], used.N()
	e.Extras = []framework.Extra{{Name: "lattice", Value: p.Span()}, {Name: "dispersion", Value: p.data.Dispersion}}
	return e
}
