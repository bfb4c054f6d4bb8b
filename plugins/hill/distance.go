package hill

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// leastDistance chooses the k whose fitted quantiles stay nearest to the largest 15%
// of the data, after Danielsson, Ergun, de Haan and de Vries, as R's tea does with method "ks".
func leastDistance(r *ranked.Sample) (choice, *refusal) {
	const who = "the rule distance"
	top := min(int64(0.15*float64(r.Total)), r.N)
	if refused := tooFew(who, r.Total, 20); refused != nil {
		return choice{}, refused
	}
	if refused := tooMany(who, top, "give k or fraction"); refused != nil {
		return choice{}, refused
	}
	x, hill := make([]float64, top+1), make([]float64, top) // by rank and by k
	c := r.Top()
	x[1] = c.Value()
	for k := 1; k < len(hill); k++ {
		c.Next()
		x[k+1] = c.Value()
		hill[k], _, _ = c.Moments()
	}
	least := math.Inf(1)
	distance := func(k int) float64 {
		fit := quantileFit{x: x, k: k, xi: hill[k], enough: least}
		d := fit.distance()
		least = min(least, d)
		return d
	}
	// A coarse pass first finds a near fit, against which most k fail at once.
	for k := 1; k < len(hill); k += k/16 + 1 {
		distance(k)
	}
	return choice{k: float64(argmin(1, len(hill)-1, distance))}, nil
}

// quantileFit compares Xⱼ₊₁ with the fitted Xₖ·(k/j)^ξ.
type quantileFit struct {
	x      []float64
	k      int
	xi     float64
	enough float64 // a distance above this need not be exact
	found  float64
}

// distance returns the largest difference over j.
func (f *quantileFit) distance() float64 {
	last := len(f.x) - 2
	if atFirst := f.visit(1); f.found <= f.enough {
		f.search(1, last, atFirst, f.visit(last))
	}
	return f.found
}

func (f *quantileFit) visit(j int) (fitted float64) {
	fitted = f.x[f.k] * math.Exp(f.xi*math.Log(float64(f.k)/float64(j)))
	f.found = max(f.found, math.Abs(f.x[j+1]-fitted))
	return fitted
}

// search looks between two visited j. Data and fit both fall with j, so their
// values at the ends bound every difference between them.
func (f *quantileFit) search(low, high int, atLow, atHigh float64) {
	if high-low < 2 || f.found > f.enough || max(f.x[low+1]-atHigh, atLow-f.x[high+1]) <= f.found {
		return
	}
	middle := max(low+1, int(math.Sqrt(float64(low)*float64(high))))
	atMiddle := f.visit(middle)
	f.search(low, middle, atLow, atMiddle)
	f.search(middle, high, atMiddle, atHigh)
}
