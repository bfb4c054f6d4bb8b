package pooled

import "math"

// Both asymptotic series below are good to about 10⁻⁶ from this argument on.
const seriesFrom = 6

// logGammaRatio returns ln(Γ(x+β)/Γ(x)) and its derivatives in β and x. Unlike
// a difference of two math.Lgamma, it keeps its digits for large x.
func logGammaRatio(x, beta float64) (value, byBeta, byX float64) {
	product := 1.0
	for ; x < seriesFrom; x++ {
		product *= x / (x + beta)
		byBeta -= 1 / (x + beta)
		byX += 1/x - 1/(x+beta)
	}
	a, b := 1/x, 1/(x+beta)
	logRatio, logSum := math.Log1p(beta*a), math.Log(x+beta)
	value = (x-0.5)*logRatio + beta*(logSum-1) + (b-a)/12 - (b*b*b-a*a*a)/360
	if product != 1 {
		value += math.Log(product)
	}
	return value, byBeta + logSum - b/2 - b*b/12, byX + logRatio - (b-a)/2 - (b*b-a*a)/12
}

// logHurwitz returns ln(β·ζ(β+1, q)) and its derivative in β, by the
// Euler-Maclaurin formula. Terms are scaled by q^β so that none underflows.
func logHurwitz(q, beta float64) (value, byBeta float64) {
	var sum, slope float64
	x, gap, scale := q, 0.0, 1.0
	for x < seriesFrom+2*beta && scale > 1e-17 {
		sum += beta / x * scale
		slope += (1 - beta*gap) / x * scale
		x++
		gap = math.Log(x / q)
		scale = math.Exp(-beta * gap)
	}
	second := beta * (beta + 1) / (12 * x * x)
	fourth := second * (beta + 2) * (beta + 3) / (60 * x * x)
	rest := 1 + beta/(2*x) + second - fourth
	restSlope := 1/(2*x) + (second-fourth)*(1/beta+1/(beta+1)) - fourth*(1/(beta+2)+1/(beta+3))
	sum += scale * rest
	slope += scale * (restSlope - gap*rest)
	logQ := math.Log(q)
	return math.Log(sum) - beta*logQ, slope/sum - logQ
}
