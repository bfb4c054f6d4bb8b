package pooled

import (
	"math"
	"sort"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// curve is a survival function, piecewise linear on logarithmic axes. Both columns never fall.
type curve struct{ logs, hazards []float64 }

func (c *curve) add(log, hazard float64) {
	if last := len(c.logs) - 1; last >= 0 {
		log, hazard = max(log, c.logs[last]), max(hazard, c.hazards[last])
	}
	c.logs, c.hazards = append(c.logs, log), append(c.hazards, max(hazard, 0))
}

// interpolate is constant before the first point, and continues the last piece beyond the last.
func interpolate(xs, ys []float64, x float64) float64 {
	i := min(sort.SearchFloat64s(xs, x), len(xs)-1)
	switch {
	case i == 0:
		return ys[0]
	case xs[i] == xs[i-1]:
		return math.Inf(1)
	}
	return ys[i-1] + (ys[i]-ys[i-1])*((x-xs[i-1])/(xs[i]-xs[i-1]))
}

// extend goes on from the last point. A band is widened by raising the ratio of its slopes to the middle's to a power.
func (c *curve) extend(e, middle blend.Extension, power float64) {
	last := len(c.logs) - 1
	log, level := c.logs[last], c.hazards[last]-e.Gap
	for k, slope := range middle.Slopes {
		e.Slopes[k] = slope * math.Pow(e.Slopes[k]/slope, power)
	}
	for k, rise := range e.Rises() {
		log += min(rise, 1e6)
		c.add(log, level+blend.Depths[k])
	}
}

// tail is the fitted law with its band.
type tail struct {
	*pool
	lower, middle, upper curve   // from small sizes to large
	unseen               float64 // the share of the law that lies beyond a ceiling
	largest              float64 // possible value
}

// tail follows the average of the fits as long as there are data, never straying
// far from them and with their band, and then the network's extrapolation.
func (p *pool) tail(z float64) *tail {
	t := &tail{pool: p, largest: math.MaxFloat64}
	if values := p.data.Sample.Values; p.data.Capped {
		t.largest = values[len(values)-1]
	}
	var fitted curve
	for j, cut := range p.Cuts {
		hazard := -math.Log(p.Share)
		for i, weight := range p.answer.Weights {
			hazard += weight * blend.Hazard(p.Candidates, &p.Fits[i], j)
		}
		fitted.add(cut.Log, hazard)
	}
	hazard, variance := -math.Log(p.Positive), (1/p.Positive-1)/float64(p.data.Sample.N())
	add := func(log float64) {
		se := math.Sqrt(variance * p.data.Dispersion)
		middle := min(max(interpolate(fitted.logs, fitted.hazards, log), hazard-blend.Leash*se), hazard+blend.Leash*se)
		t.lower.add(log, max(middle, hazard+z*se))
		t.middle.add(log, middle)
		t.upper.add(log, min(middle, hazard-z*se))
	}
	anchor, added := p.Cuts[p.summary.Anchor].Log, math.Inf(-1)
	for row := range p.Rows() {
		if row.Upper > anchor {
			break
		}
		step := -math.Log(row.Survival())
		rise := hazard + step - added
		tells := row.Ended > 0 && rise*rise > variance/16 // a quarter of a standard error
		if tells && row.Lower < row.Upper && !math.IsInf(row.Lower, -1) {
			add(row.Lower)
		}
		if hazard, variance = hazard+step, variance+row.Variance(); tells {
			add(row.Upper)
			added = hazard
		}
	}
	add(anchor)
	if p.Truncated {
		lower, beta, upper := p.interval(z)
		t.unseen = p.unseenShare(1)
		t.lower.allowFor(p.unseenShare(upper / beta))
		t.middle.allowFor(t.unseen)
		t.upper.allowFor(p.unseenShare(lower / beta))
	}
	lower, middle, upper := p.extensions()
	t.lower.extend(lower, middle, z/z95)
	t.middle.extend(middle, middle, 1)
	t.upper.extend(upper, middle, z/z95)
	return t
}

// extensions returns the curve beyond the anchor, with its 95% band. The network aims at the law without
// outliers, so from among kept ones the curve goes on with β. Where no law fits, the band allows for that too.
func (p *pool) extensions() (lower, middle, upper blend.Extension) {
	lower, middle, upper = p.answer.Lower, p.answer.Middle, p.answer.Upper
	least, beta, most := p.interval(z95)
	spoilt, lawless := p.spoilt(), p.fitsNoLaw()
	for k := range blend.Depths {
		if spoilt {
			lower.Slopes[k], middle.Slopes[k] = 1/most, 1/beta
		}
		if spoilt || lawless {
			upper.Slopes[k] = max(upper.Slopes[k], 1/least)
		}
	}
	return lower, middle, upper
}

// unseenShare returns the probability beyond the ceiling, were every fit steeper by a factor.
func (p *pool) unseenShare(factor float64) float64 {
	logOdds := math.Log(p.Share)
	for i, f := range p.Fits {
		if f.OK {
			logOdds -= p.answer.Weights[i] * (p.Cuts[f.Start].Hazard + math.Log(math.Expm1(min(factor*f.Total(), 600))))
		}
	}
	return 1 / (1 + math.Exp(-min(max(logOdds, -600), 30)))
}

// allowFor turns the law of what is recorded below a ceiling, its last point, into the whole law.
func (c *curve) allowFor(unseen float64) {
	for i, hazard := range c.hazards {
		c.hazards[i] = -math.Log(unseen + (1-unseen)*math.Exp(-hazard))
	}
	c.hazards[len(c.hazards)-1] = -math.Log(unseen)
}

// probabilities returns P(S > x) between the ends of its interval, for x > 0 that is no possible value.
func (t *tail) probabilities(x float64) (lower, middle, upper float64) {
	at := func(c curve) float64 { return math.Exp(-interpolate(c.logs, c.hazards, math.Log(max(x, 0)))) }
	middle = at(t.middle)
	return min(at(t.lower), middle), middle, max(at(t.upper), middle)
}

func (t *tail) answer(questions framework.Questions) (quantiles []framework.Quantile, probabilities []framework.TailProbability) {
	for _, p := range questions.Exceedance {
		quantiles = append(quantiles, t.quantile(p))
	}
	for _, x := range questions.Above {
		answer := framework.TailProbability{Size: x}
		if s := t.data.Sample; x <= 0 {
			answer.Probability = min(1, t.unseen+(1-t.unseen)*float64(s.CountAbove(x))/float64(s.N()))
		} else if x < t.largest {
			answer.Lower, answer.Probability, answer.Upper = t.probabilities(t.CutAbove(x))
		}
		probabilities = append(probabilities, answer)
	}
	return quantiles, probabilities
}

func (t *tail) quantile(p float64) framework.Quantile {
	s := t.data.Sample
	above := float64(s.N())
	for i, allowed := 0, above*(p-t.unseen)/(1-t.unseen); s.Values[i] <= 0; i++ { // in no tail, so the data must do
		if above -= float64(s.Counts[i]); above <= allowed {
			return framework.Quantile{Exceedance: p, Size: s.Values[i]}
		}
	}
	least := s.Above(0).Values[0]
	at := func(c curve) float64 {
		x := math.Exp(interpolate(c.hazards, c.logs, -math.Log(p)))
		return min(max(t.Nearest(x), least), t.largest)
	}
	size := at(t.middle)
	return framework.Quantile{Exceedance: p, Size: size, Lower: min(at(t.lower), size), Upper: max(at(t.upper), size)}
}
