package mittagleffler

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// At β = ½ the law is that of √2·|Z| for a standard normal Z.
func TestHalfNormal(t *testing.T) {
	law := Law{Beta: 0.5}
	for _, x := range []float64{1e-6, 0.01, 0.5, 2, 6} {
		want := math.Erf(x / 2)
		if got := law.CDF(x); math.Abs(got/want-1) > 1e-6 {
			t.Errorf("CDF(%g) = %g, want %g", x, got, want)
		}
		if got := law.Quantile(want); math.Abs(got/x-1) > 1e-5 {
			t.Errorf("Quantile(%g) = %g, want %g", want, got, x)
		}
	}
}

func TestMoments(t *testing.T) {
	for _, beta := range []float64{0.1, 0.3, 0.7, 0.9} {
		law := Law{Beta: beta}
		for j := 1.0; j <= 2; j++ {
			density := func(x float64) float64 { return j * math.Pow(x, j-1) * (1 - law.CDF(x)) }
			got := quad.Fixed(density, 0, 2, 60, nil, 0) + quad.Fixed(density, 2, 25, 40, nil, 0)
			if want := math.Gamma(j+1) / math.Gamma(1+j*beta); math.Abs(got/want-1) > 1e-4 {
				t.Errorf("β = %g: moment %g is %g, want %g", beta, j, got, want)
			}
		}
	}
}
