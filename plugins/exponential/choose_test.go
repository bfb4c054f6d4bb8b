package exponential

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// withSlopes returns a large sample of fractions whose curve from k = 0 is slopes.
func withSlopes(slopes ...float64) framework.Sample {
	above := []int64{1e12}
	for _, slope := range slopes {
		above = append(above, int64(float64(above[len(above)-1])*math.Exp(-slope)))
	}
	return withCounts(above...)
}

func TestChoiceOfK(t *testing.T) {
	const none = -1
	for _, c := range []struct {
		name         string
		sample       framework.Sample
		auto, stable float64
	}{
		{"a bulk, then a tail", withSlopes(0.2, 2, 0.9, 0.7, 0.7, 0.7, 0.7), 3, 3},
		{"two plateaus", withSlopes(0.5, 0.5, 0.5, 1, 1, 1), 3, 0},
		{"a light tail", withSlopes(0.1, 0.3, 0.9, 2.4), 3, none},
		{"a gap in the data", withSlopes(0, 0, 0, 1, 1), 3, 3},
	} {
		for settings, want := range map[string]float64{"k=auto": c.auto, "k=stable": c.stable} {
			got, k := estimate(t, settings, c.sample), float64(none)
			if got.Status == framework.StatusOK {
				k = got.Extras[0].Value
			}
			if k != want {
				t.Errorf("%s, %s: k = %g, want %g", c.name, settings, k, want)
			}
		}
	}
	if got := estimate(t, "", withSlopes(0.1, 0.3, 0.9, 2.4)); got.Note == "" {
		t.Error("an unconfirmed k passes in silence")
	}
}

func TestChoiceFollowsTheUnit(t *testing.T) {
	sample := withSlopes(0.2, 2, 0.7, 0.7, 0.7, 0.7)
	want := estimate(t, "m=1", sample)
	for _, shift := range []float64{-30, 650} {
		scaled := framework.Sample{Counts: sample.Counts}
		for _, v := range sample.Values {
			scaled.Values = append(scaled.Values, v*math.Exp(shift))
		}
		if got := estimate(t, "m=1", scaled); got.Beta != want.Beta || got.Extras[0].Value != 3+shift {
			t.Errorf("in units of e^%g: got %+v, want %+v", -shift, got, want)
		}
	}
}
