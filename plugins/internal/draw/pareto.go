package draw

import "math"

// FlooredPareto returns the law of ⌊scale·U^(−1/β)⌋ for a uniform U.
func FlooredPareto(beta, scale float64) *Law {
	law := NewLaw(math.Floor(scale), func(j float64) float64 { return math.Exp(-beta * math.Log((j+1)/scale)) })
	if scale >= 1e4 { // below, ties are common and the table of the head is quicker
		law.pareto = &flooredPareto{beta: beta, inverseBeta: 1 / beta, scale: scale, fewest: int64(min(64/(1-math.Pow(20, -beta)), 1e18))}
	}
	return law
}

// flooredPareto inverts the law in closed form, where that is sure to give the
// value that Law.search would: a seed must keep giving the same sample.
type flooredPareto struct {
	beta, inverseBeta, scale float64
	fewest                   int64 // draws to come, below which all are left to the search
}

// at returns the draw at a level, where n draws remain.
//
// The search has one possible result unless the level is within rounding of an
// edge between values. Far out, where several edges are, its result depends on
// its last slope, which the closed form does not track. So the closed form stops
// at values over 20 times smaller, with 64 draws expected in between: the slopes
// fall into step at nearly every draw, provided that the hazard moves by 10^−6.
func (p *flooredPareto) at(level float64, n int64) (j float64, sure bool) {
	if n < p.fewest || n > 1e6 {
		return 0, false
	}
	x := p.scale * math.Exp(level*p.inverseBeta)
	j = math.Floor(x)
	doubt := x * (2e-15*(level+0.25)*p.inverseBeta + 1e-15)
	rareTies := float64(n)*p.beta < j
	return j, doubt < 0.025 && x-j > doubt && j+1-x > doubt && rareTies
}
