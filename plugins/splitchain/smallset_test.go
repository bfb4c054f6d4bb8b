package splitchain

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestCriterionAgainstItsDefinition(t *testing.T) {
	k := source(t, "sigma=3").kernel()
	path := k.walk(20_000, seeded(0))
	set := smallSet{center: median(path), density: k.around(median(path))}
	step := distuv.Normal{Sigma: 3}
	epsilons, expected := set.criterion(path)
	chosen, best := set.bestEpsilon(path), 0.0
	for i, epsilon := range epsilons {
		var want float64
		for j, x := range path[1:] {
			if math.Abs(x-set.center) <= epsilon && math.Abs(path[j]-set.center) <= epsilon {
				want += step.Prob(2*epsilon) / step.Prob(x-path[j])
			}
		}
		if math.Abs(expected[i]-want) > 1e-9*want {
			t.Fatalf("ε = %g: %g regenerations expected, want %g", epsilon, expected[i], want)
		}
		best = max(best, want)
	}
	if set.epsilon = chosen; best < 10 || math.Abs(set.expected(path)-best) > 1e-9*best {
		t.Errorf("the chosen ε gives %g, the best %g", set.expected(path), best)
	}
}
