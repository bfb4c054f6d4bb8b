package framework

import (
	"math"
	"strings"
	"testing"
)

func TestBadAnswersAreRefused(t *testing.T) {
	for want, e := range map[string]Estimate{
		"not marked as given":            {Xi: Xi{Value: 1}},
		"ξ is NaN":                       {Xi: Xi{Given: true, Value: math.NaN()}},
		"standard error of -1":           {Xi: Xi{Given: true, SE: -1}},
		"the interval [1, -1]":           {Xi: Xi{Given: true, Lower: 1, Upper: -1}},
		"a phrase on one line":           {Verdict: "two\nlines"},
		"at most 60 bytes":               {Verdict: Verdict(strings.Repeat("long", 16))},
		"must lie in (0, 1), but is 1":   {Quantiles: []Quantile{{Exceedance: 1, Size: 2}}},
		"probability 0.1 is +Inf":        {Quantiles: []Quantile{{Exceedance: 0.1, Size: math.Inf(1)}}},
		"is 2, with the interval [3, 1]": {Quantiles: []Quantile{{0.1, 2, 3, 1}}},
		"exceeding 5 is 1.5":             {Probabilities: []TailProbability{{Size: 5, Probability: 1.5}}},
	} {
		if err := e.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	light := Undefined("ξ ≤ 0")
	light.Xi, light.Verdict, light.Quantiles = Xi{true, -0.2, 0.1, -0.4, 0}, NoPowerTail, []Quantile{{Exceedance: 0.01, Size: 7}}
	if err := light.Validate(); err != nil {
		t.Error(err)
	}
}
