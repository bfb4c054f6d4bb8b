package draw

import (
	"math"
	"reflect"
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func TestClosedFormGivesTheSamplesOfTheSearch(t *testing.T) {
	for _, beta := range []float64{0.05, 0.5, 2, 10, 100} {
		for _, digits := range []int{4, 8, 11, 12, 13} {
			quick := FlooredPareto(beta, math.Pow10(digits))
			plain := NewLaw(quick.least, quick.survival)
			for seed, n := range []int64{70, 100, 300, 300, 1000, 5000, 5000} {
				got, want := mustTable(t, quick, lawtest.Rand(int64(seed)), n), mustTable(t, plain, lawtest.Rand(int64(seed)), n)
				if !reflect.DeepEqual(got, want) {
					t.Errorf("β = %g, %d digits, n = %d: the samples differ", beta, digits, n)
				}
			}
		}
	}
}
