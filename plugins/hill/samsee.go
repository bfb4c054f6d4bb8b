package hill

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// samsee chooses the k with the least smooth estimate of Hill's mean squared
// error, after Schneider, Krajina and Krivobokova (2021), as R's mev does.
func samsee(r *ranked.Sample) (choice, *refusal) {
	const who, firstK = "the rule samsee", 7
	if refused := tooFew(who, r.N, firstK+4); refused != nil {
		return choice{}, refused
	}
	if refused := tooMany(who, r.N, "give k or fraction"); refused != nil {
		return choice{}, refused
	}
	hill, ad := samseeDeviations(r)
	roughness := func(k int) float64 {
		return math.Abs(ad[k+1]-ad[k]) + math.Abs(ad[k-1]-ad[k]) + (math.Abs(ad[k+2]-ad[k])+math.Abs(ad[k-2]-ad[k]))/2
	}
	// mev takes the K just before the smoothest.
	top := argmin(firstK, len(ad)-3, roughness) - 1

	at := r.At(int64(top) + 1)
	m1, m2, _ := at.Moments()
	jackknife := 2*deVries(m1, m2) - m1
	upper := make([]float64, top+2) // sums of H(k…top)
	for k := top; k >= 1; k-- {
		upper[k] = upper[k+1] + hill[k]
	}
	return choice{k: float64(argmin(2, top-1, func(k int) float64 {
		bias := upper[k]/float64(top-k+1) - upper[1]/float64(top)
		return jackknife*jackknife/float64(k) + 4*bias*bias
	}))}, nil
}

// deVries returns the estimator V = M₂/(2M₁), which tends to 0 with M₁.
func deVries(m1, m2 float64) float64 {
	if m1 == 0 {
		return 0
	}
	return m2 / (2 * m1)
}

// samseeDeviations returns H(K) and AD(K) for K ≤ n − 2, by K. AD(K) is the mean
// over k ≤ K of (V(k) − H(k) + b(k, K))², where b(k, K) is the mean of H(k…K) less that of H(1…K).
func samseeDeviations(r *ranked.Sample) (hill, ad []float64) {
	hill, ad = make([]float64, r.N-1), make([]float64, r.N-1)
	// A constant taken from every H leaves b as it is, and the sums small.
	middle := r.At(r.N/8 + 2)
	centre, _, _ := middle.Moments()
	means, c := newRatioSums(float64(r.N)), r.Top()
	var sumH, sumD, sumDD float64
	for k := 1; k < len(ad); k++ {
		c.Next()
		m1, m2, _ := c.Moments()
		h, d := m1-centre, deVries(m1, m2)-m1
		sumH, sumD, sumDD = sumH+h, sumD+d, sumDD+d*d
		sumMean, sumMeanMean, sumDMean := means.advance(1, h, h, d)
		overall := sumH / float64(k)
		hill[k] = m1
		ad[k] = (sumDD+2*sumDMean+sumMeanMean-2*overall*(sumD+sumMean))/float64(k) + overall*overall
	}
	return hill, ad
}

// argmin calls f for each i from first to last, and returns the first i with the least value. It passes over NaN.
func argmin(first, last int, f func(i int) float64) int {
	best, least := first, math.Inf(1)
	for i := first; i <= last; i++ {
		if value := f(i); value < least {
			best, least = i, value
		}
	}
	return best
}
