package powerlaw

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// candidates returns the number of rows that may start the tail. As in plfit
// and poweRlaw, a tail keeps three different values where the sample has them.
func (t *tails) candidates() int {
	if len(t.Values) == 2 {
		return 1
	}
	return max(len(t.Values)-2, 0)
}

// thinnedCandidates serve incomplete samples, whose fits each take a pass over
// the tail. Each leaves 3% fewer observations than the last, so all fits
// together cost some 30 of the longest. They stop at half of a cap or a ceiling:
// over a shorter range any law fits, and β could be anything.
func (t *tails) thinnedCandidates() (rows []int) {
	top := cmp.Or(t.Incomplete.Cap, t.Incomplete.Ceiling, math.Inf(1))
	for row := range t.candidates() {
		if row == 0 || t.Values[row] <= top/2 && float64(t.size[row]) <= 0.97*float64(t.size[rows[len(rows)-1]]) {
			rows = append(rows, row)
		}
	}
	return rows
}

// fits yields the fit at every candidate or, for xmin > 0, at that alone.
// Candidates come on ever finer grids, so that a good one is met early.
func (t *tails) fits(xmin float64) iter.Seq[fit] {
	const refinement = 8
	return func(yield func(fit) bool) {
		try := func(row int, xmin float64) bool {
			f := t.fitFrom(row, xmin)
			return f.beta == 0 || yield(f)
		}
		switch {
		case xmin > 0:
			row, _ := slices.BinarySearch(t.Values, xmin)
			if t.binned() && row > 0 { // a bin cannot be split
				xmin = max(xmin, t.Incomplete.Upper[row-1])
			}
			if row < len(t.Values) && t.Values[len(t.Values)-1] > xmin {
				try(row, xmin)
			}
			return
		case t.incomplete != nil:
			for _, row := range t.thinnedCandidates() {
				if !try(row, t.Values[row]) {
					break
				}
			}
			return
		}
		count, coarsest := t.candidates(), 1
		for coarsest*refinement*refinement < count {
			coarsest *= refinement
		}
		for stride := coarsest; stride > 0; stride /= refinement {
			for row := 0; row < count; row += stride {
				met := stride < coarsest && row%(stride*refinement) == 0
				if !met && !try(row, t.Values[row]) {
					return
				}
			}
		}
	}
}

// closest returns the fit with the least distance, and of equals the longest tail.
func (t *tails) closest(xmin float64) (best fit, found bool) {
	best.distance = math.Inf(1)
	for f := range t.fits(xmin) {
		f.distance = t.distance(f, best.distance)
		if f.distance < best.distance || f.distance == best.distance && f.row < best.row {
			best, found = f, true
		}
	}
	return best, found
}

// fitsWithin reports whether closest would find a fit, and one nearer than distance.
func (t *tails) fitsWithin(xmin, distance float64) (nearer, found bool) {
	for f := range t.fits(xmin) {
		if found = true; t.distance(f, distance) < distance {
			return true, true
		}
	}
	return false, found
}
