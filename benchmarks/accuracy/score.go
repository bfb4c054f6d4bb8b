package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// measure is a figure with its Monte Carlo standard error.
type measure struct{ value, se float64 }

// logRMSE returns the logarithm of the RMSE of the defined estimates, and each
// replicate's part in its error, to first order.
func logRMSE(outcomes []outcome) (value float64, parts []float64) {
	var sum, defined float64
	for _, o := range outcomes {
		if o.defined {
			sum, defined = sum+o.squaredError, defined+1
		}
	}
	parts = make([]float64, len(outcomes))
	if defined == 0 {
		return math.Inf(1), parts
	}
	for i, o := range outcomes {
		if o.defined {
			parts[i] = (o.squaredError/sum - 1/defined) / 2
		}
	}
	return math.Log(sum/defined) / 2, parts
}

func (c *cell) rmse(estimator string) measure {
	value, parts := logRMSE(c.outcomes[estimator])
	var variance float64
	for _, part := range parts {
		variance += part * part
	}
	return measure{math.Exp(value), math.Exp(value) * math.Sqrt(variance)}
}

// bestRival returns the rival with the least RMSE.
func (c *cell) bestRival() string {
	rivals := slices.DeleteFunc(slices.Clone(c.estimators), func(name string) bool { return name == champion })
	best := rivals[0]
	for _, rival := range rivals[1:] {
		if c.rmse(rival).value < c.rmse(best).value {
			best = rival
		}
	}
	return best
}

// meanRatio returns the geometric mean over cells of the champion's RMSE over
// a rival's. Its error allows for their having met the same samples.
func meanRatio(cells []*cell, rival func(*cell) string) measure {
	var sum, variance, count float64
	for _, c := range cells {
		ours, ourParts := logRMSE(c.outcomes[champion])
		theirs, theirParts := logRMSE(c.outcomes[rival(c)])
		if math.IsInf(theirs, 1) {
			continue // the rival never answered
		}
		sum, count = sum+ours-theirs, count+1
		for i, part := range ourParts {
			variance += (part - theirParts[i]) * (part - theirParts[i])
		}
	}
	ratio := math.Exp(sum / count)
	return measure{ratio, ratio * math.Sqrt(variance) / count}
}

func (c *cell) ratioToBest() measure { return meanRatio([]*cell{c}, (*cell).bestRival) }

// share returns how many of the champion's outcomes that are among pass.
func (c *cell) share(pass, among func(outcome) bool) measure {
	var hits, trials float64
	for _, o := range c.outcomes[champion] {
		if among(o) {
			trials++
			if pass(o) {
				hits++
			}
		}
	}
	p := hits / trials
	return measure{p, math.Sqrt(p * (1 - p) / trials)}
}

func isDefined(o outcome) bool { return o.defined }

func (c *cell) coverage() measure {
	return c.share(func(o outcome) bool { return o.covers }, isDefined)
}

// definedShare leaves out the paths that never returned.
func (c *cell) definedShare() measure {
	return c.share(isDefined, func(o outcome) bool { return !o.noReturn })
}

func (c *cell) medianWidth() float64 {
	var widths []float64
	for _, o := range c.outcomes[champion] {
		if o.defined {
			widths = append(widths, o.width)
		}
	}
	if len(widths) == 0 {
		return math.NaN()
	}
	slices.Sort(widths)
	return stat.Quantile(0.5, stat.Empirical, widths, nil)
}
