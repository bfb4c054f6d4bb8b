package exponential

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// rule picks the smallest k whose estimate agrees with later ones.
type rule struct {
	leastUpper int64   // a k with a smaller upper count is neither chosen nor compared with
	reach      int     // how many later k are compared
	multiple   float64 // of the later estimate's standard error, by which two may differ
	growth     float64 // of that multiple, for each unit of ln(lower count / later lower count)
	leastSlope float64 // on a curve that is lower on average, growth rises in proportion
	mustAgree  bool    // a k with nothing to compare it with is not chosen
}

// The constants are ours; docs/methods.md says how they were calibrated.
var (
	lepski  = rule{leastUpper: 5, reach: math.MaxInt, multiple: 1, growth: 1.25, leastSlope: 0.3}
	plateau = rule{leastUpper: 1, reach: 2, multiple: 1.5, growth: 0.75, mustAgree: true}
)

// candidates returns the part of the curve that a rule chooses from.
//
// For whole numbers the threshold e^1 acts like 2.5, which alone adds up to a
// tenth to the estimate. That is too little for a rule to see and enough to
// spoil the interval, so it is passed over when the next k is well supplied.
func (e Estimator) candidates(sample framework.Sample) []window {
	const wellSupplied = 30
	curve := e.curve(sample)
	if len(curve) > 1 && curve[0].k-curve[0].m == 1 && curve[1].upper >= wellSupplied && sample.Above(0).Whole() {
		return curve[1:]
	}
	return curve
}

// choice is the window that a rule found, or in its note why there is none.
type choice struct {
	window
	found bool
	note  string
}

func (r rule) choose(curve []window) choice {
	if end := slices.IndexFunc(curve, func(w window) bool { return w.upper < r.leastUpper }); end >= 0 {
		curve = curve[:end]
	}
	if !slices.ContainsFunc(curve, func(w window) bool { return !w.degenerate() }) {
		return choice{note: fmt.Sprintf("the tail is too short: no k has an upper count of %d or more and a larger lower count", r.leastUpper)}
	}
	// In a very heavy tail the counts hardly fall from one k to the next. Scores of
	// comparisons would then share a low multiple, and refuse every precise k.
	r.growth *= max(1, r.leastSlope/meanSlope(curve))
	for i, w := range curve {
		later := curve[i+1:]
		later = later[:min(len(later), r.reach)]
		switch {
		case w.degenerate() || !r.agrees(w, later):
		case len(later) > 0:
			return choice{window: w, found: true}
		case !r.mustAgree:
			return choice{window: w, found: true, note: "too few observations lie further out to confirm this k"}
		}
	}
	return choice{note: "the curve over k has no plateau"}
}

// meanSlope returns the estimate from the outermost thresholds of a curve.
func meanSlope(curve []window) float64 {
	first, last := curve[0], curve[len(curve)-1]
	return math.Log(float64(first.lower)/float64(last.upper)) / (last.k + last.m + 1 - (first.k - first.m))
}

// agrees reports whether every later estimate is near the candidate's.
//
// The multiple grows as the later count shrinks: a false alarm far out would
// trade a precise estimate for a very noisy one. The standard error is taken
// at the candidate's β, since at the later estimate itself it would shrink
// just when that estimate is low by chance, and vanish at 0.
func (r rule) agrees(candidate window, later []window) bool {
	beta := candidate.beta()
	return !slices.ContainsFunc(later, func(w window) bool {
		multiple := r.multiple + r.growth*math.Log(float64(candidate.lower)/float64(w.lower))
		return math.Abs(w.beta()-beta) > multiple*w.seIf(beta)
	})
}
