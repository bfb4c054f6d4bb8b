package score

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func TestEstimatesOnEachScale(t *testing.T) {
	inf, none := math.Inf(1), [3]float64{}
	ownXi := framework.Xi{Given: true, Value: 0.5, Lower: -0.25, Upper: 1.25}
	for name, test := range map[string]struct {
		estimate framework.Estimate
		want     [3][3]float64 // by scale: the value and its interval
	}{
		"plain":                   {framework.Estimate{Beta: 2, Lower: 1, Upper: 4}, [3][3]float64{{2, 1, 4}, {0.5, 0.25, 1}, {math.Ln2, 0, 2 * math.Ln2}}},
		"an interval reaches 0":   {framework.Estimate{Beta: 2, Lower: -1, Upper: 4}, [3][3]float64{{2, -1, 4}, {0.5, 0.25, inf}, {math.Ln2, -inf, 2 * math.Ln2}}},
		"both intervals":          {framework.Estimate{Beta: 2, Lower: 1, Upper: 4, Xi: ownXi}, [3][3]float64{{2, 1, 4}, {0.5, -0.25, 1.25}, {math.Ln2, 0, 2 * math.Ln2}}},
		"an interval for ξ alone": {framework.Estimate{Beta: 2, Xi: ownXi}, [3][3]float64{{2, 0.8, inf}, {0.5, -0.25, 1.25}, {math.Ln2, math.Log(0.8), inf}}},
		"ξ below 0": {
			framework.Estimate{Status: framework.StatusUndefined, Xi: framework.Xi{Given: true, Value: -0.1, Lower: -0.3, Upper: 0.1}},
			[3][3]float64{none, {-0.1, -0.3, 0.1}, none},
		},
		"β below 0": {framework.Estimate{Beta: -2, Lower: -4, Upper: -1}, [3][3]float64{{-2, -4, -1}, {-0.5, -1, -0.25}, none}},
		"β = 0":     {framework.Estimate{Upper: 1}, [3][3]float64{{0, 0, 1}, none, none}},
		"failed":    {framework.Estimate{Status: framework.StatusFailed, Beta: 2, Xi: ownXi}, [3][3]float64{}},
	} {
		for scale, want := range test.want {
			value, ok := Scale(scale).Value(&test.estimate)
			if ok != (want != none) {
				t.Errorf("%s on %v: got %g, %v", name, Scale(scale), value, ok)
			} else if ok {
				lower, upper, _ := Scale(scale).Interval(&test.estimate)
				for i, got := range [...]float64{value, lower, upper} {
					expectNear(t, name+" on "+Scale(scale).String(), got, want[i], 1e-15)
				}
			}
		}
	}
}

func TestScalesAreParsed(t *testing.T) {
	for name, want := range map[string]Scale{"": Beta, "beta": Beta, "xi": Xi, "log": Log} {
		if got, err := ParseScale(name); got != want || err != nil {
			t.Errorf("%q is %v (%v)", name, got, err)
		}
	}
	if _, err := ParseScale("gamma"); err == nil {
		t.Error("gamma is taken for a scale")
	}
}

func TestATrueValueOfZeroIsKnown(t *testing.T) {
	target := Target{Scale: Log, Beta: 1}
	s := tallyOf(target, []float64{math.E, math.E * math.E}).Scores()
	expectNear(t, "the bias", s.Bias.Value, 1.5, 1e-15)
	expectNear(t, "the RMSE", s.RMSE.Value, math.Sqrt(2.5), 1e-15)
}

func TestAnUnboundedIntervalCoversAndHasNoFiniteScore(t *testing.T) {
	s := Of([]framework.Estimate{{Beta: 1, Lower: 0, Upper: 3}, {Beta: 4, Lower: 3, Upper: 5}}, Target{Scale: Xi, Beta: 2, Level: 0.95})
	if s.Coverage.Value != 0.5 || s.Unbounded != 1 || !math.IsInf(s.Width.Value, 1) || !math.IsInf(s.IntervalScore.Value, 1) {
		t.Errorf("got %+v", s)
	}
	expectNear(t, "the score of [1/5, 1/3]", s.BoundedScore.Value, 1.0/3-0.2+40*(0.5-1.0/3), 1e-12)
}

func TestAMissingEstimateCostsAnErrorOfAHundredPercent(t *testing.T) {
	for _, test := range []struct {
		scale         Scale
		beta, missing float64
	}{{Beta, 4, 4}, {Xi, 4, 0.25}, {Log, 4, 1}, {Log, 1, 1}} {
		target := Target{Scale: test.scale, Beta: test.beta}
		near := 1.1 * test.beta
		size := test.scale.Of(near) - target.Truth()
		d := contestOf(t, target, []float64{near, near}, []float64{near, math.NaN()}).Duels[0]
		expectNear(t, "the ratio on "+test.scale.String(), math.Exp(-2*d.LogRatio.Value), (1+test.missing*test.missing/size/size)/2, 1e-12)
	}
}
