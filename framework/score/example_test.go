package score_test

import (
	"fmt"
	"log"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
)

// An estimate of ξ just above 0 ruins the RMSE of β, and one below 0 has no β at all.
func ExampleOf() {
	estimates := []framework.Estimate{
		{Beta: 4}, {Beta: 2.5}, {Beta: 200},
		{Status: framework.StatusUndefined, Xi: framework.Xi{Given: true, Value: -0.05}},
	}
	for _, scale := range []score.Scale{score.Beta, score.Xi} {
		s := score.Of(estimates, score.Target{Scale: scale, Beta: 4})
		fmt.Printf("%s: %d scored, RMSE %.2f, median absolute error %.2f\n", scale, s.OK, s.RMSE.Value, s.MedianAbsError.Value)
	}
	// Output:
	// beta: 3 scored, RMSE 113.16, median absolute error 1.50
	// xi: 4 scored, RMSE 0.21, median absolute error 0.20
}

// contest compares three estimators that are off by fixed shares of β, on 20 samples.
func contest(beta float64, offBy ...float64) score.Contest {
	var tallies []*score.Tally
	for _, share := range offBy {
		tally := score.NewTally(score.Target{Beta: beta}, 20)
		for range 20 {
			tally.Add(&framework.Estimate{Beta: beta * (1 + share)})
		}
		tallies = append(tallies, tally)
	}
	contest, err := score.Compare(tallies...)
	if err != nil {
		log.Fatal(err)
	}
	return contest
}

func ExampleCompare() {
	for _, duel := range contest(2, 0.5, 0.25, -0.25).Leading() {
		fmt.Printf("%d against %d: %s\n", duel.A, duel.B, duel.Outcome)
	}
	// Output:
	// 1 against 2: tied
	// 1 against 0: won
}

func ExampleRank() {
	leagues := score.Rank([]score.Contest{contest(1, 0.2, 0.1, 0.4), contest(2, 0.1, 0.05, 0.8)})
	for _, standing := range leagues[0] {
		fmt.Printf("estimator %d: %.1f times the best RMSE, %d wins\n", standing.Estimator, standing.Ratio.Value, standing.Wins)
	}
	// Output:
	// estimator 1: 1.0 times the best RMSE, 2 wins
	// estimator 0: 2.0 times the best RMSE, 0 wins
	// estimator 2: 8.0 times the best RMSE, 0 wins
}

func ExampleWilson() {
	lower, upper := score.Wilson(0.75, 20, 0.95)
	fmt.Printf("%.3f to %.3f\n", lower, upper)
	// Output: 0.531 to 0.888
}

func ExampleWeissman() {
	// The 100 largest of 10,000 observations exceed 50, and give β = 2.
	size, _ := score.Weissman(&framework.Estimate{Beta: 2, Threshold: 50, Used: 100}, 10_000, 1e-6)
	fmt.Printf("%.0f\n", size)
	// Output: 5000
}
