package verdict

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// span is a stretch of the axis: of the observations that reach its start, some
// end in it and the rest pass it. One likelihood thus serves whole numbers and others.
type span struct {
	start, width  float64 // from the tail's least value
	ended, passed float64
}

type lifeTable struct {
	spans             []span
	leastShift, reach float64
	exposures         []float64 // scratch
}

// newLifeTable gives a span of its own to each of the largest values, and further
// in to one at every fifth of the way, so that its size is logarithmic.
func newLifeTable(tail framework.Sample, unfinished float64) *lifeTable {
	least, largest := tail.Values[0], tail.Values[len(tail.Values)-1]
	unit := math.Sqrt(least) * math.Sqrt(largest) // keeps all sums finite
	step := largest
	for i, x := range tail.Values[1:] {
		step = min(step, x-tail.Values[i])
	}
	// A smaller shift would only fit a spike to the first few values.
	middle := top(tail, (tail.N()+1)/2).Values[0]
	t := &lifeTable{leastShift: min(least, max(step, middle-least)) / unit / 10, reach: (max(largest, unfinished) - least) / unit}
	add := func(from, to float64, ended, passed int64) {
		if to > from {
			t.spans = append(t.spans, span{(from - least) / unit, (to - from) / unit, float64(ended), float64(passed)})
		}
	}
	left := tail.N()
	for i := 0; i < len(tail.Values); {
		x := tail.Values[i]
		end := min(math.MaxFloat64, max(x+step, x*(1+1e-14), math.Nextafter(x, math.Inf(1))))
		left -= tail.Counts[i]
		add(x, end, tail.Counts[i], left)
		between, most := int64(0), left/5
		for i++; i < len(tail.Values)-1 && between+tail.Counts[i] <= most; i++ {
			between += tail.Counts[i]
		}
		if left -= between; i < len(tail.Values) {
			add(end, tail.Values[i], between, left)
		}
	}
	t.spans[0].ended-- // one observation only marks where the tail starts
	add(least, unfinished, 0, 1)
	t.exposures = make([]float64, len(t.spans))
	return t
}

// evidence returns twice the log-likelihood ratio of the shifted power law over
// the exponential, and of their product over the better of the two.
func (t *lifeTable) evidence() (heavy, bent float64) {
	exponential := t.likelihood(1, 1)
	shifted := t.best(func(shift float64) float64 { return t.likelihood(shift, 0) })
	product := t.best(func(shift float64) float64 {
		return maximum(func(share float64) float64 { return t.likelihood(shift, share) }, 0, 1, 10)
	})
	return 2 * (shifted - exponential), 2 * (product - max(shifted, exponential))
}

// best maximises a log-likelihood over the shift.
func (t *lifeTable) best(likelihood func(shift float64) float64) float64 {
	const points = 12
	at := func(logShift float64) float64 { return likelihood(math.Exp(logShift)) }
	low := math.Log(t.leastShift)
	stride := (math.Log(t.reach) + 4 - low) / points
	peak, highest := low, math.Inf(-1)
	for i := range points + 1 {
		if y := at(low + float64(i)*stride); y > highest {
			peak, highest = low+float64(i)*stride, y
		}
	}
	return max(highest, maximum(at, peak-stride, peak+stride, 12+int(math.Log1p(stride)*2)))
}

// likelihood returns the log-likelihood, at its best overall rate, of the law
// whose hazard is exponential by the given share and otherwise that of
// (shift + x)^−β.
func (t *lifeTable) likelihood(shift, share float64) float64 {
	var power, flat, ended float64
	for i, s := range t.spans {
		t.exposures[i] = math.Log1p(s.width / (shift + s.start))
		power += (s.ended + s.passed) * t.exposures[i]
		flat += (s.ended + s.passed) * s.width
		ended += s.ended
	}
	for i, s := range t.spans {
		t.exposures[i] = (1-share)*t.exposures[i]/power + share*s.width/flat
	}
	// The exposures sum to 1, so the root lies above ended. The score is convex,
	// and Newton's steps rise to it.
	rate := ended
	for range 100 {
		var score, information float64
		for i, s := range t.spans {
			e := t.exposures[i]
			score -= s.passed * e
			if s.ended > 0 {
				q := e / math.Expm1(rate*e)
				score += s.ended * q
				information += s.ended * q * (q + e)
			}
		}
		if rate += score / information; !(score*score > 1e-4*information) {
			break
		}
	}
	sum := 0.0
	for i, s := range t.spans {
		hazard := rate * t.exposures[i]
		if sum -= s.passed * hazard; s.ended > 0 {
			sum += s.ended * math.Log(-math.Expm1(-hazard))
		}
	}
	return sum
}

// maximum is a golden-section search of a function with one peak.
func maximum(f func(float64) float64, low, high float64, steps int) float64 {
	const golden = math.Phi - 1
	a, b := high-golden*(high-low), low+golden*(high-low)
	fa, fb := f(a), f(b)
	for range steps {
		if fa > fb {
			high, b, fb = b, a, fa
			a = high - golden*(high-low)
			fa = f(a)
		} else {
			low, a, fa = a, b, fb
			b = low + golden*(high-low)
			fb = f(b)
		}
	}
	return max(fa, fb)
}
