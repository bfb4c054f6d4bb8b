package powerlaw

import "math"

// law is a power law from xmin on: P(X = x) ∝ x^−(β+1) on the whole numbers, or
// else Pareto's.
type law struct {
	beta, xmin  float64
	discrete    bool
	mass        float64 // of hurwitz(beta, xmin), when discrete
	information float64 // Fisher's, of one observation: the variance of ln X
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
		sums := hurwitz(l.beta, xmin)
		mean := sums.log / sums.mass
		l.mass, l.information = sums.mass, sums.logSquared/sums.mass-mean*mean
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
	p := math.Exp(-l.beta * logRatio(x, l.xmin))
	if l.discrete {
		p *= hurwitz(l.beta, x).mass / l.mass
	}
	return p
}

// logRatio returns ln(x/y) for x ≥ y > 0, accurately also where they nearly
// agree and where their ratio overflows.
func logRatio(x, y float64) float64 {
	if excess := (x - y) / y; excess <= math.MaxFloat64 {
		return math.Log1p(excess)
	}
	return math.Log(x) - math.Log(y)
}
