package pooled

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/property"
)

func anySample(t *rapid.T) framework.Sample {
	value := rapid.OneOf(
		rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64),
		rapid.Float64Range(0, 100),
		rapid.Map(rapid.IntRange(0, 30), func(k int) float64 { return float64(k) }),
		rapid.Map(rapid.IntRange(-1074, 1023), func(k int) float64 { return math.Ldexp(1, k) }),
	)
	if rapid.Bool().Draw(t, "whole") {
		value = rapid.Map(rapid.IntRange(1, 1e6), func(k int) float64 { return float64(k) })
	}
	values := rapid.SliceOfN(value, 0, 40).Draw(t, "values")
	counts := rapid.SliceOfN(rapid.Int64Range(1, 1e16), len(values), len(values)).Draw(t, "counts")
	s, err := framework.NewSample(values, counts)
	if err != nil {
		t.Fatal(err)
	}
	in, last := new(framework.Incomplete), len(s.Values)-1
	forms := framework.Traits(rapid.IntRange(-15, 15).Draw(t, "forms")) * framework.Censored
	switch {
	case rapid.Bool().Draw(t, "chain"):
		s.Chain = &framework.Chain{Horizon: math.MaxFloat64, Censored: math.Abs(value.Draw(t, "censored"))}
		return s
	case forms > framework.IncompleteForms || last < 0 || s.Values[last] <= 0:
		return s
	}
	for _, count := range s.Counts {
		if forms.Has(framework.Censored) {
			in.Censored = append(in.Censored, rapid.Int64Range(0, count).Draw(t, "censored"))
		}
	}
	if forms.Has(framework.Binned) {
		in.Upper = append(slices.Clone(s.Values[1:]), math.Inf(1))
	}
	if forms.Has(framework.Capped) {
		in.Cap = s.Values[last]
	}
	if forms.Has(framework.Truncated) {
		in.Ceiling = max(s.Values[last], value.Draw(t, "ceiling"))
	}
	s.Incomplete = in
	return s
}

func TestAnySampleGetsAnHonestAnswer(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		s := anySample(r)
		questions := &framework.Questions{Exceedance: []float64{0.9, 1e-3, 1e-300}, Above: []float64{-1, 3, 1e300}}
		e, err := Estimator{}.Estimate(s, framework.Options{Level: 0.95, Diagnose: true, Questions: questions})
		if err != nil || e.Validate() != nil || e.Verdict == "" {
			r.Fatalf("%v, %v: %+v", err, e.Validate(), e)
		}
		e.Diagnostics, e.Quantiles, e.Probabilities = nil, nil, nil
		if plain := estimate(t, s); !reflect.DeepEqual(e, plain) {
			r.Fatalf("%+v with diagnostics, %+v without", e, plain)
		}
		if e.Status == framework.StatusUndefined && e.Note != "" {
			return
		}
		used := s.CountAbove(math.Nextafter(e.Threshold, 0))
		if !(0 < e.Beta && e.Lower <= e.Beta && e.Beta <= e.Upper && e.SE > 0) || e.Used > used || e.Used < used && !warns(e, "pooled leaves") {
			r.Fatalf("%+v", e)
		}
	})
}
