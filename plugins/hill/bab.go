package hill

import (
	"math"

	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// babRatio is the ratio of the k with the steadiest trimmed estimates to Hill's best k, for ρ = −1.
const babRatio = 2.624210487801637

// bab chooses k from the variance of the lower-trimmed Hill estimators, after
// Bladt, Albrecher and Beirlant (2020), as R's mev does.
func bab(r *ranked.Sample) (choice, *refusal) {
	const who = "the rule bab"
	if refused := tooFew(who, r.N, 50); refused != nil {
		return choice{}, refused
	}
	if refused := tooMany(who, r.N, "give k or fraction"); refused != nil {
		return choice{}, refused
	}
	variances := trimmedVariances(r)
	steadiest := argmin(int(0.2*float64(r.N)), len(variances)-1, func(k int) float64 { return variances[k] })
	return choice{k: math.Floor(float64(steadiest) / babRatio)}, nil
}

// trimmedVariances returns, by k < n, the sample variance of T(1, k) … T(k, k).
// T(b, k) is the mean over i ≤ b of ln(Xᵢ/Xₖ₊₁), divided by 1 + 1/(b+1) + … + 1/k.
func trimmedVariances(r *ranked.Sample) []float64 {
	variances := make([]float64, r.N)
	trimmed, c := newRatioSums(1+math.Log(float64(r.N))), r.Top()
	for i := 1; i < len(variances); i++ {
		k, gap := float64(i), c.Next()
		hill, _, _ := c.Moments()
		sum, squares, _ := trimmed.advance(1/k, gap, hill, 0)
		variances[i] = (squares - sum*sum/k) / (k - 1)
	}
	return variances
}
