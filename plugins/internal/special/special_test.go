package special

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.16g, want %.16g ± %.2g", what, got, want, tolerance)
	}
}

func TestLogGammaRatio(t *testing.T) {
	for _, x := range []float64{0.1, 1, 29.5, 30, 1e3, 1e12, 1e300} { // Γ(x+3)/Γ(x) = x(x+1)(x+2)
		near(t, fmt.Sprint("the value at ", x), LogGammaRatio(x, 3), math.Log(x)+math.Log(x+1)+math.Log(x+2), 1e-12)
	}
	near(t, "Γ(1)/Γ(½)", LogGammaRatio(0.5, 0.5), -math.Log(math.Pi)/2, 1e-15)
}

func TestIntegrate(t *testing.T) {
	near(t, "the normal integral", Integrate(func(x float64) float64 { return math.Exp(-x * x) }, -30, 30), math.SqrtPi, 1e-10)
	near(t, "a kink", Integrate(func(x float64) float64 { return math.Abs(x - 0.3) }, 0, 1), 0.29, 1e-9)
}

func TestHurwitzMatchesGonum(t *testing.T) {
	for _, beta := range []float64{0.01, 0.3, 1, 2.5, 12, 30} {
		for _, q := range []float64{0.3, 1, 2, 7, 11, 40, 1e3, 230000} {
			near(t, fmt.Sprintf("the ratio at β = %g, q = %g", beta, q), Hurwitz(beta, q).Mass/math.Pow(q, beta)/mathext.Zeta(beta+1, q), 1, 1e-12)
		}
	}
}

// The series are summed to 10^5, and the midpoint rule's integral gives the rest.
func TestHurwitzAtTwo(t *testing.T) {
	const edge = 1e5 + 0.5
	log := math.Log(edge)
	first, second := (log+1)/edge, (log*log+2*log+2)/edge
	for x := 1e5; x > 1; x-- {
		log = math.Log(x)
		first, second = first+log/(x*x), second+log*log/(x*x)
	}
	sums := Hurwitz(1, 1)
	near(t, "ζ(2)", sums.Mass, math.Pi*math.Pi/6, 1e-14)
	near(t, "−ζ′(2)", sums.Log, first, 1e-13)
	near(t, "ζ″(2)", sums.LogSquared, second, 1e-13)
}

// Here ζ itself underflows, and the series can be summed to its end.
func TestHurwitzOfSteepLawsMatchesItsSeries(t *testing.T) {
	for _, c := range [][2]float64{{60, 1}, {25, 30}, {3950, 1000}, {985, 1000}, {995, 1000}, {100, 1000}, {1e13, 1e15}, {4e18, 1e17}} {
		beta, q := c[0], c[1]
		var want ZetaSums
		for j := 20000.0; j >= 0; j-- {
			log := math.Log1p(j / q)
			term := math.Exp(-(beta+1)*log) / q
			want = ZetaSums{want.Mass + term, want.Log + term*log, want.LogSquared + term*log*log}
		}
		got := Hurwitz(beta, q)
		for _, ratio := range []float64{got.Mass / want.Mass, got.Log / want.Log, got.LogSquared / want.LogSquared} {
			near(t, fmt.Sprintf("a ratio at β = %g, q = %g", beta, q), ratio, 1, 1e-12)
		}
	}
}
