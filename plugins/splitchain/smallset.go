package splitchain

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/tailbench/tailbench/framework"
)

// density is a transition density π near a center, up to a constant factor.
type density interface {
	at(x, y float64) float64
	// floor is q(ε), the infimum of π over the square [center − ε, center + ε]².
	floor(epsilon float64) float64
	// reach is the largest ε worth trying.
	reach() float64
}

// smallSet is V = [center − epsilon, center + epsilon]. A step from x to y,
// both in V, is a regeneration with probability q(ε)/π(x, y).
type smallSet struct {
	center, epsilon float64
	density         density
}

// within yields each t whose step from t−1 starts and ends within radius of
// the center, with the larger of those two distances.
func (v smallSet) within(path []float64, radius float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for t := 1; t < len(path); t++ {
			if to := math.Abs(path[t] - v.center); to <= radius {
				if from := math.Abs(path[t-1] - v.center); from <= radius && !yield(t, max(from, to)) {
					return
				}
			}
		}
	}
}

// chances yields the times at which the path may regenerate, with the
// probability that it does. A regeneration is dated at the end of its step,
// where the chain starts afresh.
func (v smallSet) chances(path []float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		floor := v.density.floor(v.epsilon)
		if floor == 0 {
			return
		}
		for t := range v.within(path, v.epsilon) {
			if !yield(t, floor/v.density.at(path[t-1], path[t])) {
				return
			}
		}
	}
}

func (v smallSet) regenerate(path []float64, r *rand.Rand) (times []float64) {
	for t, chance := range v.chances(path) {
		if r.Float64() < chance {
			times = append(times, float64(t))
		}
	}
	return times
}

// expected returns the mean number of regenerations, given the path.
func (v smallSet) expected(path []float64) (sum float64) {
	for _, chance := range v.chances(path) {
		sum += chance
	}
	return sum
}

// candidates is how many values of ε are tried. For Gaussian steps they are
// 0.005σ apart, an eighth of the spread of the best ε over paths of 10^6 steps.
const candidates = 600

// criterion returns the expected number of regenerations for each candidate ε,
// from one pass over the path.
func (v smallSet) criterion(path []float64) (epsilons, expected []float64) {
	reach := v.density.reach()
	epsilons, expected = make([]float64, candidates), make([]float64, candidates)
	for t, distance := range v.within(path, reach) {
		first := min(max(int(math.Ceil(distance/reach*candidates)), 1), candidates) - 1
		expected[first] += 1 / v.density.at(path[t-1], path[t])
	}
	var weight float64
	for i := range expected {
		epsilons[i] = reach * float64(i+1) / candidates
		weight += expected[i]
		expected[i] = 0
		// A step of density 0 makes the weight infinite, and the floor 0 with it.
		if floor := v.density.floor(epsilons[i]); floor > 0 && !math.IsInf(weight, 0) {
			expected[i] = floor * weight
		}
	}
	return epsilons, expected
}

func (v smallSet) bestEpsilon(path []float64) float64 {
	epsilons, expected := v.criterion(path)
	return epsilons[floats.MaxIdx(expected)]
}

func (v smallSet) figure(path []float64) framework.Diagnostic {
	epsilons, expected := v.criterion(path)
	return framework.Diagnostic{
		Name:   "epsilon",
		Title:  "Choice of the small set",
		XLabel: "ε (half-width of the set)",
		YLabel: "expected regenerations",
		Series: []framework.Series{
			{Name: "given the path", X: epsilons, Y: expected},
			{Name: fmt.Sprintf("ε = %.3g", v.epsilon), Style: framework.Chosen, X: []float64{v.epsilon}, Y: []float64{v.expected(path)}},
		},
	}
}
