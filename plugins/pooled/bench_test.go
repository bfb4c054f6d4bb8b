package pooled

import (
	"fmt"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func BenchmarkEstimate(b *testing.B) {
	source := lawtest.Configure(b, &iid.Zeta{}, "beta=0.8")
	for _, n := range []int64{1e3, 1e6, 1e9} {
		b.Run(fmt.Sprintf("zeta/n=%.0e", float64(n)), func(b *testing.B) {
			sample := lawtest.Draw(b, source, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)})
			b.ReportAllocs()
			for b.Loop() {
				estimate(b, sample)
			}
		})
	}
}
