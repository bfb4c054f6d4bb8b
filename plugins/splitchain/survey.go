package splitchain

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// neighbourhood is how a path behaves near a center.
type neighbourhood struct {
	center    float64
	scale     float64 // of a step from there; σ for Gaussian steps
	visits    int     // states within one scale of the center
	onLattice bool    // those states are a few points, not a continuum
}

func survey(path []float64, center float64) neighbourhood {
	const (
		normalMedian = 0.6745 // of |Z|
		cells        = 8      // to a scale, when looking for a lattice
		fewCells     = 4      // of the 17 within one scale
		manyVisits   = 30     // enough for a continuum to fill more than a few cells
	)
	near := neighbourhood{center: center, scale: median(nearestSteps(path, center)) / normalMedian}
	if near.scale == 0 {
		near.onLattice = true
		return near
	}
	var occupied uint32
	for _, x := range path {
		if math.Abs(x-center) <= near.scale {
			near.visits++
			occupied |= 1 << int(math.Round((x-center)/near.scale*cells)+cells)
		}
	}
	near.onLattice = near.visits >= manyVisits && bits.OnesCount32(occupied) <= fewCells
	return near
}

// nearestSteps returns the lengths of the √n steps, or at least 30, that start
// nearest the center. Elsewhere a path may move on another scale.
func nearestSteps(path []float64, center float64) []float64 {
	type step struct{ distance, length float64 }
	keep := max(30, int(math.Sqrt(float64(len(path)))))
	steps, cutoff := make([]step, 0, 2*keep), math.Inf(1)
	trim := func() {
		slices.SortFunc(steps, func(a, b step) int { return cmp.Compare(a.distance, b.distance) })
		steps = steps[:min(keep, len(steps))]
		cutoff = steps[len(steps)-1].distance
	}
	for t, x := range path[:len(path)-1] {
		if distance := math.Abs(x - center); distance < cutoff {
			if steps = append(steps, step{distance, math.Abs(path[t+1] - x)}); len(steps) == cap(steps) {
				trim()
			}
		}
	}
	trim()
	lengths := make([]float64, len(steps))
	for i, s := range steps {
		lengths[i] = s.length
	}
	return lengths
}
