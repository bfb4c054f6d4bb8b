package bench_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"testing"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/plugins"
)

// The test binary serves the plugins, so it too calls New before all else.
func TestMain(m *testing.M) {
	bench.New(append(plugins.All(), ownPlugin())...)
	m.Run()
}

func ExampleBench_Run() {
	b := bench.New(plugins.All()...)
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	results, err := b.Run(context.Background(), "testdata/pareto.toml", bench.RunOptions{Dir: dir, Scale: "xi"})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range results.Scores {
		fmt.Printf("%s: RMSE of ξ %.2f\n", s.Estimator, s.RMSE.Value) // ξ/√k
	}
	_ = os.RemoveAll(dir)
	// Output:
	// hill:k=25: RMSE of ξ 0.10
	// hill:k=100: RMSE of ξ 0.05
}

func ExampleOpen() {
	results, err := bench.Open("../../cmd/tailbench/testdata/format1", bench.OpenOptions{Scale: "log"})
	if err != nil {
		log.Fatal(err)
	}
	first := results.Scores[0]
	estimates, err := results.Estimates(first)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(results.Planned, "estimates; the first, by", first.Estimator, "on", first.Source, "is", estimates[0][0].Status)
	// Output: 30 estimates; the first, by exponential:k=2 on bessel is undefined
}
