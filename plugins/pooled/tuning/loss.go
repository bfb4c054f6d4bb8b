package tuning

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// The weights of the losses, beside that of the estimate, which is 1.
const (
	intervalWeight = 0.2
	errorWeight    = 0.08
	spoiltWeight   = 1
	quantileWeight = 0.3
	bandWeight     = 0.06
)

// A law whose intervals score more than this many times their width hides its β, and counts for less.
// Otherwise every sample would pay for those few with a wider interval.
const hopeless = 6

// gradient is the derivative of the loss in each of the network's outputs.
type gradient [blend.Outputs]float64

// miss returns the error in ln β of an answer to sample i, or NaN if the law has no β.
func (c cell) miss(i int, a *blend.Answer) float64 {
	return c.examples[i].Reference + a.LogBeta - c.logBeta
}

// gradients returns that of each sample, given the network's answers.
func (c cell) gradients(answers []blend.Answer) []gradient {
	gradients, meanSquare, deviations := make([]gradient, len(answers)), c.meanSquare(answers), c.deviations(answers)
	weight := intervalWeight * min(1, math.Pow(hopeless/c.scoreOverWidth(answers), 2))
	for i, e := range c.examples {
		g, a := &gradients[i], &answers[i]
		if miss := c.miss(i, a); !math.IsNaN(miss) {
			g.ofEstimate(e, a, miss, meanSquare)
			g.ofInterval(a, miss, weight)
		}
		g.ofError(a, deviations[i])
		g.ofExtension(e, a, c.weight)
		g.ofSuspects(e, a)
	}
	return gradients
}

// scoreOverWidth returns the 95% intervals' score over their width, which is 1 if all cover.
func (c cell) scoreOverWidth(answers []blend.Answer) float64 {
	var width, beyond float64
	for i := range answers {
		below, above := answers[i].Reach(blend.Criticals[1])
		miss := c.miss(i, &answers[i])
		width, beyond = width+below+above, beyond+max(0, miss-below, -miss-above)
	}
	return 1 + 2/0.05*beyond/width
}

// deviations returns the estimates of ln β less their mean, enlarged so that they have the estimates' variance.
func (c cell) deviations(answers []blend.Answer) []float64 {
	deviations, count := make([]float64, len(answers)), float64(len(answers))
	for i, e := range c.examples {
		deviations[i] = e.Reference + answers[i].LogBeta
	}
	floats.AddConst(-floats.Sum(deviations)/count, deviations)
	floats.Scale(math.Sqrt(count/(count-1)), deviations)
	return deviations
}

// meanSquare returns the cell's mean squared relative error in β. The loss is half its
// logarithm, as in a geometric mean of RMSEs: an easy law counts as much as a
// hard one. A third of the least variance keeps a lucky cell from counting for more.
func (c cell) meanSquare(answers []blend.Answer) float64 {
	count := float64(len(c.examples))
	total := count / c.events / 3
	for i := range answers {
		miss := math.Expm1(c.miss(i, &answers[i]))
		total += miss * miss / count
	}
	return total
}

// ofEstimate adds the gradient of that loss, times the number of samples. miss is the error in ln β.
func (g *gradient) ofEstimate(e *example, a *blend.Answer, miss, meanSquare float64) {
	slope := math.Expm1(miss) * math.Exp(miss) / meanSquare
	bias := (a.LogBeta - a.Mean) / a.Scale
	g[blend.OutBias] += slope * a.Scale
	for i, w := range a.Weights {
		g[i] += slope * w * (float64(e.LogBeta[i]) - a.Mean + bias*(e.Spread(i, a.Mean)-a.Scale*a.Scale)/(2*a.Scale))
	}
}

// ofError adds the gradient of the normal likelihood of an estimate's deviation from the mean of its cell.
func (g *gradient) ofError(a *blend.Answer, deviation float64) {
	g[blend.OutError] += errorWeight * (1 - deviation*deviation/(a.Error*a.Error))
}

// ofSuspects adds the gradient of the cross-entropy of the suspects' being outliers.
func (g *gradient) ofSuspects(e *example, a *blend.Answer) {
	if !math.IsNaN(e.spoilt) {
		g[blend.OutSpoilt] += spoiltWeight * (a.Spoilt - e.spoilt)
	}
}

// pinball returns the slope of the quantile loss for the end of an interval that
// is exceeded or not, as the end moves outwards. It is scaled to a variance of 1.
func pinball(exceeded bool, z float64) float64 {
	tail := distuv.UnitNormal.Survival(z)
	slope := tail
	if exceeded {
		slope--
	}
	return slope / math.Sqrt(tail*(1-tail))
}

// ofInterval adds the gradient of the quantile losses of the interval's ends, each relative to its reach.
func (g *gradient) ofInterval(a *blend.Answer, miss, weight float64) {
	side := func(out int, widths []float64, distance float64) {
		reach := 0.0
		for k, z := range blend.Criticals {
			reach += widths[k]
			for l, width := range widths[:k+1] {
				g[out+l] += weight * pinball(distance > reach, z) * width / reach
			}
		}
	}
	side(blend.OutBelow, a.Below[:], miss)
	side(blend.OutAbove, a.Above[:], -miss)
}

// ofExtension adds the gradient of the quantile losses of the curve beyond the data and of its band.
func (g *gradient) ofExtension(e *example, a *blend.Answer, weight float64) {
	lower, middle, upper := a.Lower.Rises(), a.Middle.Rises(), a.Upper.Rises()
	var low, mid, high float64
	for k, truth := range e.rises {
		if low, mid, high = low+lower[k], mid+middle[k], high+upper[k]; math.IsNaN(truth) {
			continue
		}
		z := blend.Criticals[1]
		byMiddle := weight * quantileWeight * pinball(truth > mid, 0) / (mid + 0.05)
		byLower, byUpper := -bandWeight*pinball(truth < low, z)/(mid+0.05), bandWeight*pinball(truth > high, z)/(high+0.05)
		for l := range k + 1 {
			g[blend.OutSlopes+l] += byMiddle * middle[l]
			g[blend.OutTop] -= byMiddle * middle[l] * a.TopShare * (1 - a.TopShare) * (e.TopLogBeta() - a.LogBeta)
			g[blend.OutSteeper+l] -= byLower * lower[l] * (1 - a.Lower.Slopes[l]/a.Middle.Slopes[l])
			g[blend.OutFlatter+l] += byUpper * upper[l] * (1 - a.Middle.Slopes[l]/a.Upper.Slopes[l])
		}
	}
}
