package shape

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

var betas = []float64{0.7, 1, 2, 4}

// localRatio is the law's apparent β at a level, over its true β.
func localRatio(l *Law, level float64) float64 {
	return 1 / math.Log(l.size(level+0.5)/l.size(level-0.5)) / l.beta
}

func TestEveryLawHasTheGivenIndexAndMostShowItEarly(t *testing.T) {
	var early []float64
	for number := range int64(2000) {
		l := Independent(lawtest.Rand(number), betas[number%4], "none")
		if ratio := localRatio(l, 300); math.Abs(ratio-1) > 0.006 { // a factor (ln x)^1.5 leaves 1.5/300
			t.Fatalf("%+v: far out, the index is %g times beta", l, ratio)
		}
		for _, level := range []float64{0.01, 1, 3, 20} {
			if p := l.unrounded(l.size(level)); l.bulk.share == 0 && math.Abs(math.Log(p)+level) > 1e-8 {
				t.Fatalf("%+v: the size at level %g is exceeded with probability %g", l, level, p)
			}
		}
		for x, before := l.scale/100, 1.0; x < 100*l.scale; x *= 1.3 {
			p := l.unrounded(x)
			if !(p <= before+1e-12) {
				t.Fatalf("%+v: P(X > x) rises to %g at %g", l, p, x)
			}
			before = p
		}
		early = append(early, localRatio(l, 4))
	}
	slices.Sort(early)
	low, middle, high := early[100], early[1000], early[1900]
	t.Logf("at the top 2%%, apparent over true beta: 5%% %.2f, 25%% %.2f, median %.2f, 75%% %.2f, 95%% %.2f", low, early[500], middle, early[1500], high)
	if low < 0.6 || low > 0.85 || math.Abs(middle-1) > 0.05 || high < 1.15 || high > 1.6 {
		t.Error("the laws are too wild, too tame or one-sided")
	}
}

func TestInversesEndAtTheSmallestLevels(t *testing.T) {
	for _, w := range []warp{slowFactor{Power: 1.3, Offset: 1.7}, slowFactor{Power: -1.3, Offset: 1.7}, wiggle{Amplitude: 0.4, Frequency: 1.7}} {
		for level := 1e-290; level > 0; level /= 3 {
			if got := w.inverse(level); !(math.Abs(got) <= 10*level) {
				t.Errorf("%+v: the inverse of %g is %g", w, level, got)
			}
		}
	}
}
