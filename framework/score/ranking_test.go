package score

import (
	"math"
	"slices"
	"testing"
)

// rankErrors ranks competitors whose errors are constant, given by competitor for each cell; 0 is absent, and NaN never answers.
func rankErrors(t *testing.T, errors ...[]float64) [][]Standing {
	t.Helper()
	var contests []Contest
	for _, cell := range errors {
		var columns [][]float64
		var who []int
		for competitor, size := range cell {
			if size != 0 {
				columns, who = append(columns, slices.Repeat([]float64{1 + size}, 20)), append(who, competitor)
			}
		}
		if len(columns) > 1 {
			contests = append(contests, contestOf(t, onBeta(1), columns...).Renumbered(who))
		}
	}
	return Rank(contests)
}

func expectLeague(t *testing.T, league []Standing, order []int, ratios ...float64) {
	t.Helper()
	if len(league) != len(order) {
		t.Fatalf("got %+v, want %v", league, order)
	}
	for i, standing := range league {
		if standing.Estimator != order[i] {
			t.Errorf("got %+v, want %v", league, order)
		}
		expectNear(t, "a ratio", standing.Ratio.Value, ratios[i], 1e-9)
		expectNear(t, "a plain ratio", standing.RatioOK, ratios[i], 1e-9)
	}
}

func TestRankIsTheGeometricMeanOfRatios(t *testing.T) {
	league := rankErrors(t, []float64{0.4, 0.1, 0.2}, []float64{2, 1, 0.5}, []float64{0.03, 0.01, 0.02})[0]
	expectLeague(t, league, []int{1, 2, 0}, 1, math.Cbrt(2*0.5*2), math.Cbrt(4*2*3))
	if first := league[0]; first.Contests != 3 || first.Wins != 2 || league[1].Wins != 1 {
		t.Errorf("wrong counts in %+v", league)
	}
}

func TestRunningOnlyInEasyCellsGainsNothing(t *testing.T) {
	// The last has the least errors on average, but is worse than 1, who is worse than 0.
	leagues := rankErrors(t, []float64{1, 2, 0}, []float64{3, 6, 0}, []float64{0, 0.001, 0.003})
	expectLeague(t, leagues[0], []int{0, 1, 2}, 1, 2, 6)
}

func TestAnErraticEstimatorDoesNotSetWhatOthersGapsCost(t *testing.T) {
	best, gappy, erratic := slices.Repeat([]float64{1.1}, 100), slices.Repeat([]float64{1.2}, 100), slices.Repeat([]float64{1.3}, 100)
	gappy[0], erratic[0] = math.NaN(), 1001
	league := Rank([]Contest{contestOf(t, onBeta(1), best, gappy, erratic)})[0]
	// The gap costs the squared error of answering 0, which is 1.
	expectNear(t, "the ratio", league[1].Ratio.Value, math.Sqrt((99*0.04+1)/100)/0.1, 1e-9)
	expectNear(t, "the plain ratio", league[1].RatioOK, 2, 1e-9)
}

func TestALongChainOfMeetings(t *testing.T) {
	const length = 300
	var cells [][]float64
	order, ratios := []int{0}, []float64{1}
	for i := range length {
		cells = append(cells, append(make([]float64, i), 1, 1.01))
		order, ratios = append(order, i+1), append(ratios, ratios[i]*1.01)
	}
	expectLeague(t, rankErrors(t, cells...)[0], order, ratios...)
}

func TestThoseWhoNeverMetAreNotRankedTogether(t *testing.T) {
	leagues := rankErrors(t, []float64{1, 2}, []float64{0, 0, 0.3, 0.2, 0.1}, []float64{0, 0, 0, 0, 0, 1})
	if len(leagues) != 2 {
		t.Fatalf("got %+v", leagues)
	}
	expectLeague(t, leagues[0], []int{4, 3, 2}, 1, 2, 3)
	expectLeague(t, leagues[1], []int{0, 1}, 1, 2)
}

func TestAnEstimatorThatNeverAnsweredIsNotRanked(t *testing.T) {
	never := math.NaN()
	expectLeague(t, rankErrors(t, []float64{never, 0.2, 0.1})[0], []int{2, 1}, 1, 2)
	// Nor does it make others comparable.
	if leagues := rankErrors(t, []float64{never, 0.2}, []float64{never, 0, 0.1}); len(leagues) != 2 || len(leagues[0]) != 1 {
		t.Errorf("got %+v", leagues)
	}
	// One that answers elsewhere pays for its gaps, with the error of answering 0.
	league := rankErrors(t, []float64{never, 0.25}, []float64{0.25, 0.25})[0]
	expectNear(t, "the ratio", league[1].Ratio.Value, 2, 1e-9)
}

func TestTheFitEndsWhereItCannotConverge(t *testing.T) {
	// Conjugate gradients need symmetric weights. With these they go on for ever.
	f := field{{},
		{meetings: []meeting{{rival: 0, weight: 2, logRatio: 1}, {rival: 2, weight: -1}}},
		{meetings: []meeting{{rival: 0, weight: 0}, {rival: 1, weight: 1}}},
	}
	if f.fit([]int{1, 2}); f[1].effect == 0 {
		t.Error("the fit took no step")
	}
}
