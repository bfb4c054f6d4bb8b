package pooled

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// pool is a sample's candidate fits and the network's answer to them.
type pool struct {
	*fit.Candidates
	data    fit.Screened
	summary *blend.Summary
	answer  blend.Answer

	zeta       fit.Fit // the discrete power law, fitted to the whole sample
	zetaWeight float64 // beside the network's answer
}

func newPool(data fit.Screened, candidates *fit.Candidates) *pool {
	summary := blend.Summarise(candidates, data)
	p := &pool{Candidates: candidates, data: data, summary: summary, answer: summary.Answer(), zeta: candidates.Find(fit.Zeta, 0)}
	if p.zeta.OK && data.Sample.Chain == nil {
		p.weighZeta()
	}
	return p
}

// weighZeta gives the discrete power law even odds against all other laws together.
// The network has met exact power laws only as rounded ones, so it would not trust this one.
func (p *pool) weighZeta() {
	var others []float64
	for i, f := range p.Fits {
		if f.OK && fit.Slots[i].Kind != fit.Zeta {
			others = append(others, f.Evidence())
		}
	}
	p.zetaWeight = 1 / (1 + math.Exp(floats.LogSumExp(others)-p.zeta.Evidence())/float64(len(others)))
	slot := slices.Index(fit.Slots[:], fit.Slot{Kind: fit.Zeta})
	floats.Scale(1-p.zetaWeight, p.answer.Weights[:])
	p.answer.Weights[slot] += p.zetaWeight
}

// interval returns the estimate of β, between the ends of its interval at the normal critical value z.
func (p *pool) interval(z float64) (lower, beta, upper float64) {
	learnt := p.summary.Reference + p.answer.LogBeta
	below, above := p.answer.Reach(z)
	least, most := p.plausible(learnt, z)
	from, middle, to := max(learnt-below, least), learnt, min(learnt+above, most)
	if w := p.zetaWeight; w > 0 { // the interval only grows: to hold all of this law's own, if its weight is 5% or more
		reach := z * math.Sqrt(p.zeta.Variance)
		middle += w * (p.zeta.LogBeta - middle)
		from += min(1, w/0.05) * min(0, p.zeta.LogBeta-reach-from)
		to += min(1, w/0.05) * max(0, p.zeta.LogBeta+reach-to)
	}
	return around(middle, middle-from, to-middle)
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
	interval, start := p.interval, p.Starts[p.medianStart()]
	var e framework.Estimate
	if f := verdict.belowCutOff; f.OK {
		se := math.Sqrt(f.Variance * max(1, f.Deviance/float64(max(1, f.Bins()-f.Parameters))))
		interval = func(z float64) (lower, beta, upper float64) { return around(f.LogBeta, z*se, z*se) }
		start, e.Note = f.Start, "β is the slope below the cut-off"
	}
	lower, _, upper := interval(z95)
	relative := math.Log(upper/lower) / (2 * z95)
	e.Lower, e.Beta, e.Upper = interval(z)
	e.SE = e.Beta * relative
	e.Xi = framework.Xi{Given: true, Value: 1 / e.Beta, SE: relative / e.Beta, Lower: 1 / e.Upper, Upper: 1 / e.Lower}
	used := p.above(start)
	e.Threshold, e.Used = used.Values[0], used.N()
	e.Extras = []framework.Extra{{Name: "lattice", Value: p.Span()}, {Name: "dispersion", Value: p.data.Dispersion}}
	return e
}
