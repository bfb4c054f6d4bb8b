package bench_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/plugins"
)

func ExampleBench_Estimate() {
	b := bench.New(plugins.All()...)
	values := make([]float64, 5000)
	for i := range values { // evenly spaced quantiles of P(S > x) = x^−2
		values[i] = math.Sqrt(5000 / (float64(i) + 0.5))
	}
	found, err := b.Estimate(context.Background(), framework.Tabulate(values), bench.EstimateOptions{
		Methods: []string{"hill:k=200,1000"}, Exceedance: []float64{1e-4},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Verdict)
	for _, a := range found.Answers {
		fmt.Printf("%s, %s: β = %.1f; one value in 10,000 exceeds %.0f\n", a.Method, a.Params, a.Beta, a.Quantiles[0].Size)
	}
	// Output:
	// power tail
	// hill, k=200: β = 2.0; one value in 10,000 exceeds 100
	// hill, k=1000: β = 2.0; one value in 10,000 exceeds 100
}

func TestEstimateRefusesBadInput(t *testing.T) {
	b, good := bench.New(plugins.All()...), framework.Tabulate([]float64{1, 2, 3})
	for want, c := range map[string]struct {
		sample framework.Sample
		opts   bench.EstimateOptions
	}{
		"increasing":          {sample: framework.Sample{Values: []float64{2, 1}, Counts: []int64{1, 1}}},
		"between 0 and 1":     {good, bench.EstimateOptions{Level: 95}},
		`did you mean "hill"`: {good, bench.EstimateOptions{Methods: []string{"hil"}}},
	} {
		if _, err := b.Estimate(t.Context(), c.sample, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
