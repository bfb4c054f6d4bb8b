package framework

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/internal/property"
)

func TestTableAgreesWithTheListOfValuesAndSurvivesTheWire(t *testing.T) {
	value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, 1, 2, 300, 2.5, 1 << 53, 1<<53 + 2, 1e19, 1e300}))
	property.Check(t, func(t *rapid.T) {
		values, x := rapid.SliceOf(value).Draw(t, "values"), value.Draw(t, "x")
		s := Tabulate(slices.Clone(values))
		var above int64
		for _, v := range values {
			if v > x {
				above++
			}
		}
		if s.Validate() != nil || s.N() != int64(len(values)) || s.CountAbove(x) != above {
			t.Fatalf("table %v, %d above", s, above)
		}
		if merged, err := NewSample(append(values, 7), append(slices.Repeat([]int64{1}, len(values)), 0)); err != nil || !reflect.DeepEqual(merged, s) {
			t.Fatalf("NewSample gave %v, %v", merged, err)
		}
		if got, err := sampleFromWire(sampleToWire(s, 0), Sample{}); err != nil || !slices.Equal(got.Values, s.Values) || !slices.Equal(got.Counts, s.Counts) {
			t.Fatalf("the wire gave %v, %v", got, err)
		}
	})
}

func TestOnlyTraitsAskedForTravel(t *testing.T) {
	s := Sample{Chain: &Chain{Horizon: 2, Visits: 1, Censored: 2, Times: []float64{0}, Path: []float64{0, 1, 2}}}
	for _, asked := range []Traits{0, ChainSummary, VisitTimes, Path, VisitTimes | Path} {
		got, err := sampleFromWire(sampleToWire(s, asked), Sample{})
		if err != nil || got.Chain.Censored != 2 || (got.Chain.Times != nil) != asked.Has(VisitTimes) || (got.Chain.Path != nil) != asked.Has(Path) {
			t.Errorf("%s: got %+v, %v", asked, got.Chain, err)
		}
	}
}

func TestBadSamplesAreRefused(t *testing.T) {
	for name, s := range map[string]Sample{
		"lengths":  {Values: []float64{1}},
		"NaN":      {Values: []float64{math.NaN()}, Counts: []int64{1}},
		"infinity": {Values: []float64{math.Inf(1)}, Counts: []int64{1}},
		"order":    {Values: []float64{2, 2}, Counts: []int64{1, 1}},
		"count":    {Values: []float64{2}, Counts: []int64{0}},
		"overflow": {Values: []float64{1, 2}, Counts: []int64{math.MaxInt64, 1}},
		"chain":    {Chain: &Chain{Horizon: 1, Censored: 2}},
	} {
		if s.Validate() == nil {
			t.Errorf("%s passes", name)
		}
	}
	if _, err := NewSample([]float64{1, 1}, []int64{3, -1}); err == nil {
		t.Error("a negative count passes")
	}
}

func TestBadEstimatesAreRefused(t *testing.T) {
	for name, e := range map[string]Estimate{
		"NaN": {Beta: math.NaN()}, "infinite end": {Upper: math.Inf(1)}, "negative se": {SE: -1}, "reversed": {Lower: 2, Upper: 1},
		"extra":   {Extras: []Extra{{"p", math.NaN()}}},
		"lengths": {Diagnostics: []Diagnostic{{Series: []Series{{X: []float64{1}}}}}},
		"curve":   {Diagnostics: []Diagnostic{{Series: []Series{{Style: Levels, Y: []float64{math.Inf(1)}}}}}},
	} {
		if e.Validate() == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestNormalInterval(t *testing.T) {
	const z = 1.959963984540054 // the standard normal's 0.975 quantile
	if e := Normal(1, 0.5, 0.95); math.Abs(e.Upper-1-z/2) > 1e-12 || math.Abs(e.Lower-1+z/2) > 1e-12 || e.Validate() != nil {
		t.Errorf("got %+v", e)
	}
}
