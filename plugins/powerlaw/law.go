package powerlaw

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/special"
)

// law is a power law from xmin on: P(X = x) ∝ x^−(β+1) on the whole numbers, or
// else Pareto's.
type law struct {
	beta, xmin  float64
	discrete    bool
	mass        float64 // of special.Hurwitz(beta, xmin), when discrete
	information float64 // Fisher's, of one observation: in a complete sample the variance of ln X
	beyond      float64 // the share of the unbounded law that a ceiling hides
}

// fitLaw maximises the likelihood of observations whose mean of ln(x/xmin) is meanLog > 0.
func fitLaw(xmin, meanLog float64, discrete bool) law {
	if !discrete {
		return law{beta: 1 / meanLog, xmin: xmin, information: meanLog * meanLog}
	}
	// At the maximum the law's mean of ln(x/xmin) is the sample's. Its logarithm is
	// nearly linear in ln β, which suits Newton's method. The start is Pareto's
	// estimate from xmin − ½.
	l := law{beta: 1 / (meanLog - math.Log1p(-0.5/xmin)), xmin: xmin, discrete: true}
	for range 100 { // it takes under 20
		sums := special.Hurwitz(l.beta, xmin)
		mean := sums.Log / sums.Mass
		l.mass, l.information = sums.Mass, sums.LogSquared/sums.Mass-mean*mean
		step := math.Log(mean/meanLog) * mean / (l.beta * l.information)
		if math.Abs(step) < 1e-12 {
			break
		}
		l.beta *= math.Exp(max(-0.5, min(step, 0.5))) // a long step could land where the mean underflows
	}
	return l
}

// atLeast returns P(X ≥ x) for x ≥ xmin.
func (l law) atLeast(x float64) float64 {
	if math.IsInf(x, 1) {
		return 0
	}
	p := math.Exp(-l.beta * logRatio(x, l.xmin))
	if l.discrete {
		p *= special.Hurwitz(l.beta, x).Mass / l.mass
	}
	return max(0, p-l.beyond) / (1 - l.beyond)
}

// logAtLeast is ln P(X ≥ x) without a ceiling. It does not underflow.
func (l law) logAtLeast(x float64) float64 {
	log := -l.beta * logRatio(x, l.xmin)
	if l.discrete && !math.IsInf(x, 1) {
		log += math.Log(special.Hurwitz(l.beta, x).Mass / l.mass)
	}
	return log
}

// logProbability is the logarithm of the probability of x, or else of the density, without a ceiling.
func (l law) logProbability(x float64) float64 {
	atXmin := l.beta
	if l.discrete {
		atXmin = 1 / l.mass
	}
	return math.Log(atXmin) - math.Log(l.xmin) - (l.beta+1)*logRatio(x, l.xmin)
}

// logRatio returns ln(x/y) for x ≥ y > 0, accurately also where they nearly
// agree and where their ratio overflows.
func logRatio(x, y float64) float64 {
	if excess := (x - y) / y; excess <= math.MaxFloat64 {
		return math.Log1p(excess)
	}
	return math.Log(x) - math.Log(y)
}
