package score

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func onBeta(truth float64) Target { return Target{Beta: truth, Level: 0.95} }

// tallyOf takes estimates of β, with NaN for an undefined one.
func tallyOf(target Target, betas []float64) *Tally {
	t := NewTally(target, len(betas))
	for _, beta := range betas {
		estimate := framework.Estimate{Beta: beta}
		if math.IsNaN(beta) {
			estimate = framework.Undefined("hard")
		}
		t.Add(&estimate)
	}
	return t
}

func scoresOf(truth float64, betas ...float64) Scores { return tallyOf(onBeta(truth), betas).Scores() }

func contestOf(t *testing.T, target Target, columns ...[]float64) Contest {
	t.Helper()
	var tallies []*Tally
	for _, column := range columns {
		tallies = append(tallies, tallyOf(target, column))
	}
	contest, err := Compare(tallies...)
	if err != nil {
		t.Fatal(err)
	}
	return contest
}

func generate(n int, value func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func expectNear(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= relative*math.Abs(want) && finite(want)) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}
