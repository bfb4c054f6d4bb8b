package pooled

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

var testBetas = []float64{0.05, 0.8, 2, 9}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %.2g", what, got, want, tolerance)
	}
}

func slope(f func(float64) float64, x float64) float64 {
	const h = 1e-5
	return (f(x+h) - f(x-h)) / (2 * h)
}

func TestLogGammaRatio(t *testing.T) {
	direct := func(x, beta float64) float64 {
		above, _ := math.Lgamma(x + beta)
		below, _ := math.Lgamma(x)
		return above - below
	}
	for _, beta := range testBetas {
		for _, x := range []float64{0.1, 1, 5.9, 6, 40, 1000} {
			value, byBeta, byX := logGammaRatio(x, beta)
			near(t, "the value", value, direct(x, beta), 2e-7)
			near(t, "the derivative in β", byBeta, mathext.Digamma(x+beta), 1e-5)
			near(t, "the derivative in x", byX, mathext.Digamma(x+beta)-mathext.Digamma(x), 1e-5)
		}
		value, _, _ := logGammaRatio(1e300, beta)
		near(t, "the value at 1e300", value, beta*math.Log(1e300), 1e-9)
	}
}

func TestLogHurwitz(t *testing.T) {
	for _, beta := range testBetas {
		for _, q := range []float64{0.6, 1, 2, 7, 30, 1e5} {
			direct := func(beta float64) float64 { return math.Log(beta * mathext.Zeta(beta+1, q)) }
			value, byBeta := logHurwitz(q, beta)
			near(t, "the value", value, direct(beta), 1e-6)
			near(t, "the derivative", byBeta, slope(direct, beta), 1e-5)
		}
	}
}
