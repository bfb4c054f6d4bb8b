package draw

import (
	"fmt"
	"math"
)

// cursor is a place in a sweep over a law, from small values to large.
type cursor struct {
	j      float64
	hazard float64 // −ln P(S > j)
	slope  float64 // of the hazard against ln(j+1), as last seen beyond the head
}

// start returns the place before the least value.
func (l *Law) start() cursor {
	if l.head == nil {
		l.head = make([]float64, l.headSize)
		hazard := 0.0
		for i := range l.head {
			// Rounding must not make it fall.
			hazard = max(hazard, -math.Log(l.survival(l.least+float64(i))))
			l.head[i] = hazard
		}
	}
	return cursor{j: l.least - 1}
}

// advance moves at to the first j whose hazard exceeds level, or to some j
// above limit if that one is.
func (l *Law) advance(at *cursor, level, limit float64) error {
	last := len(l.head) - 1
	if level < l.head[last] {
		i := firstAbove(l.head, int(at.j-l.least)+1, level)
		at.j, at.hazard = l.least+float64(i), l.head[i]
		return nil
	}
	if end := l.least + float64(last); at.j <= end {
		*at = cursor{end, l.head[last], (l.head[last] - l.head[last/2]) / math.Log((end+1)/(l.least+float64(last/2)+1))}
	}
	return l.search(at, level, limit)
}

// firstAbove returns the first index from low on whose entry exceeds level.
// There must be one, and it is usually near.
func firstAbove(sorted []float64, low int, level float64) int {
	high := low
	for step := 1; sorted[high] <= level; step *= 2 {
		low, high = high+1, min(high+step, len(sorted)-1)
	}
	for low < high {
		if middle := (low + high) / 2; sorted[middle] <= level {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// search is advance beyond the head. A heavy tail is nearly straight on
// log-log axes, so secant steps there need about three probes; bisection takes
// over for any other shape.
func (l *Law) search(at *cursor, level, limit float64) error {
	const (
		secantSteps = 10
		// Far out, many neighbours share a hazard up to rounding, and any of them will do.
		rounding = 0x1p-50
	)
	low, high := *at, cursor{j: math.Inf(1), hazard: math.Inf(1)}
	for step := 0; low.j < limit && nextWhole(low.j) < high.j; step++ {
		j := math.Ceil((at.j+1)*math.Exp((level-at.hazard)/at.slope) - 1)
		if step >= secantSteps || math.IsNaN(j) {
			j = midpoint(low.j, high.j)
		}
		j = min(max(j, nextWhole(low.j)), previousWhole(high.j), low.j*low.j, limit)
		probe := cursor{j, -math.Log(l.survival(j)), at.slope}
		if !inOrder(low.hazard, probe.hazard) || !inOrder(probe.hazard, high.hazard) {
			return fmt.Errorf("P(S > j) is %g at j = %g, which no survival function with its other values allows", l.survival(j), j)
		}
		if rise := probe.hazard - at.hazard; math.Abs(rise) > 1e-6 {
			probe.slope = rise / math.Log((j+1)/(at.j+1))
		}
		*at = probe
		switch {
		case math.Abs(probe.hazard-level) < rounding*level:
			return nil
		case probe.hazard > level:
			high = probe
		default:
			low = probe
		}
	}
	at.j, at.hazard = high.j, high.hazard
	return nil
}

// inOrder reports whether two hazards rise, but for rounding of the probabilities.
func inOrder(first, second float64) bool {
	return first <= second || math.Exp(-second)-math.Exp(-first) < 1e-11
}

// midpoint halves the floats between two positive ones, so that 64 halvings suffice.
func midpoint(low, high float64) float64 {
	return math.Floor(math.Float64frombits((math.Float64bits(low) + math.Float64bits(high)) / 2))
}

func nextWhole(j float64) float64 { return max(j+1, math.Float64frombits(math.Float64bits(j)+1)) }

func previousWhole(j float64) float64 { return min(j-1, math.Float64frombits(math.Float64bits(j)-1)) }
