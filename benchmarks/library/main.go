// Library runs the tour from Go, and prints the RMSE of each estimator.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/plugins"
)

func main() {
	b := bench.New(plugins.All()...)
	results, err := b.Run(context.Background(), "../scenarios.toml", bench.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range results.Scores {
		if s.RMSE.Known() {
			fmt.Printf("%s, n = %d, %s: RMSE %.3f ± %.3f\n", s.Scenario, s.N, s.Estimator, s.RMSE.Value, s.RMSE.MCSE)
		}
	}
}
