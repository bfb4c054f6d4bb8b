package exponential

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func TestCurveIsTheEstimateAtEachK(t *testing.T) {
	r := framework.NewStream("curve").Rand(1)
	values := make([]float64, 20_000)
	for i := range values {
		values[i] = math.Floor(math.Exp(r.ExpFloat64() / 0.6))
	}
	sample := framework.Tabulate(values)
	for window, firstK := range map[string]float64{"m=0": 1, "m=2": 3, "l=2.5": 1} {
		got := estimate(t, window, sample)
		line, chosen := got.Diagnostics[0].Series[0], got.Diagnostics[0].Series[1]
		if len(line.X) < 7 || line.X[0] != firstK || chosen.Y[0] != got.Beta || chosen.X[0] != got.Extras[0].Value {
			t.Errorf("%s: curve at %v, chosen %+v", window, line.X, chosen)
		}
		for i, k := range line.X {
			want := estimate(t, window+";k="+framework.Number(k).Text, sample)
			if line.Y[i] != want.Beta || line.Lower[i] != want.Lower || line.Upper[i] != want.Upper {
				t.Errorf("%s: the curve has %g at k = %g, the estimate is %g", window, line.Y[i], k, want.Beta)
			}
		}
	}
}
