package powerlaw

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// tails is the positive part of a sample, with the sums that give the fit
// from any row at once. It can be loaded again, to reuse its memory.
type tails struct {
	framework.Sample
	discrete bool
	size     []int64   // observations from each row on
	logSum   []float64 // their sum of ln(x/Values[row])
	above    []float64 // in proportion to the observed P(X ≥ x) at each row, and then beyond the last

	incomplete *incomplete // nil when every observation is exact and there is no ceiling

	witness int    // the row that gave the last distance
	queue   []span // scratch space of distance
}

func (t *tails) load(sample framework.Sample) {
	t.Sample = sample.Above(0)
	rows := len(t.Values)
	t.size, t.logSum = slices.Grow(t.size[:0], rows)[:rows], slices.Grow(t.logSum[:0], rows)[:rows]
	t.above = slices.Grow(t.above[:0], rows+1)[:rows+1]
	var size int64
	var logSum float64
	for i := rows - 1; i >= 0; i-- {
		if size > 0 {
			logSum += float64(size) * logRatio(t.Values[i+1], t.Values[i])
		}
		size += t.Counts[i]
		t.size[i], t.logSum[i], t.above[i] = size, logSum, float64(size)
	}
	t.above[rows] = 0
	t.loadIncomplete()
}

// fit is a law fitted to the rows from one on.
type fit struct {
	law
	row      int
	used     int64
	distance float64
}

// fitFrom fits the rows from row on, which are those from xmin on. It
// leaves the distance at 0, and also β if no positive one fits an incomplete sample.
func (t *tails) fitFrom(row int, xmin float64) fit {
	if t.incomplete != nil {
		return fit{law: t.fitIncomplete(row, xmin), row: row, used: t.size[row]}
	}
	meanLog := t.logSum[row] / float64(t.size[row])
	if xmin != t.Values[row] {
		meanLog += logRatio(t.Values[row], xmin)
	}
	return fit{law: fitLaw(xmin, meanLog, t.discrete), row: row, used: t.size[row]}
}
