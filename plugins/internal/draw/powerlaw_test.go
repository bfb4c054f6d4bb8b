package draw

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func TestPowerLawSurvivalMatchesHurwitzZeta(t *testing.T) {
	for _, beta := range []float64{0.01, 0.8, 2.5, 30} {
		for _, xmin := range []float64{1, 7, 5000} {
			survival := PowerLawSurvival(beta, xmin)
			for j := xmin - 1; j < 1e7; j = math.Floor(1.3*j) + 1 {
				if got, want := survival(j), mathext.Zeta(beta+1, j+1)/mathext.Zeta(beta+1, xmin); !(math.Abs(got/want-1) < 1e-12) {
					t.Fatalf("β = %g, xmin = %g: P(S > %g) is %g, want %g", beta, xmin, j, got, want)
				}
			}
		}
	}
}

func TestPowerLawAboveXmin(t *testing.T) {
	const beta = 0.95
	for _, xmin := range []float64{7, 230_000} {
		table := mustTable(t, PowerLaw(beta, xmin), seeded(), 200_000)
		err := lawtest.Fit(table, func(x float64) float64 { return mathext.Zeta(beta+1, max(xmin, x+1)) / mathext.Zeta(beta+1, xmin) })
		if err != nil || table.Values[0] < xmin {
			t.Errorf("xmin = %g: the least value is %g (%v)", xmin, table.Values[0], err)
		}
	}
}
