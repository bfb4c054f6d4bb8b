package chains

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// naiveBranching returns P(return time > t) for each t up to last, from the
// first-return decomposition u(t) = Σ P(S = i)·u(t−i).
func naiveBranching(beta float64, last int) []float64 {
	u, first, survival := []float64{1}, []float64{0}, []float64{1}
	for t := 1; t <= last; t++ {
		u = append(u, u[t-1]*math.Exp((beta-1)/float64(t)))
		p := u[t]
		for i := 1; i < t; i++ {
			p -= first[i] * u[t-i]
		}
		first, survival = append(first, p), append(survival, survival[t-1]-p)
	}
	return survival
}

func TestBranchingLawMatchesRenewalEquation(t *testing.T) {
	for _, beta := range []float64{1e-6, 0.5, 0.9} {
		chain := lawtest.Configure(t, &Branching{}, fmt.Sprint("beta=", beta))
		for time, want := range naiveBranching(beta, 10_000) {
			if got := chain.Survival(float64(time)); !near(got, want, 1e-8) {
				t.Fatalf("β = %g: P(S > %d) is %.14g, want %.14g", beta, time, got, want)
			}
		}
	}
}

// u(t) ~ e^(−(1−β)γ)·t^(β−1), so by Karamata's theorem P(S > t) ~ e^((1−β)γ)·sin(πβ)/π·t^−β.
func TestBranchingTailConstant(t *testing.T) {
	for _, beta := range []float64{0.1, 0.5, 0.8} {
		time := math.Pow(1e14, 1/beta)
		want := math.Exp((1-beta)*0.5772156649015329) * math.Sin(math.Pi*beta) / math.Pi * 1e-14
		if got := lawtest.Configure(t, &Branching{}, fmt.Sprint("beta=", beta)).Survival(time); !near(got, want, 1e-9) {
			t.Errorf("β = %g: got %.12g, want %.12g", beta, got, want)
		}
	}
}
