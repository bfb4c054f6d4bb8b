package trial

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// Coverage counts how often intervals hold the truth.
type Coverage struct{ covered, all float64 }

// Add counts one interval.
func (c *Coverage) Add(lower, truth, upper float64) {
	if c.all++; lower <= truth && truth <= upper {
		c.covered++
	}
}

// Within fails the test unless the share that covers lies between two bounds.
func (c Coverage) Within(tb testing.TB, what string, least, most float64) {
	tb.Helper()
	if share := c.covered / c.all; !(least <= share && share <= most) {
		tb.Errorf("%s: %g of %g intervals cover, want a share from %g to %g", what, c.covered, c.all, least, most)
	}
}

// IncompleteLaws returns Pareto's and the Zeta law with the index beta, continuous
// and whole, under each of some ways to observe them such as "cap=25".
func IncompleteLaws(beta float64, ways ...string) (laws []string) {
	for _, way := range ways {
		for _, law := range []string{"pareto:round=none,", "pareto:", "zeta:"} {
			laws = append(laws, fmt.Sprintf("%sbeta=%g,%s", law, beta, way))
		}
	}
	return laws
}

// Covers checks that a method's default interval for β covers at least 90% of
// the time, and that of the size exceeded with probability 10⁻⁴ too if it gives
// one. Only a tenth of the samples may be left without an estimate.
func Covers(t *testing.T, method framework.Estimator, law string, beta float64, n int64) {
	t.Helper()
	const samples, exceedance = 150, 1e-4
	var betas, sizes Coverage
	draw := Draws(t, law, n)
	for seed := range samples {
		e, err := method.Estimate(draw(seed), framework.Options{Rand: Rand(seed), Questions: &framework.Questions{Exceedance: []float64{exceedance}}})
		if err := errors.Join(err, e.Validate()); err != nil {
			t.Fatal(err)
		}
		if e.Status == framework.StatusOK {
			betas.Add(e.Lower, beta, e.Upper)
		}
		if len(e.Quantiles) > 0 && strings.HasPrefix(law, "pareto:round=none") {
			sizes.Add(e.Quantiles[0].Lower, math.Pow(exceedance, -1/beta), e.Quantiles[0].Upper)
		}
	}
	if betas.Within(t, law, 0.9, 1); betas.all < 0.9*samples {
		t.Errorf("%s: only %g of %d samples have an estimate", law, betas.all, samples)
	}
	if sizes.all > 0 {
		sizes.Within(t, "the sizes of "+law, 0.88, 1)
	}
}
