package scoring

import (
	"cmp"
	"math"
	"slices"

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

// QuantileOverview is a method's record at one exceedance over a group of cells, each of which weighs the same.
type QuantileOverview struct {
	Exceedance float64
	Method     int // an index into Study.Methods
	Cells      int
	// Error is the median, over cells, of the median absolute log error. That is
	// taken to be infinite where estimates are often missing.
	Error    float64
	Defined  float64 // the share of replicates with an estimate
	Coverage float64 // the share of all replicates with an interval that holds the truth; NaN for a method without intervals
}

// QuantileOverview returns the records by exceedance, and for each from best to worst.
func (s *Study) QuantileOverview(cells []*Cell) (overviews []QuantileOverview) {
	type result struct {
		QuantileOverview
		scores score.Scores
	}
	var results []result
	for _, c := range cells {
		for _, i := range c.Methods.Entries {
			for q, scores := range c.Scores[i].Quantiles {
				if scores.Replicates() > 0 {
					results = append(results, result{QuantileOverview{Exceedance: c.Quantiles[q].Exceedance, Method: c.Methods.Who[i]}, scores})
				}
			}
		}
	}
	for _, alike := range GroupBy(results, func(r result) QuantileOverview { return r.QuantileOverview }) {
		var r shares
		errors := make([]float64, len(alike))
		for i, result := range alike {
			r.add(result.scores)
			if errors[i] = result.scores.MedianAbsError.Value; OftenMissing(result.scores.OK, result.scores.Replicates()) {
				errors[i] = math.Inf(1)
			}
		}
		slices.Sort(errors)
		o := alike[0].QuantileOverview
		o.Cells, o.Error, o.Defined, o.Coverage = len(alike), Quantile(errors, 0.5), mean(r.defined), r.coverage()
		overviews = append(overviews, o)
	}
	slices.SortStableFunc(overviews, func(a, b QuantileOverview) int {
		return cmp.Or(cmp.Compare(b.Exceedance, a.Exceedance), cmp.Compare(a.Error, b.Error))
	})
	return overviews
}
