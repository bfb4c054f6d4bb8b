package powerlaw

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestHurwitzMatchesGonum(t *testing.T) {
	for _, beta := range []float64{0.01, 0.3, 1, 2.5, 12, 30} {
		for _, q := range []float64{1, 2, 7, 11, 40, 1e3, 230000} {
			trial.Near(t, fmt.Sprintf("the ratio at β = %g, q = %g", beta, q), hurwitz(beta, q).mass/math.Pow(q, beta)/mathext.Zeta(beta+1, q), 1, 1e-12)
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
	sums := hurwitz(1, 1)
	trial.Near(t, "ζ(2)", sums.mass, math.Pi*math.Pi/6, 1e-14)
	trial.Near(t, "−ζ′(2)", sums.log, first, 1e-13)
	trial.Near(t, "ζ″(2)", sums.logSquared, second, 1e-13)
}

// Here ζ itself underflows, and the series can be summed to its end.
func TestHurwitzOfSteepLawsMatchesItsSeries(t *testing.T) {
	for _, c := range [][2]float64{{60, 1}, {25, 30}, {3950, 1000}, {985, 1000}, {995, 1000}, {100, 1000}, {1e13, 1e15}, {4e18, 1e17}} {
		beta, q := c[0], c[1]
		var want zetaSums
		for j := 20000.0; j >= 0; j-- {
			log := math.Log1p(j / q)
			term := math.Exp(-(beta+1)*log) / q
			want = zetaSums{want.mass + term, want.log + term*log, want.logSquared + term*log*log}
		}
		got := hurwitz(beta, q)
		for _, ratio := range []float64{got.mass / want.mass, got.log / want.log, got.logSquared / want.logSquared} {
			trial.Near(t, fmt.Sprintf("a ratio at β = %g, q = %g", beta, q), ratio, 1, 1e-12)
		}
	}
}
