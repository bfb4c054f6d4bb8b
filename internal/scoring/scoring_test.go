package scoring

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
)

// answer gives an entry's estimate from the sample with that number, from 0.
type answer func(cell record.Cell, entry, sample int) framework.Estimate

func scored(t *testing.T, scale string, give answer, cells ...record.Cell) *Study {
	t.Helper()
	s, err := Of(recordtest.Results{
		Plan: record.Study{Level: 0.95, Scale: scale, Cells: cells},
		Fill: func(cell record.Cell, entry int, row *record.Row) bool {
			row.Estimate = give(cell, entry, int(row.Replicate-1))
			return true
		},
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// alone scores one estimator on a cell with n = 1,000 and β = 1.
func alone(t *testing.T, scale string, quantiles []record.TrueQuantile, estimates ...framework.Estimate) *Scored {
	t.Helper()
	cell := recordtest.Cell("s", 1000, int64(len(estimates)), 1, "e")
	cell.Quantiles = quantiles
	return &scored(t, scale, func(_ record.Cell, _, sample int) framework.Estimate { return estimates[sample] }, cell).Cells[0].Scores[0]
}

func expectNear(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}

func TestReasonsFollowTheScale(t *testing.T) {
	light := framework.Undefined("light")
	light.Xi = framework.Xi{Given: true, Value: -1}
	estimates := []framework.Estimate{{Beta: 0}, light, framework.Undefined("a"), light, {Status: framework.StatusFailed, Note: "crash"}}
	a, crash := Reason{framework.StatusUndefined, "a", 1}, Reason{framework.StatusFailed, "crash", 1}
	if got := alone(t, "beta", nil, estimates...).Reasons; !slices.Equal(got, []Reason{{framework.StatusUndefined, "light", 2}, a, crash}) {
		t.Errorf("on β got %v", got)
	}
	if got := alone(t, "xi", nil, estimates...).Reasons; len(got) != 3 || got[0] != a || got[1].Note == "light" || got[2] != crash {
		t.Errorf("on ξ got %v", got)
	}
}

func TestReasonsAreBoundedAndAllCounted(t *testing.T) {
	var estimates []framework.Estimate
	for i := range 1000 {
		estimates = append(estimates, framework.Undefined(strconv.Itoa(i)))
	}
	reasons, total := alone(t, "", nil, estimates...).Reasons, int64(0)
	for _, reason := range reasons {
		total += reason.Count
	}
	if len(reasons) > maxReasons+1 || total != 1000 {
		t.Errorf("%d reasons count %d rows", len(reasons), total)
	}
}

func TestShapeOfANormalLaw(t *testing.T) {
	law := distuv.Normal{Mu: 2, Sigma: 0.1}
	estimates := make([]framework.Estimate, ShapeReplicates)
	for i := range estimates {
		estimates[i].Beta = law.Quantile((float64(i) + 0.5) / ShapeReplicates)
	}
	estimates[0].Beta = -1e9 // must not flatten the density
	shape := alone(t, "", nil, estimates...).Shape
	for p, got := range map[float64]float64{0.025: shape.Low, 0.25: shape.Q1, 0.5: shape.Median, 0.75: shape.Q3, 0.975: shape.High} {
		expectNear(t, "a quantile", got, law.Quantile(p), 1e-4)
	}
	if len(shape.X) == 0 {
		t.Fatal("no density")
	}
	for i, x := range shape.X {
		// Smoothing lowers the peak of 3.99 by about 1.5%.
		if math.Abs(shape.Density[i]-law.Prob(x)) > 0.08 {
			t.Errorf("the density at %g is %g, want %g", x, shape.Density[i], law.Prob(x))
		}
	}
}

func TestQuantilesAreTheEstimatorsOwnOrWeissmans(t *testing.T) {
	own := func(e framework.Estimate, size, lower, upper float64) framework.Estimate {
		e.Quantiles = []framework.Quantile{{Exceedance: 0.5, Size: 7}, {Exceedance: 1e-5, Size: size, Lower: lower, Upper: upper}}
		return e
	}
	// 10 · (100/(1000 · 10⁻⁵))^(1/2) = 1,000.
	fit := framework.Estimate{Beta: 2, Threshold: 10, Used: 100}
	s := alone(t, "xi", []record.TrueQuantile{{Exceedance: 1e-5, Size: 500}},
		fit,
		own(fit, 125, 100, 400),
		own(framework.Undefined("ξ < 0"), 500, 0, 600),
		framework.Estimate{Beta: 1e-9, Threshold: 10, Used: 100}, // its size overflows, and still counts
		framework.Estimate{Beta: 2},                              // no threshold
		framework.Undefined("none"),
	).Quantiles[0]
	if s.OK != 4 || s.Coverage.Value != 0.5 {
		t.Errorf("got %+v", s)
	}
	// The log errors are ln 2, −ln 4, 0 and a huge one.
	expectNear(t, "the median log error", s.MedianError.Value, math.Ln2/2, 1e-12)
	expectNear(t, "the median absolute log error", s.MedianAbsError.Value, 1.5*math.Ln2, 1e-12)
}

func TestVerdictsAreSharesOfAllReplicates(t *testing.T) {
	s := alone(t, "", nil, framework.Estimate{Beta: 1, Verdict: "mine"}, framework.Estimate{Beta: 1},
		framework.Estimate{Status: framework.StatusUndefined, Verdict: framework.NoPowerTail},
		framework.Estimate{Beta: 1, Verdict: framework.PowerTail}, framework.Estimate{Beta: 1, Verdict: framework.PowerTail})
	want := []VerdictCount{{framework.PowerTail, 2}, {framework.NoPowerTail, 1}, {"mine", 1}}
	if !slices.Equal(s.Verdicts, want) || s.Share(framework.PowerTail).Value != 0.4 || s.Share(framework.CutOff).Value != 0 {
		t.Errorf("got %v", s.Verdicts)
	}
}

func TestOnlyEntriesWithOneTruthMeet(t *testing.T) {
	cell := recordtest.Cell("chain", 100, 50, 1.2, "a", "regularity", "b", "unknown")
	cell.Entries[1].Truth, cell.Entries[3].Truth = 1, 0
	contests := scored(t, "", func(_ record.Cell, entry, _ int) framework.Estimate {
		return framework.Estimate{Beta: 1 + 0.1*float64(entry)}
	}, cell).Cells[0].Entrants.Contests
	if len(contests) != 1 || !slices.Equal(contests[0].Order, []int{2, 0}) {
		t.Errorf("got %+v", contests)
	}
}

func TestACrowdedCellKeepsTheBestOfEveryLabel(t *testing.T) {
	const sweep = 3 * MaxRivals
	var estimators []string
	for k := range sweep {
		estimators = append(estimators, fmt.Sprintf("swept k=%d*", k))
	}
	c := scored(t, "", func(_ record.Cell, entry, _ int) framework.Estimate {
		return framework.Estimate{Beta: 1.01 + 0.01*math.Abs(float64(entry-80))}
	}, recordtest.Cell("s", 100, 20, 1, append(estimators, "worst")...)).Cells[0]
	if order := c.Entrants.Contests[0].Order; len(order) != MaxRivals || order[0] != 80 || order[MaxRivals-1] != sweep {
		t.Errorf("got %v", order)
	}
	if order := c.Methods.Contests[0].Order; !slices.Equal(order, []int{80, sweep}) {
		t.Errorf("the methods meet as %v", order)
	}
}

func TestWhichEntriesAreOneMethod(t *testing.T) {
	cell := recordtest.Cell("s", 100, 1, 1,
		"a k=1* m=0", "a k=2* m=0", "a k=auto* m=0",
		"b k=1* rho=1*", "b k=2* rho=1*", "b k=1* rho=2*",
		"c jitter=true k=1*", "c jitter=true k=2*", "c jitter=false k=1*", "c jitter=false k=2*",
		"d k=1", "d k=2")
	var got []string
	for _, m := range scored(t, "", func(record.Cell, int, int) framework.Estimate { return framework.Estimate{} }, cell).Methods {
		got = append(got, m.Label+" "+m.Params.String()+"|"+m.Tuned)
	}
	if want := []string{"a |k", "a k=auto|", "b |k, rho", "c jitter=true|k", "c jitter=false|k", "d k=1|", "d k=2|"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEachCellHasItsOwnBestValueAndGapsDoNotWinIt(t *testing.T) {
	estimators := []string{"a k=1*", "a k=2*", "a k=3*", "b"}
	s := scored(t, "", func(cell record.Cell, entry, sample int) framework.Estimate {
		if entry == 2 && sample > 0 { // exact, when it answers at all
			return framework.Undefined("hard")
		}
		return framework.Estimate{Beta: 1 + map[string][]float64{"s": {0.1, 0.4, 0, 0.2}, "t": {0.4, 0.1, 0, 0.8}}[cell.Scenario][entry]}
	}, recordtest.Cell("s", 100, 20, 1, estimators...), recordtest.Cell("t", 100, 20, 1, estimators...))
	if first, second := s.Cells[0].Methods.Entries, s.Cells[1].Methods.Entries; !slices.Equal(first, []int{0, 3}) || !slices.Equal(second, []int{1, 3}) {
		t.Errorf("chose %v and %v", first, second)
	}
	expectNear(t, "b's ratio", s.Overview(s.Cells)[0][1].Ratio.Value, math.Sqrt(2*8), 1e-9)
	expectNear(t, "b's ratio in one cell", s.Overview(s.Cells[1:])[0][1].Ratio.Value, 8, 1e-9)
}

func TestTheOverviewDoesNotFlatterAMethodThatIsOftenUndefined(t *testing.T) {
	s := scored(t, "", func(_ record.Cell, entry, sample int) framework.Estimate {
		switch {
		case entry == 0:
			return framework.Estimate{Beta: 2.2, Lower: 1.5, Upper: 2.5}
		case entry == 2:
			return framework.Estimate{Beta: 9}
		case sample%4 == 0:
			return framework.Undefined("hard")
		}
		return framework.Estimate{Beta: 2.1, Lower: 1.9, Upper: 2.3}
	}, recordtest.Cell("s", 100, 40, 2, "steady", "picky", "bare"))
	league := s.Overview(s.Cells)[0]
	steady, picky, bare := league[0], league[1], league[2]
	if steady.Estimator != 0 || steady.Coverage != 1 || steady.IntervalRatio != 1 || picky.Defined != 0.75 || picky.Coverage != 0.75 || !math.IsNaN(bare.Coverage) {
		t.Errorf("got %+v", league)
	}
	expectNear(t, "the ratio over ok estimates", picky.RatioOK, 0.5, 1e-9)
	expectNear(t, "the ratio", picky.Ratio.Value, math.Sqrt(0.75*0.01+0.25*4)/0.2, 1e-9)
	expectNear(t, "the interval score's ratio", picky.IntervalRatio, 0.75*0.4+0.25*40*2, 1e-9)
}

func TestTheFirstFailure(t *testing.T) {
	cells := []record.Cell{recordtest.Cell("s", 1, 9, 1, "a", "b"), recordtest.Cell("t", 1, 9, 1, "a", "b"), recordtest.Cell("t", 2, 9, 1, "a", "b k=2")}
	got, found := scored(t, "", func(cell record.Cell, entry, sample int) framework.Estimate {
		if cell.N == 2 && sample >= 5-entry {
			return framework.Estimate{Status: framework.StatusFailed}
		}
		return framework.Undefined("no failure")
	}, cells...).FirstFailure()
	if !found || got.Scenario != "t" || got.Cell != 2 || got.Entry.Params.String() != "k=2" || got.Replicate != 5 {
		t.Errorf("got %+v, %v", got, found)
	}
}

func TestTheOverviewOfQuantiles(t *testing.T) {
	var cells []record.Cell
	for n := range int64(3) {
		cell := recordtest.Cell("data", n+1, 10, 0, "picky", "steady k=1*", "steady k=2*", "steady k=3*")
		cell.Quantiles = []record.TrueQuantile{{Exceedance: 0.1, Size: 1}}
		cells = append(cells, cell)
	}
	s := scored(t, "", func(cell record.Cell, entry, sample int) framework.Estimate {
		if entry == 0 && sample == 0 {
			return framework.Undefined("hard")
		}
		return framework.Estimate{Quantiles: []framework.Quantile{{Exceedance: 0.1, Size: math.Exp(float64(int64(entry) * cell.N * cell.N)), Upper: 2}}}
	}, cells...)
	got := s.QuantileOverview(s.Cells)
	if len(got) != 2 || !s.Methods[got[0].Method].Middle || got[0].Cells != 3 || !math.IsInf(got[1].Error, 1) {
		t.Fatalf("got %+v", got)
	}
	expectNear(t, "the error at the middle k", got[0].Error, 2*4, 1e-12)
	expectNear(t, "the coverage with a gap", got[1].Coverage, 0.9, 1e-12)
}

func TestAnUnboundedIntervalCountsAsMissingInTheOverview(t *testing.T) {
	s := scored(t, "xi", func(_ record.Cell, entry, sample int) framework.Estimate {
		if entry == 1 && sample == 0 {
			return framework.Estimate{Beta: 1.1, Upper: 2}
		}
		return framework.Estimate{Beta: 1.1, Lower: 0.5, Upper: 2}
	}, recordtest.Cell("s", 100, 10, 1, "bounded", "once not"))
	expectNear(t, "the interval score's ratio", s.Overview(s.Cells)[0][1].IntervalRatio, (0.9*1.5+0.1*40)/1.5, 1e-9)
}
