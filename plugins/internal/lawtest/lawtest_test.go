package lawtest

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func TestFitRefusesWrongDraws(t *testing.T) {
	for name, c := range map[string]struct {
		distort func(x float64) float64
		fits    bool
	}{
		"exact":                 {func(x float64) float64 { return x }, true},
		"index off by 3%":       {func(x float64) float64 { return math.Pow(x, 1.03) }, false},
		"top thousandth capped": {func(x float64) float64 { return min(x, 1e6) }, false},
	} {
		r, values := Rand(1), make([]float64, 200_000)
		for i := range values {
			values[i] = math.Floor(c.distort(math.Pow(1-r.Float64(), -2)))
		}
		err := Fit(framework.Tabulate(values), func(x float64) float64 { return 1 / math.Sqrt(x+1) })
		if (err == nil) != c.fits {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
