package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
)

// duelOf returns the duel as a sees it, with a truth of 1.
func duelOf(t *testing.T, a, b []float64) Duel {
	t.Helper()
	d := contestOf(t, onBeta(1), a, b).Duels[0]
	if d.A == 1 {
		return d.Swapped()
	}
	return d
}

func TestPairingFindsAGapThatSeparateErrorsHide(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	const n = 300
	a := generate(n, func(int) float64 { return 1 + 0.2*r.NormFloat64() })
	b := generate(n, func(i int) float64 { return 1 + 1.01*(a[i]-1) })
	mean, sd := stat.MeanStdDev(generate(n, func(i int) float64 { return (a[i]-1)*(a[i]-1) - (b[i]-1)*(b[i]-1) }), nil)
	d := duelOf(t, a, b)
	expectNear(t, "the difference", d.Difference.Value, mean, 1e-10)
	expectNear(t, "its error", d.Difference.MCSE, sd/math.Sqrt(n), 1e-10)
	expectNear(t, "the log ratio", d.LogRatio.Value, -math.Log(1.01), 1e-10)
	if d.Outcome != Won || duelOf(t, b, a).Outcome != Lost {
		t.Errorf("got %+v", d)
	}
}

func TestEqualsWinAtNoMoreThanTheStatedRate(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	normal := func(int) float64 { return 1 + 0.1*r.NormFloat64() }
	heavy := func(int) float64 { return 1 + 0.1*r.NormFloat64()/math.Sqrt(r.ExpFloat64()) } // Student's t with 2 degrees
	const cells = 3000
	for name, draw := range map[string]func(int) float64{"normal": normal, "heavy": heavy} {
		r = rand.New(rand.NewPCG(4, 4))
		decided := 0.0
		for range cells {
			if duelOf(t, generate(100, draw), generate(100, draw)).Outcome != Tied {
				decided++
			}
		}
		if want := cells * Significance; decided > want+3.5*math.Sqrt(want) || name == "normal" && decided < want-3.5*math.Sqrt(want) {
			t.Errorf("%g of %d duels between equals with %s errors were decided, want about %g", decided, cells, name, want)
		}
	}
}

func TestOneWildErrorDoesNotSaveAWorseRival(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	noisy := func(sd float64) []float64 { return generate(500, func(int) float64 { return 1 + sd*r.NormFloat64() }) }
	good, worse, equal, precise := noisy(0.1), noisy(0.2), noisy(0.1), noisy(0.01)
	worse[9], equal[9], precise[9] = 1e3, 1e3, 1e3
	if d := duelOf(t, good, worse); d.Outcome != Won || !d.Limited || -d.Difference.Value > 1.1*d.Difference.MCSE {
		t.Errorf("against a worse rival: %+v", d)
	}
	// One error is no proof that a rival is worse, and is never forgiven either.
	for _, rival := range [][]float64{equal, precise} {
		if d := duelOf(t, good, rival); d.Outcome != Tied {
			t.Errorf("got %+v", d)
		}
	}
}

func TestOutcomes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	const n = 2000
	noise := generate(n, func(int) float64 { return r.NormFloat64() })
	estimator := func(sd float64, declines func(i int) bool) []float64 {
		return generate(n, func(i int) float64 {
			if declines != nil && declines(i) {
				return math.NaN()
			}
			return 1 + sd*noise[i]
		})
	}
	harderThan := func(z float64) func(int) bool { return func(i int) bool { return math.Abs(noise[i]) > z } }
	for name, test := range map[string]struct {
		a, b       []float64
		want       Outcome
		lowerRatio bool
	}{
		"the same but for declining hard samples":    {estimator(0.1, harderThan(1)), estimator(0.1, nil), Tied, false},
		"the same, with errors above β":              {estimator(3, harderThan(2.2)), estimator(3, nil), Tied, false},
		"better on the easy half":                    {estimator(0.01, harderThan(0.67)), estimator(0.1, nil), Inconclusive, false},
		"a little better, and declines 3%":           {estimator(0.09, harderThan(2.17)), estimator(0.1, nil), Inconclusive, false},
		"far better, and declines 1%":                {estimator(0.05, harderThan(2.58)), estimator(0.5, nil), Won, true},
		"better, and both decline the same half":     {estimator(0.05, harderThan(0.67)), estimator(0.1, harderThan(0.67)), Won, true},
		"worse where it answers":                     {estimator(0.2, harderThan(1)), estimator(0.1, nil), Lost, false},
		"never answers":                              {estimator(0.1, harderThan(-1)), estimator(5, nil), Lost, false},
		"neither answers":                            {estimator(0.1, harderThan(-1)), estimator(5, harderThan(-1)), TooFew, false},
		"one formula, rounded differently":           {estimator(0.1+1e-13, nil), estimator(0.1, nil), Tied, false},
		"too few replicates":                         {estimator(0.01, nil)[:5], estimator(1, nil)[:5], TooFew, true},
		"exact":                                      {estimator(0, nil), estimator(0.1, nil), Won, true},
		"absurd":                                     {estimator(1e300, nil), estimator(0.1, nil), Lost, false},
		"better, and its rival is not yet as far on": {estimator(0.05, nil), estimator(0.1, nil)[:500], Won, true},
		"rows not yet computed cost nothing":         {estimator(0.1, nil), estimator(0.05, nil)[:500], Lost, false},
	} {
		d := duelOf(t, test.a, test.b)
		if d.Outcome != test.want || (d.LogRatio.Value < 0) != test.lowerRatio || math.IsInf(d.LogRatio.Value, 0) {
			t.Errorf("%s: got %+v, want %v", name, d, test.want)
		}
	}
	if d := duelOf(t, estimator(1e300, nil), estimator(0.1, nil)); d.Difference.Known() {
		t.Errorf("a difference near 1e600 is given as %v", d.Difference)
	}
}

func TestAWinnerMustBeatEveryRival(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	noisy := func(sd float64) []float64 { return generate(500, func(int) float64 { return 1 + sd*r.NormFloat64() }) }
	bad, good, fair := noisy(0.9), noisy(0.1), noisy(0.3)
	if c := contestOf(t, onBeta(1), bad, good, fair); !c.Decided() || !slices.Equal(c.Order, []int{1, 2, 0}) || len(c.Duels) != 3 {
		t.Errorf("got %+v", c)
	}
	if c := contestOf(t, onBeta(1), bad, good, good); c.Decided() {
		t.Errorf("one of two equals won: %+v", c)
	}
}

func TestAContestNeedsOneTruth(t *testing.T) {
	tally := func(target Target) *Tally { return tallyOf(target, []float64{1}) }
	for name, tallies := range map[string][]*Tally{
		"one estimator": {tally(onBeta(1))},
		"two truths":    {tally(onBeta(1)), tally(onBeta(2))},
		"no truth":      {tally(onBeta(0)), tally(onBeta(0))},
		"two scales":    {tally(onBeta(1)), tally(Target{Scale: Xi, Beta: 1})},
	} {
		if _, err := Compare(tallies...); err == nil {
			t.Errorf("%s makes a contest", name)
		}
	}
}

func TestASampleThatOneHasNotMetCountsForNothing(t *testing.T) {
	a, b := tallyOf(onBeta(1), []float64{9, 2, math.NaN()}), NewTally(onBeta(1), 0)
	for _, estimate := range []*framework.Estimate{nil, {Beta: 3}, nil} {
		b.Add(estimate)
	}
	c, err := Compare(a, b)
	if d := c.Duels[0]; err != nil || d.Shared != 1 || d.OnlyA+d.OnlyB != 0 || d.Difference.Value != 1-4 || b.Scores().Replicates() != 1 {
		t.Errorf("got %+v, %v", c, err)
	}
}
