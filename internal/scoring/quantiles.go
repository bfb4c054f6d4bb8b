package scoring

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
)

// quantileTally scores an estimator's quantiles. A size is scored as a tail
// index is on the log scale, with the true size for its truth.
type quantileTally struct {
	n       int64
	truths  []record.TrueQuantile
	tallies []*score.Tally
}

func newQuantileTally(cell record.Cell, room int) quantileTally {
	t := quantileTally{n: cell.N, truths: cell.Quantiles}
	for _, truth := range cell.Quantiles {
		t.tallies = append(t.tallies, score.NewTally(score.Target{Scale: score.Log, Beta: max(0, truth.Size)}, room))
	}
	return t
}

func (t quantileTally) add(e *framework.Estimate) {
	for i, truth := range t.truths {
		size := framework.Estimate{Status: framework.StatusUndefined}
		if q, ok := quantileOf(e, t.n, truth.Exceedance); ok {
			// An absurd size is a large error, and must not drop out of the medians.
			size = framework.Estimate{Beta: max(0x1p-1022, min(q.Size, math.MaxFloat64)), Lower: q.Lower, Upper: q.Upper}
		}
		t.tallies[i].Add(&size)
	}
}

// quantileOf returns the estimator's own quantile, or else Weissman's, which has no interval.
func quantileOf(e *framework.Estimate, n int64, exceedance float64) (framework.Quantile, bool) {
	for _, q := range e.Quantiles {
		if q.Exceedance == exceedance {
			return q, e.Status != framework.StatusFailed
		}
	}
	size, ok := score.Weissman(e, n, exceedance)
	return framework.Quantile{Size: size}, ok
}

func (t quantileTally) finish() (scores []score.Scores) {
	for _, tally := range t.tallies {
		scores = append(scores, tally.Scores())
	}
	return scores
}
