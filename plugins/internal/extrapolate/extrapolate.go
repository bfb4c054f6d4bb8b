// Package extrapolate answers questions about the far tail from a generalised Pareto law.
package extrapolate

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Tail is the law P(X > Threshold + y) = Share·(1 + Xi·y/Scale)^(−1/Xi), with the errors of its fit.
type Tail struct {
	Threshold, Share, Scale, Xi float64

	// Step is the spacing of a discrete law, or 0. Such a law takes the values
	// Threshold + y for y = 0, Step, 2·Step, …, and the formula gives P(X ≥ Threshold + y).
	Step float64

	// Unseen is the share of the law that lies above a ceiling, and so outside the sample.
	Unseen float64

	VarXi, VarLogScale, Covariance float64 // of Xi and ln Scale; all 0 for no interval
	VarLogShare                    float64 // of the part of ln Share that is independent of them
	LogShareByXi                   float64 // the slope of the rest
}

// Pareto returns the power tail above a threshold, with the sample's Kaplan-Meier share.
func Pareto(sample framework.Sample, threshold, xi, se float64) Tail {
	share, variance := Survival(sample, threshold)
	return Tail{
		Threshold: threshold, Share: share, Scale: xi * threshold, Xi: xi,
		VarXi: se * se, VarLogScale: se * se / (xi * xi), Covariance: se * se / xi, VarLogShare: variance,
	}
}

// Survival returns the Kaplan-Meier estimate of P(X > x), and Greenwood's variance of its logarithm.
func Survival(sample framework.Sample, x float64) (share, varLog float64) {
	share = 1
	atRisk := sample.N()
	for row := 0; row < len(sample.Values) && sample.Values[row] <= x; row++ {
		// An observation censored at a value may equal it, so it is not known to pass it.
		atRisk -= sample.CensoredAt(row)
		if ended := sample.Counts[row] - sample.CensoredAt(row); ended > 0 {
			share *= float64(atRisk-ended) / float64(atRisk)
			varLog += float64(ended) / float64(atRisk) / float64(atRisk-ended)
			atRisk -= ended
		}
	}
	return share, varLog
}

// Answer returns the answers to the questions. Those about sizes below the
// threshold come from the sample itself, without an interval. An answer that
// overflows, or that lies hidden within a bin, is left out.
func (t Tail) Answer(sample framework.Sample, questions framework.Questions, level float64) (quantiles []framework.Quantile, probabilities []framework.TailProbability) {
	z := framework.CriticalValue(level)
	binned := sample.Forms().Has(framework.Binned)
	observed := func(x float64) float64 {
		share, _ := Survival(sample, x)
		if binned {
			share = t.shareOfBinsAbove(sample, x)
		}
		return t.Unseen + (1-t.Unseen)*share
	}
	for _, p := range questions.Exceedance {
		q := framework.Quantile{Exceedance: p}
		switch {
		case p < t.Share:
			q.Size, q.Lower, q.Upper = t.withInterval(z, func(t Tail) float64 { return t.quantile(p) })
			q.Size, q.Lower, q.Upper = t.onLattice(q.Size), t.onLattice(q.Lower), t.onLattice(q.Upper)
		case binned:
			continue
		default:
			row, _ := slices.BinarySearchFunc(sample.Values, p, func(x, p float64) int { return int(math.Copysign(1, p-observed(x))) })
			q.Size = min(sample.Values[min(row, len(sample.Values)-1)], t.Threshold)
		}
		if finite(q.Size) {
			quantiles = append(quantiles, q)
		}
	}
	for _, x := range questions.Above {
		p := framework.TailProbability{Size: x}
		if x >= t.Threshold {
			p.Probability, p.Lower, p.Upper = t.withInterval(z, func(t Tail) float64 { return t.probability(x) })
			p.Upper = min(p.Upper, 1)
		} else {
			p.Probability = observed(x)
		}
		if finite(p.Probability) {
			probabilities = append(probabilities, p)
		}
	}
	return quantiles, probabilities
}

// shareOfBinsAbove returns P(X > x), or NaN where x divides a bin.
func (t Tail) shareOfBinsAbove(sample framework.Sample, x float64) float64 {
	if t.Step > 0 {
		x = t.Threshold + t.Step*(math.Floor((x-t.Threshold)/t.Step)+1)
	}
	rounding := 1e-12 * math.Abs(x)
	below, _ := slices.BinarySearch(sample.Values, x-rounding)
	if below == 0 {
		return 1
	}
	if sample.Incomplete.Upper[below-1] > x+rounding {
		return math.NaN()
	}
	share, _ := Survival(sample, sample.Values[below-1])
	return share
}

func (t Tail) quantile(p float64) float64 {
	y := math.Log(t.Share / p)
	if t.Xi != 0 {
		y = math.Expm1(t.Xi*y) / t.Xi
	}
	return t.Threshold + t.Scale*y
}

// onLattice turns a quantile of the continuous law into that of the discrete one. It keeps 0, which means none.
func (t Tail) onLattice(x float64) float64 {
	if t.Step == 0 || x == 0 {
		return x
	}
	return max(0, t.Threshold+t.Step*(math.Ceil((x-t.Threshold)/t.Step)-1))
}

func (t Tail) probability(x float64) float64 {
	y := x - t.Threshold
	if t.Step > 0 {
		y = t.Step * (math.Floor(y/t.Step) + 1)
	}
	y /= t.Scale
	if t.Xi != 0 {
		y = math.Log1p(max(-1, t.Xi*y)) / t.Xi
	}
	return t.Share * math.Exp(-y)
}

// withInterval applies the delta method to the logarithm of a positive quantity.
func (t Tail) withInterval(z float64, of func(Tail) float64) (value, lower, upper float64) {
	const step = 1e-6
	value = of(t)
	slope := func(xi, scale, share float64) float64 {
		moved := t
		moved.Xi, moved.Scale, moved.Share = t.Xi+xi, t.Scale*math.Exp(scale), t.Share*math.Exp(share+xi*t.LogShareByXi)
		return math.Log(of(moved)/value) / step
	}
	a, b, c := slope(step, 0, 0), slope(0, step, 0), slope(0, 0, step)
	factor := math.Exp(z * math.Sqrt(a*a*t.VarXi+2*a*b*t.Covariance+b*b*t.VarLogScale+c*c*t.VarLogShare))
	if t.VarXi == 0 || !finite(value*factor) {
		return value, 0, 0
	}
	return value, value / factor, value * factor
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
