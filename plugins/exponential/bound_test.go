package exponential

import (
	"errors"
	"math"
	"testing"
)

func TestBoundOfAnAverage(t *testing.T) {
	// 1 − 2δ(2m+1) = 0.9 at m = 2 gives δ = 0.01.
	least := 16 * math.Log(200)
	if got, err := Bound(least*4, 2, 0.9); err != nil || !near(got, 0.75) {
		t.Errorf("got %g, %v; want 0.75", got, err)
	}
	if _, err := Bound(least*0.999, 2, 0.9); !errors.Is(err, ErrPrecondition) {
		t.Errorf("below the precondition: %v", err)
	}
	if _, err := Bound(1e6, 0, 1); err == nil || errors.Is(err, ErrPrecondition) {
		t.Errorf("level 1: %v", err)
	}
}

// At β = ½ the Mittag-Leffler quantiles are 2·erfinv(p), and Γ(1−β) = √π.
func TestChainBound(t *testing.T) {
	survival := func(x float64) float64 { return 1 / math.Sqrt(x) }
	const n, k, delta = 1e30, 3, 0.025
	r, h := 2*math.Erfinv(delta/4)/math.SqrtPi, 2*math.Erfinv(1-delta/4)/math.SqrtPi
	want := 60 * h / r * math.Sqrt(math.Log(36/delta)*1e-15/h*math.Exp(2))
	if got, err := ChainBound(0.5, survival, n, k, 0.95); err != nil || math.Abs(got/want-1) > 1e-6 {
		t.Errorf("got %g, %v; want %g", got, err, want)
	}
	for n, applies := range map[float64]bool{1e6: false, 1e19: false, 1e20: true} {
		if _, err := ChainBound(0.5, survival, n, k, 0.95); errors.Is(err, ErrPrecondition) == applies {
			t.Errorf("n = %g: %v", n, err)
		}
	}
	if _, err := ChainBound(1.2, survival, n, k, 0.95); err == nil {
		t.Error("a positive recurrent chain got a bound")
	}
}
