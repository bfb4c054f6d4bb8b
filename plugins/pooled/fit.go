package pooled

import (
	"math"
	"slices"
)

const (
	maxIterations = 40
	closeEnough   = 0.01 // the gain in log-likelihood at which one more step is the last
	vaguest       = 4    // a variance of ln β at which the law says nothing of β
)

// point is a value of a law's parameters.
type point struct{ logBeta, bend float64 }

// fit is one law fitted to one tail, with the bend integrated out by Laplace's method.
type fit struct {
	point
	variance float64 // of logBeta
	misfit   float64 // half the deviance
	bendCost float64 // what the bend's freedom takes from the log evidence
}

// local is the gradient of the log posterior and its curvature.
type local struct {
	byLogBeta, byBend      float64
	betaBeta, mixed, bends float64
}

// fitLaw maximises the posterior by scoring, from guess. work has a place for each threshold.
func fitLaw(law tailLaw, bins []bin, guess point, work []hazard) (f fit, ok bool) {
	if bins[0].passed == 0 || !slices.ContainsFunc(bins, func(b bin) bool { return b.ended > 0 }) {
		return fit{}, false // the likelihood rises toward β = ∞ or β = 0
	}
	at, step := guess, point{logBeta: 1}
	for iteration := range maxIterations {
		law(math.Exp(at.logBeta), at.bend, work)
		l := expand(bins, work, at.bend)
		determinant := l.betaBeta*l.bends - l.mixed*l.mixed
		if !(determinant > 0) { // outside the law's domain: go half way back
			step = point{step.logBeta / 2, step.bend / 2}
			at = point{at.logBeta - step.logBeta, at.bend - step.bend}
			continue
		}
		step = point{
			(l.bends*l.byLogBeta - l.mixed*l.byBend) / determinant,
			(l.betaBeta*l.byBend - l.mixed*l.byLogBeta) / determinant,
		}
		if gain := (step.logBeta*l.byLogBeta + step.bend*l.byBend) / 2; gain < closeEnough {
			f.point = point{at.logBeta + step.logBeta, at.bend + step.bend}
			f.variance = l.bends / determinant
			f.misfit = halfDeviance(bins, work) - gain + (at.bend*at.bend-f.bend*f.bend)/2
			f.bendCost = (f.bend*f.bend + math.Log(determinant/l.betaBeta)) / 2
			return f, 0 < f.variance && f.variance < vaguest && f.misfit+f.bendCost < math.Inf(1)
		}
		damping := 1 / max(1, math.Abs(step.logBeta), math.Abs(step.bend))
		if iteration >= maxIterations/4 {
			damping /= 2
		}
		step = point{damping * step.logBeta, damping * step.bend}
		at = point{at.logBeta + step.logBeta, at.bend + step.bend}
	}
	return fit{}, false
}

// expand sums the bins' binomial terms and the bend's prior. The curvature is
// the mean of the expected and the observed one, which is steadier than either.
func expand(bins []bin, hazards []hazard, bend float64) local {
	l := local{byBend: -bend, bends: 1}
	for j, b := range bins {
		from, to := hazards[j], hazards[j+1]
		byLogBeta, byBend := to.byLogBeta-from.byLogBeta, to.byBend-from.byBend
		odds := oddsOfPassing(to.value - from.value)
		score := b.ended*odds - b.passed
		weight := odds * (b.ended + b.passed + b.ended*(1+odds)) / 2
		l.byLogBeta += score * byLogBeta
		l.byBend += score * byBend
		l.betaBeta += weight * byLogBeta * byLogBeta
		l.mixed += weight * byLogBeta * byBend
		l.bends += weight * byBend * byBend
	}
	return l
}

// halfDeviance is how far the log-likelihood falls short of that of a free probability for each bin.
func halfDeviance(bins []bin, hazards []hazard) (sum float64) {
	for j, b := range bins {
		rise := hazards[j+1].value - hazards[j].value
		sum += b.saturated + b.passed*rise
		if b.ended > 0 {
			sum += b.ended * math.Log(1+oddsOfPassing(rise))
		}
	}
	return sum
}

// oddsOfPassing returns the odds of passing a bin across which the hazard rises by so much.
func oddsOfPassing(rise float64) float64 {
	if rise > 0.01 {
		return 1 / (math.Exp(rise) - 1) // twice as fast as Expm1
	}
	return 1 / math.Expm1(rise)
}
