package score

import (
	"math"
	"slices"
	"testing"
)

// rankErrors ranks competitors whose errors are constant, given by competitor for each cell; 0 is absent.
func rankErrors(t *testing.T, errors ...[]float64) [][]Standing {
	t.Helper()
	var cells []Cell
	var competitors [][]int
	for _, cell := range errors {
		var columns [][]float64
		var who []int
		for competitor, size := range cell {
			if size > 0 {
				columns, who = append(columns, slices.Repeat([]float64{1 + size}, 20)), append(who, competitor)
			}
		}
		cells, competitors = append(cells, scoreValues(t, 1, columns...)), append(competitors, who)
	}
	return Rank(cells, competitors)
}

func expectLeague(t *testing.T, league []Standing, order []int, ratios ...float64) {
	t.Helper()
	if len(league) != len(order) {
		t.Fatalf("got %+v, want %v", league, order)
	}
	for i, standing := range league {
		if standing.Competitor != order[i] {
			t.Errorf("got %+v, want %v", league, order)
		}
		expectNear(t, "a ratio", standing.Ratio.Value, ratios[i], 1e-9)
		expectNear(t, "a plain ratio", standing.PlainRatio, ratios[i], 1e-9)
	}
}

func TestRankIsTheGeometricMeanOfRatios(t *testing.T) {
	league := rankErrors(t, []float64{0.4, 0.1, 0.2}, []float64{2, 1, 0.5}, []float64{0.03, 0.01, 0.02})[0]
	expectLeague(t, league, []int{1, 2, 0}, 1, math.Cbrt(2*0.5*2), math.Cbrt(4*2*3))
	if first := league[0]; first.Cells != 3 || first.Wins != 2 || league[1].Wins != 1 {
		t.Errorf("wrong counts in %+v", league)
	}
}

func TestRunningOnlyInEasyCellsGainsNothing(t *testing.T) {
	// The last has the least errors on average, but is worse than 1, who is worse than 0.
	leagues := rankErrors(t, []float64{1, 2, 0}, []float64{3, 6, 0}, []float64{0, 0.001, 0.003})
	expectLeague(t, leagues[0], []int{0, 1, 2}, 1, 2, 6)
}

func TestAnErraticEstimatorDoesNotSetTheChargeOfOthers(t *testing.T) {
	best, gappy, erratic := slices.Repeat([]float64{1.1}, 100), slices.Repeat([]float64{1.2}, 100), slices.Repeat([]float64{1.3}, 100)
	gappy[0], erratic[0] = math.NaN(), 1001
	league := Rank([]Cell{scoreValues(t, 1, best, gappy, erratic)}, [][]int{{0, 1, 2}})[0]
	// The gap costs the squared error of answering 0, which is 1.
	expectNear(t, "the charged ratio", league[1].Ratio.Value, math.Sqrt((99*0.04+1)/100)/0.1, 1e-9)
	expectNear(t, "the plain ratio", league[1].PlainRatio, 2, 1e-9)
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
