package shape

import (
	"math"
	"sort"
)

// hazard is a continuous law, given by its cumulative hazard −ln P(X > x) as a function of ln x.
type hazard func(log float64) float64

const (
	leastHazard   = 1e-10 // a polygon starts below it
	largestHazard = 45    // and ends above this, which no sample reaches
	tolerance     = 3e-4  // of a polygon's hazard in the middle of the law; 10⁷ values would just show it
	mostHalvings  = 50
)

// polygon is a hazard that is linear between knots, and has the slope β beyond
// the last. Unlike a formula, it can always be inverted.
type polygon struct {
	logs, hazards []float64
	beta          float64
}

// polygonOf follows a law closely.
func polygonOf(h hazard, beta float64) polygon {
	low, high := -1/beta, 1/beta
	for h(low) > leastHazard {
		low *= 2
	}
	for h(high) < largestHazard {
		high *= 2
	}
	p := polygon{[]float64{low}, []float64{0}, beta}
	p.follow(h, 0, h(0), 0)
	p.follow(h, high, h(high), 0)
	return p
}

// follow adds knots up to a given one, and halves the way there while a straight line will not do.
func (p *polygon) follow(h hazard, log, level float64, halvings int) {
	last := len(p.logs) - 1
	from, middle := p.hazards[last], (p.logs[last]+log)/2
	if from > largestHazard {
		return
	}
	level = max(level, from) // where a formula underflows, it may seem to fall
	allowed := tolerance * max(math.Sqrt(min(level, 1)), from*from/25)
	if there := min(max(h(middle), from), level); halvings < mostHalvings && (level-from > 1 || math.Abs(there-(from+level)/2) > allowed+leastHazard) {
		p.follow(h, middle, there, halvings+1)
		p.follow(h, log, level, halvings+1)
		return
	}
	p.logs, p.hazards = append(p.logs, log), append(p.hazards, level)
}

func (p polygon) hazard(log float64) float64 { return interpolate(p.logs, p.hazards, log, p.beta) }

// logSize is the inverse of hazard.
func (p polygon) logSize(level float64) float64 {
	return interpolate(p.hazards, p.logs, level, 1/p.beta)
}

// slope returns the mean slope between two hazards.
func (p polygon) slope(from, to float64) float64 {
	return (to - from) / (p.logSize(to) - p.logSize(from))
}

// interpolate is constant before the first point, and has the given slope beyond the last.
func interpolate(xs, ys []float64, x, slope float64) float64 {
	switch i := sort.SearchFloat64s(xs, x); i {
	case 0:
		return ys[0]
	case len(xs):
		return ys[i-1] + slope*(x-xs[i-1])
	default:
		return ys[i-1] + (ys[i]-ys[i-1])*((x-xs[i-1])/(xs[i]-xs[i-1]))
	}
}
