package exponential

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
)

// handles leaves out truncation, which takes an unknown number from both counts.
const handles = framework.Censored | framework.Capped | framework.Binned

// incompleteWindow takes the ratio of the two counts from Kaplan and Meier, with
// Greenwood's variance. A threshold within a bin moves up to the bin's end.
func incompleteWindow(sample framework.Sample, k, m float64) window {
	low, high := edgeFrom(sample, math.Exp(k-m)), edgeFrom(sample, math.Exp(k+m+1))
	from, to := strictCut(sample, low), strictCut(sample, high)
	tail := sample.Above(from)
	w := window{k: k, m: m, lower: tail.N(), upper: tail.CountAbove(to), threshold: low, span: math.Log(high / low), incomplete: true}
	share, variance := extrapolate.Survival(tail, to)
	if w.odds, w.atRisk = 1/share-1, float64(w.lower); w.odds > 0 {
		w.atRisk = w.odds / variance
	}
	if sample.Above(0).Whole() {
		// Whole numbers above x stand for sizes above ⌊x⌋ if they were rounded up, and above ⌊x⌋ + 1 if down.
		for _, shift := range []float64{0, 1} {
			span := math.Log((math.Floor(to) + shift) / max(math.Floor(from)+shift, 0.5))
			if span > 0 {
				w.allowance = max(w.allowance, math.Abs(w.span/span-1))
			}
		}
	}
	return w
}

// wilson returns β's interval from Wilson's for the share that passes the upper
// threshold. Censoring often leaves too few there for the normal interval.
func (w window) wilson(level float64) (lower, upper float64) {
	least, most := score.Wilson(1/(1+w.odds), max(1, int64(math.Round(w.atRisk))), level)
	return -math.Log(most) / w.span, -math.Log(least) / w.span
}

// edgeFrom returns the first size from x on that lies inside no bin.
func edgeFrom(sample framework.Sample, x float64) float64 {
	if !sample.Forms().Has(framework.Binned) {
		return x
	}
	if row, _ := slices.BinarySearch(sample.Values, x); row > 0 {
		return max(x, sample.Incomplete.Upper[row-1])
	}
	return x
}

// strictCut returns the value that a row must exceed to lie above a threshold. A bin that starts at the threshold does.
func strictCut(sample framework.Sample, threshold float64) float64 {
	if sample.Forms().Has(framework.Binned) {
		return math.Nextafter(threshold, 0)
	}
	return threshold
}
