package hill

import (
	"fmt"
	"math"
	"slices"
)

// The constants of the rule k = "auto", set by simulation. A false alarm leaves
// a tiny k and a wild estimate, so the tolerance is wide.
const (
	firstK    = 40
	gridRatio = 1.25 // between one k and the next
	tolerance = 4    // standard errors by which two estimates may differ
	stepsBack = 3    // from the last k that agrees, whose bias is already about to show
)

// fewestAboveBulk is the number of observations below which no k is chosen.
const fewestAboveBulk = 10

// mostStored bounds the k of a formula that keeps each jittered observation in memory.
const mostStored = 1_000_000

var onlyAuto = []string{"auto"}

// auto is a rule of Lepski's type. It raises k to a ceiling, unless an estimate
// on the way disagrees with one at a smaller k: then it steps back.
func auto(f *formula, t task) (choice, *refusal) {
	ceiling, refused := f.autoCeiling(t)
	if refused != nil {
		return choice{}, refused
	}
	at := func(k float64) point { return f.at(t.ranking, k) }
	return choice{k: beforeDrift(ceiling, at, point.departsFrom)}, nil
}

// usualCeiling is n^(2/3), the rate that balances bias and variance for the common case ρ = −1.
func usualCeiling(n float64) float64 { return math.Cbrt(n * n) }

func (f *formula) autoCeiling(t task) (float64, *refusal) {
	r, ceiling := t.ranking, usualCeiling
	aboveBulk := r.AboveBulk()
	if aboveBulk < fewestAboveBulk {
		return 0, refuse(fmt.Sprintf("choosing k takes %d observations above 1; give k", fewestAboveBulk))
	}
	if f.ceiling != nil {
		ceiling = f.ceiling
	}
	most := ceiling(float64(r.N))
	if r.Jittered {
		// A ceiling above the usual one stays among the values above 2, where jitter distorts less.
		most = min(most, max(usualCeiling(float64(r.N)), float64(r.Table.CountAbove(2))))
	}
	if r.Jittered && f.costly {
		most = min(most, mostStored)
	}
	return max(min(most, float64(f.largest(min(aboveBulk+1, r.Reach())))), float64(f.leastK)), nil
}

// beforeDrift returns the last of a rising grid of whole numbers, or the one
// some steps before the first whose estimate departs from an earlier one.
func beforeDrift(ceiling float64, at func(float64) point, departs func(later, earlier point) bool) float64 {
	var grid []float64
	for k := ceiling; k >= firstK; k /= gridRatio {
		grid = append(grid, math.Floor(k))
	}
	var agreed []point
	var agreedAt []float64
	for _, k := range slices.Backward(grid) {
		p := at(k)
		if !p.exists() || p.se == 0 && p.fault != "" {
			continue
		}
		if slices.ContainsFunc(agreed, func(earlier point) bool { return departs(p, earlier) }) {
			return agreedAt[max(len(agreed)-1-stepsBack, 0)]
		}
		agreed, agreedAt = append(agreed, p), append(agreedAt, k)
	}
	return math.Floor(ceiling)
}

// departsFrom takes the standard error of the earlier estimate at the larger
// of the two ξ, since an estimate that is low by chance also looks precise.
func (p point) departsFrom(earlier point) bool {
	se := max(earlier.se, p.se*math.Sqrt(p.k/earlier.k))
	return math.Abs(p.xi-earlier.xi) > tolerance*se
}
