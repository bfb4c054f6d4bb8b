package occupation

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
)

func estimate(t *testing.T, chain *framework.Chain) framework.Estimate {
	t.Helper()
	got, err := Estimator{}.Estimate(framework.Sample{Chain: chain}, framework.Options{Level: 0.95, Diagnose: true})
	if err == nil {
		err = got.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestEstimate(t *testing.T) {
	for _, c := range []struct {
		chain framework.Chain
		want  float64
	}{
		{framework.Chain{Horizon: 1e4, Visits: 100}, 0.5},
		{framework.Chain{Horizon: 1e300, Visits: 1000}, 0.01},
		{framework.Chain{Horizon: 1000, Visits: 1, Censored: 1000}, 0}, // as Table 1 counts a path that never returns
	} {
		got := estimate(t, &c.chain)
		if got.Status != framework.StatusOK || math.Abs(got.Beta-c.want) > 1e-12 || got.HasInterval() {
			t.Errorf("%+v: got %+v, want %g", c.chain, got, c.want)
		}
		if (got.Note != "") != (c.chain.Visits == 1) {
			t.Errorf("%+v: note %q", c.chain, got.Note)
		}
	}
}

func TestUndefined(t *testing.T) {
	for _, chain := range []*framework.Chain{nil, {}, {Horizon: 1, Visits: 2}, {Horizon: 100}} {
		if got := estimate(t, chain); got.Status != framework.StatusUndefined || got.Note == "" {
			t.Errorf("%+v: got %+v", chain, got)
		}
	}
}

// A chain that visits at the squares has ⌊√t⌋ + 1 visits by time t.
func TestCurve(t *testing.T) {
	squares := &framework.Chain{Horizon: 10_000, Visits: 101}
	for i := range 101 {
		squares.Times = append(squares.Times, float64(i*i))
	}
	got := estimate(t, squares)
	visits, running := got.Diagnostics[0].Series[0], got.Diagnostics[1].Series[0]
	for i, time := range visits.X {
		if want := math.Floor(math.Sqrt(time)) + 1; visits.Y[i] != want {
			t.Errorf("%g visits by time %g, want %g", visits.Y[i], time, want)
		}
	}
	if last := running.Y[len(running.Y)-1]; last != got.Beta {
		t.Errorf("the curve ends at %g, the estimate is %g", last, got.Beta)
	}
	other := estimate(t, &framework.Chain{Horizon: 10_000, Visits: 2, Times: []float64{0, 77}})
	if !slices.Equal(other.Diagnostics[0].Series[0].X, visits.X) {
		t.Error("two paths of one length have different grids")
	}
}

func TestCurveStartsAtTheFirstVisit(t *testing.T) {
	visits := estimate(t, &framework.Chain{Horizon: 1000, Visits: 2, Times: []float64{500, 600}}).Diagnostics[0].Series[0]
	if visits.X[0] < 500 || visits.Y[0] != 1 {
		t.Errorf("the curve starts at (%g, %g), which a log axis cannot show", visits.X[0], visits.Y[0])
	}
}

func TestConformance(t *testing.T) { conformance.Estimator(t, Estimator{}, nil) }
