package exponential

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestCensoredWindowIsKaplanMeier(t *testing.T) {
	// Between 1 and e, 4 of 20 end; 6 are censored; then 5 of 10 end.
	sample := framework.Sample{
		Values: []float64{0.5, 1.5, 2, 2.5, 9}, Counts: []int64{5, 4, 6, 5, 5}, Incomplete: &framework.Incomplete{Censored: []int64{0, 0, 6, 0, 1}},
	}
	got := estimate(t, "k=0", sample)
	trial.Near(t, "β", got.Beta, -math.Log(0.8*0.5), 1e-12)
	trial.Near(t, "Greenwood's variance", got.SE*got.SE, 4.0/20/16+5.0/10/5, 1e-12)
	if got := estimate(t, "k=0;interval=bound", sample); got.HasInterval() || got.Note == "" {
		t.Errorf("the bound on censored data: %+v", got)
	}
}

func TestCapChangesNothingBelowIt(t *testing.T) {
	exact := withCounts(9000, 4000, 1500, 800)
	capped := framework.Sample{Values: exact.Values, Counts: exact.Counts, Incomplete: &framework.Incomplete{Cap: exact.Values[4]}}
	if got, want := estimate(t, "k=2", capped), estimate(t, "k=2", exact); !near(got.Beta, want.Beta) || !near(got.SE, want.SE) || got.Used != want.Used {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := estimate(t, "k=3", capped); got.Status != framework.StatusUndefined {
		t.Errorf("past the cap: %+v", got)
	}
}

func TestThresholdsMoveToTheEdgesOfBins(t *testing.T) {
	sample := framework.Sample{
		Values: []float64{1.5, 3.5, 10.5, 30.5}, Counts: []int64{500, 300, 150, 50}, Incomplete: &framework.Incomplete{Upper: []float64{3.5, 10.5, 30.5, math.Inf(1)}},
	}
	if got := estimate(t, "k=1", sample); !near(got.Beta, math.Log(500.0/200)/math.Log(3)) || got.Threshold != 3.5 || got.Used != 500 {
		t.Errorf("got %+v", got)
	}
	for _, settings := range []string{"k=3", "k=5", "k=1e308"} {
		if got := estimate(t, settings, sample); got.Status != framework.StatusUndefined {
			t.Errorf("%s lies in the open bin: %+v", settings, got)
		}
	}
}

func TestIncompleteSamplesAreCovered(t *testing.T) {
	t.Parallel()
	for _, law := range trial.IncompleteLaws(0.7, "censor=0.3", "cap=100", "bins=2", "bins=3,cap=500") {
		trial.Covers(t, Estimator{}, law, 0.7, 1000)
	}
	// Here the bias of rounding is several standard errors.
	trial.Covers(t, Estimator{}, "pareto:beta=1,cap=100", 1, 1e6)
}

func TestTruncationIsRefused(t *testing.T) {
	if got := estimate(t, "", trial.Draw(t, "pareto:beta=1,xmax=500", 1000, 1)); got.Status != framework.StatusUndefined {
		t.Errorf("got %+v", got)
	}
}
