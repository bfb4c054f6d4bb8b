package exponential

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// curve returns the windows at each whole k whose upper count is not 0.
//
// A threshold below the smallest positive value says nothing about the tail.
// Nor does e^0 for whole numbers, where the two counts are those above 1 and
// above 2, so there the thresholds start at e^1 as in the paper.
func (e Estimator) curve(sample framework.Sample) []window {
	positive := sample.Above(0)
	if len(positive.Values) == 0 {
		return nil
	}
	first := math.Ceil(math.Log(positive.Values[0]))
	if first == 0 && positive.Whole() {
		first = 1
	}
	above := countsAbove(positive, first)
	var curve []window
	for k := first; ; k++ {
		m := e.halfWidth(k)
		low, high := int(k-m-first), int(k+m+1-first)
		if high >= len(above) {
			return curve
		}
		switch {
		case low < 0:
		case sample.Forms() == 0:
			curve = append(curve, newWindow(k, m, above[low], above[high]))
		default:
			if w := incompleteWindow(sample, k, m); w.upper > 0 && w.span > 0 {
				curve = append(curve, w)
			}
		}
	}
}

// countsAbove returns A(first), A(first+1), … for as long as they are not 0.
func countsAbove(sample framework.Sample, first float64) []int64 {
	var above []int64
	left, row := sample.N(), 0
	for k := first; ; k++ {
		for threshold := math.Exp(k); row < len(sample.Values) && sample.Values[row] <= threshold; row++ {
			left -= sample.Counts[row]
		}
		if left == 0 {
			return above
		}
		above = append(above, left)
	}
}

// diagnose draws the curve with its pointwise interval, and the estimate at chosenK.
func (e Estimator) diagnose(sample framework.Sample, chosen framework.Estimate, chosenK, level float64) []framework.Diagnostic {
	line := framework.Series{Name: "estimate"}
	for _, w := range e.curve(sample) {
		if w.degenerate() {
			continue
		}
		point := w.normal(level)
		line.X, line.Y = append(line.X, w.k), append(line.Y, point.Beta)
		line.Lower, line.Upper = append(line.Lower, point.Lower), append(line.Upper, point.Upper)
	}
	if len(line.X) == 0 {
		return nil
	}
	series := []framework.Series{line}
	if chosen.SE > 0 {
		series = append(series, framework.Series{Name: "chosen k", Style: framework.Chosen, X: []float64{chosenK}, Y: []float64{chosen.Beta}})
	}
	return []framework.Diagnostic{{
		Name:   "curve",
		Title:  "Exponential estimate against k",
		XLabel: "k (threshold e^k)",
		YLabel: "β",
		OfBeta: true,
		Series: series,
	}}
}
