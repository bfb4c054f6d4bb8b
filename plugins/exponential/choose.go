package exponential

import (
	"fmt"
	"math"
	"slices"
)

// rule picks the smallest k whose estimate agrees with later ones.
type rule struct {
	leastUpper int64   // a k with a smaller upper count is neither chosen nor compared with
	reach      int     // how many later k are compared
	multiple   float64 // of the later estimate's standard error, by which two may differ
	share      float64 // of the estimate, by which two may differ however small that error is
	mustAgree  bool    // a k with nothing to compare it with is not chosen
}

// The constants are ours; docs/methods.md says how they were calibrated.
var (
	lepski  = rule{leastUpper: 3, reach: math.MaxInt, multiple: 2.5}
	plateau = rule{leastUpper: 3, reach: 2, multiple: 2, share: 0.05, mustAgree: true}
)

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
		return choice{note: fmt.Sprintf("the tail is too short: no k has %d observations above its upper threshold and some between the two", r.leastUpper)}
	}
	for i, w := range curve {
		later := curve[i+1:]
		later = later[:min(len(later), r.reach)]
		switch {
		case w.degenerate() || !r.agrees(w.beta(), later):
		case len(later) > 0:
			return choice{window: w, found: true}
		case !r.mustAgree:
			return choice{window: w, found: true, note: "too few observations lie further out to confirm this k"}
		}
	}
	return choice{note: "the curve over k has no plateau"}
}

// agrees takes each standard error at beta. At the later estimate itself it
// would shrink just when that estimate is low by chance, and vanish at 0.
func (r rule) agrees(beta float64, later []window) bool {
	return !slices.ContainsFunc(later, func(w window) bool {
		return math.Abs(w.beta()-beta) > max(r.multiple*w.seIf(beta), r.share*beta)
	})
}
