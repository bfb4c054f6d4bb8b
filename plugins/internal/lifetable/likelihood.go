package lifetable

import "math"

// Point is a law's cumulative hazard −ln P(S > x) at one cut, up to a
// constant, with its derivatives in the law's two parameters.
type Point struct {
	Hazard float64
	By     [2]float64
}

func (p Point) less(q Point) Point {
	return Point{p.Hazard - q.Hazard, [2]float64{p.By[0] - q.By[0], p.By[1] - q.By[1]}}
}

// Likelihood is a log-likelihood with its gradient and its information matrix.
type Likelihood struct {
	Log         float64
	Gradient    [2]float64
	Information [3]float64 // the entries 00, 01 and 11
}

func (l *Likelihood) add(p Point, slope, curvature float64) {
	l.Gradient[0] += slope * p.By[0]
	l.Gradient[1] += slope * p.By[1]
	l.Information[0] += curvature * p.By[0] * p.By[0]
	l.Information[1] += curvature * p.By[0] * p.By[1]
	l.Information[2] += curvature * p.By[1] * p.By[1]
}

const (
	leastHazard = 1e-14 // of a bin; a difference of cumulative hazards has no more digits
	exactCell   = 1e-9  // a narrower cell counts as a point
)

// Likelihood returns the likelihood of the observations that reach the cut
// start, under the law with the given points at that cut and the next ones. If
// these stop short of the last cut, the rest count as censored there; a
// truncated table needs them all.
//
// A bin with the hazard H adds Ended·ln(1 − exp(−Cell·H)) − Exposure·H, less a constant.
func (t *Table) Likelihood(start int, law []Point) (l Likelihood) {
	for i, bin := range t.Bins[start : start+len(law)-1] {
		p := law[i+1].less(law[i])
		h := max(p.Hazard, leastHazard)
		risk, odds := h, 1/h // of ending in a cell, over its length, and of surviving it, times its length
		if bin.Cell > exactCell {
			ends := -math.Expm1(-bin.Cell * h)
			risk = ends / bin.Cell
			odds = (1 - ends) / risk
		}
		l.Log -= bin.Exposure * h
		if bin.Ended > 0 {
			l.Log += bin.Ended * math.Log(risk)
		}
		curvature := bin.Ended * odds / risk
		if !t.Truncated { // the mean of the observed and the expected curvature makes for steadier steps
			curvature = (curvature + (bin.Exposure+bin.Ended*bin.Cell)*odds) / 2
		}
		l.add(p, bin.Ended*odds-bin.Exposure, curvature)
	}
	if t.Truncated {
		t.truncate(&l, start, law)
	}
	return l
}

// truncate conditions on ending below the ceiling, which the censored are known to do too.
func (t *Table) truncate(l *Likelihood, start int, law []Point) {
	below := func(count float64, rest Point) {
		if ends := -math.Expm1(-rest.Hazard); count != 0 && ends > 0 {
			l.Log += count * math.Log(ends)
			l.add(rest, count*(1-ends)/ends, count*(1-ends)/(ends*ends))
		}
	}
	last := law[len(law)-1]
	below(-t.Cuts[start].AtRisk, last.less(law[0]))
	for i, bin := range t.Bins[start:] {
		p, at := law[i+1].less(law[i]), bin.LostAt
		below(bin.Lost, last.less(law[i]).less(Point{at * p.Hazard, [2]float64{at * p.By[0], at * p.By[1]}}))
	}
}

// Saturated returns the largest log-likelihood that any law can give a bin.
func (b Bin) Saturated() float64 {
	switch {
	case b.Ended == 0:
		return 0
	case b.Cell <= exactCell:
		return b.Ended * (math.Log(b.Ended/max(b.Exposure, leastHazard)) - 1)
	case b.Exposure == 0:
		return -b.Ended * math.Log(b.Cell)
	}
	return b.Ended*math.Log(b.Ended/(b.Exposure+b.Ended*b.Cell)) - b.Exposure*math.Log1p(b.Ended*b.Cell/b.Exposure)/b.Cell
}
