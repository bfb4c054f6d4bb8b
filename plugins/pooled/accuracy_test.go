package pooled

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

const replicates = 300

// guard checks the RMSE, the coverage and the share of samples with an answer.
func guard(t *testing.T, beta, largestRMSE float64, next func(seed int64) framework.Sample) {
	t.Helper()
	var samples, defined, covered, squares float64
	for seed := range int64(replicates) {
		s := next(seed)
		if s.N() == 0 {
			continue
		}
		samples++
		e := estimate(t, s)
		if e.Status != framework.StatusOK {
			continue
		}
		defined++
		squares += (e.Beta - beta) * (e.Beta - beta)
		if e.Lower <= beta && beta <= e.Upper {
			covered++
		}
	}
	rmse := math.Sqrt(squares / defined)
	t.Logf("RMSE %.4f, coverage %.3f, defined %g of %g", rmse, covered/defined, defined, samples)
	// A true coverage of 95% falls below 90% here less than once in 1,000 seeds.
	if !(rmse <= largestRMSE) || covered < 0.9*defined || defined < 0.99*samples {
		t.Errorf("want an RMSE of at most %g, a coverage of 0.9, and 99%% defined", largestRMSE)
	}
}

func TestAccuracyOnTheSources(t *testing.T) {
	for _, c := range []struct {
		source            framework.Source
		settings          string
		n                 int64
		beta, largestRMSE float64
	}{
		// The better column of the paper's Table 1.
		{&chains.Bessel{}, "beta=0.7", 1e3, 0.7, 0.182},
		{&chains.Bessel{}, "beta=0.5", 1e4, 0.5, 0.133},
		// 1.5 times the standard error of maximum likelihood under the true law.
		{&iid.Zeta{}, "beta=1.5", 1e4, 1.5, 1.5 * 0.0169},
		{&iid.Pareto{}, "beta=0.1", 50, 0.1, 1.5 * 0.1 / math.Sqrt(50)},
		{&iid.Burr{}, "beta=1.5;scale=10", 1e4, 1.5, 1.5 * 1.5 * 2.5 / 100},
		// 0.6 and 0.15 of plfit 0.9.4's RMSE.
		{&iid.Yule{}, "beta=2", 1e4, 2, 0.6 * 0.25},
		{&iid.Contaminated{}, "beta=1.2", 1e4, 1.2, 0.15 * 1.8},
		// 1.3 times what version 1 has.
		{&iid.Yule{}, "beta=2", 1e3, 2, 1.3 * 0.36},
		{&iid.Contaminated{}, "beta=1.2", 1e3, 1.2, 1.3 * 1.4},
		{&iid.Burr{}, "beta=3;rho=-2;scale=2", 1e5, 3, 1.3 * 0.075},
		{&chains.Bessel{}, "beta=0.9", 1e5, 0.9, 1.3 * 0.037},
		{&chains.Bessel{}, "beta=1.2", 1e4, 1.2, 1.3 * 0.07},
	} {
		t.Run(c.source.Describe().Name+":"+c.settings, func(t *testing.T) {
			source := lawtest.Configure(t, c.source, c.settings)
			guard(t, c.beta, c.largestRMSE, func(seed int64) framework.Sample {
				return lawtest.Draw(t, source, framework.DrawRequest{N: c.n, Rand: lawtest.Rand(seed)})
			})
		})
	}
}

func TestAccuracyOnContinuousLaws(t *testing.T) {
	const n = 1000
	for _, c := range []struct {
		name              string
		next              func(*rand.Rand) float64
		beta, largestRMSE float64
	}{
		// Hill's estimator has an RMSE of at least β/√k: here k is half and a twentieth of the sample.
		{"Pareto", func(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / 3) }, 3, 3 / math.Sqrt(n/2)},
		{"Fréchet", func(r *rand.Rand) float64 { return math.Pow(r.ExpFloat64(), -2) }, 0.5, 0.5 / math.Sqrt(n/20)},
		{"Cauchy", func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }, 1, 1 / math.Sqrt(n/20)},
	} {
		t.Run(c.name, func(t *testing.T) {
			guard(t, c.beta, c.largestRMSE, func(seed int64) framework.Sample { return generate(n, seed, c.next) })
		})
	}
}
