package shapes

import (
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

var betas = []float64{0.3, 0.7, 1, 2, 4}

func TestDrawsFollowTheirLaw(t *testing.T) {
	for number := int64(1); number <= 120; number++ {
		s := &Shapes{Beta: betas[number%5], Law: number, Chain: number > 90}
		l, req := s.pick(nil), framework.DrawRequest{N: 20_000, Rand: lawtest.Rand(number)}
		if s.Chain {
			req.N = int64(min(1e15, 1e4*l.Quantile(1e-4))) // so long that the horizon cuts off next to nothing
		}
		sample, survival := lawtest.Draw(t, s, req), l.Survival()
		if err := lawtest.Fit(sample, survival); err != nil {
			t.Errorf("law %d, %+v: %v", number, l, err)
		}
		size, err := s.Quantile(req.N, 0.01)
		if err != nil || survival(size) > 0.01 || survival(size*(1-1e-9)) <= 0.01 {
			t.Errorf("law %d, %+v: %g is not the size exceeded with probability 0.01: %v", number, l, size, err)
		}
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
