package pooled

import (
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func BenchmarkEstimate(b *testing.B) {
	for name, sample := range map[string]framework.Sample{
		"a short path":          lawtest.Draw(b, lawtest.Configure(b, &chains.Bessel{}, "beta=0.5"), framework.DrawRequest{N: 1000, Rand: lawtest.Rand(1)}),
		"1000 of Zeta":          trial.Draw(b, "zeta:beta=0.8", 1000, 1),
		"a billion of Zeta":     trial.Draw(b, "zeta:beta=1.5", 1e9, 1),
		"10000 distinct values": trial.Continuous(1, 1, 10_000, 1),
	} {
		opts := framework.Options{Level: 0.95}
		run := func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := (Estimator{}).Estimate(sample, opts); err != nil {
					b.Fatal(err)
				}
			}
		}
		b.Run(name, run)
		opts.Questions = &framework.Questions{Exceedance: []float64{1e-6}}
		b.Run(name+" and a quantile", run)
	}
}
