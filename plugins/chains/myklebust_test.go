package chains

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// The return time exceeds a whole t ≥ 1 exactly when the jump does.
func TestMyklebustLaw(t *testing.T) {
	pareto, lomax := lawtest.Configure(t, &Myklebust{}, "beta=0.5"), lawtest.Configure(t, &Myklebust{}, "beta=0.5;law=lomax")
	for time, want := range map[float64][2]float64{0: {1, 1}, 1: {1, math.Sqrt(0.5)}, 3.5: {1 / math.Sqrt(3), 0.5}, 1e100: {1e-50, 1e-50}} {
		if p, l := pareto.Survival(time), lomax.Survival(time); !near(p, want[0], 1e-13) || !near(l, want[1], 1e-13) {
			t.Errorf("P(S > %g) is %g and %g, want %v", time, p, l, want)
		}
	}
}
