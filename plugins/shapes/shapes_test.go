package shapes

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

var betas = []float64{0.3, 0.7, 1, 2, 4}

func TestDrawsFollowTheirLaw(t *testing.T) {
	for number := int64(1); number <= 60; number++ {
		s := &Shapes{Beta: betas[number%5], Law: number, Chain: number > 45}
		l, req := s.pick(nil), framework.DrawRequest{N: 20_000, Rand: lawtest.Rand(number)}
		if s.Chain {
			req.N = int64(min(1e15, 1e4*l.quantile(1e-4))) // so long that the horizon cuts off next to nothing
		}
		sample, survival := lawtest.Draw(t, s, req), l.survival()
		if err := lawtest.Fit(sample, func(x float64) float64 { return survival(x / float64(l.period)) }); err != nil {
			t.Errorf("law %d, %+v: %v", number, l, err)
		}
		size, err := s.Quantile(req.N, 0.01)
		periods := size / float64(l.period)
		if err != nil || survival(periods) > 0.01 || survival(periods*(1-1e-9)) <= 0.01 {
			t.Errorf("law %d, %+v: %g is not the size exceeded with probability 0.01: %v", number, l, size, err)
		}
	}
}

// localRatio is the law's apparent β at a level, over its true β.
func localRatio(l *law, level float64) float64 {
	return 1 / math.Log(l.size(level+0.5)/l.size(level-0.5)) / l.beta
}

func TestEveryLawHasTheGivenIndexAndMostShowItEarly(t *testing.T) {
	var early []float64
	for number := range int64(2000) {
		l := (&Shapes{Beta: betas[1+number%4]}).pick(lawtest.Rand(number))
		if ratio := localRatio(l, 300); math.Abs(ratio-1) > 0.006 { // a factor (ln x)^1.5 leaves 1.5/300
			t.Fatalf("%+v: far out, the index is %g times beta", l, ratio)
		}
		for _, level := range []float64{0.01, 1, 3, 20} {
			if p := l.unrounded(l.size(level)); l.bulk.share == 0 && math.Abs(math.Log(p)+level) > 1e-8 {
				t.Fatalf("%+v: the size at level %g is exceeded with probability %g", l, level, p)
			}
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

func TestQuantilesNeedANumberedLaw(t *testing.T) {
	if _, err := (&Shapes{Beta: 1}).Quantile(100, 0.01); err == nil {
		t.Error("a quantile was given for laws that differ by replicate")
	}
}

func BenchmarkDraw(b *testing.B) {
	for name, n := range map[string]int64{"n=100": 100, "n=1e3": 1e3, "n=1e5": 1e5} {
		for _, round := range []string{"none", "up", "poisson"} {
			b.Run(name+"/"+round, func(b *testing.B) {
				s, req := &Shapes{Beta: 1.5, Round: round}, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)}
				for b.Loop() {
					lawtest.Draw(b, s, req)
				}
			})
		}
	}
}
