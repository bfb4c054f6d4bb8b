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
		l.tabulate()
	}
	return cursor{j: l.least - 1}
}

// tabulate fills the head, and its guide table (Chen and Asau 1974).
func (l *Law) tabulate() {
	l.head, l.guide = make([]float64, l.headSize), make([]int16, 2*l.headSize)
	hazard := 0.0
	for i := range l.head {
		// Rounding must not make it fall.
		hazard = max(hazard, -math.Log(l.survival(l.least+float64(i))))
		l.head[i] = hazard
	}
	const farthest = 40 // hardly a sample reaches this level
	if hazard > 1e-9 {
		l.buckets = float64(len(l.guide)-1) / min(hazard, farthest)
	}
	i := 0
	for bucket := range l.guide {
		for i < len(l.head)-1 && l.head[i]*l.buckets < float64(bucket) {
			i++
		}
		l.guide[bucket] = int16(i)
	}
}

// firstAbove returns the first index of the head whose entry exceeds level. There must be one.
func (l *Law) firstAbove(level float64) int {
	i := int(l.guide[min(int(level*l.buckets), len(l.guide)-1)])
	for l.head[i] <= level {
		i++
	}
	return i
}

// search moves on beyond the head, to the first j whose hazard exceeds level, or
// to some j above limit if that one is. A heavy tail is nearly straight on
// log-log axes, so secant steps there need about three probes; bisection takes
// over for any other shape.
func (l *Law) search(at cursor, level, limit float64) (cursor, error) {
	const (
		secantSteps = 10
		// Far out, many neighbours share a hazard up to rounding, and any of them will do.
		rounding = 0x1p-50
	)
	last := len(l.head) - 1
	if end := l.least + float64(last); at.j <= end {
		at = cursor{end, l.head[last], (l.head[last] - l.head[last/2]) / math.Log((end+1)/(l.least+float64(last/2)+1))}
	}
	low, high := at, cursor{j: math.Inf(1), hazard: math.Inf(1)}
	for step := 0; low.j < limit && nextWhole(low.j) < high.j; step++ {
		j := math.Ceil((at.j+1)*math.Exp((level-at.hazard)/at.slope) - 1)
		if step >= secantSteps || math.IsNaN(j) {
			j = midpoint(low.j, high.j)
		}
		j = min(max(j, nextWhole(low.j)), previousWhole(high.j), low.j*low.j, limit)
		probe := cursor{j, -math.Log(l.survival(j)), at.slope}
		if !inOrder(low.hazard, probe.hazard) || !inOrder(probe.hazard, high.hazard) {
			return at, fmt.Errorf("P(S > j) is %g at j = %g, which no survival function with its other values allows", l.survival(j), j)
		}
		if rise := probe.hazard - at.hazard; math.Abs(rise) > 1e-6 {
			probe.slope = rise / math.Log((j+1)/(at.j+1))
		}
		at = probe
		switch {
		case math.Abs(probe.hazard-level) < rounding*level:
			return at, nil
		case probe.hazard > level:
			high = probe
		default:
			low = probe
		}
	}
	at.j, at.hazard = high.j, high.hazard
	return at, nil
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
