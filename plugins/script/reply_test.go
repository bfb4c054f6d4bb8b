package script

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func parsed(t *testing.T, line string) reply {
	t.Helper()
	r, ok := parseReply([]byte(line))
	if !ok {
		t.Fatalf("%s is no JSON object", line)
	}
	return r
}

var asked = framework.Options{Level: 0.9, Questions: &framework.Questions{Exceedance: []float64{1.0 / 3000, 1e-5}, Above: []float64{70}}}

func TestStandardErrorAloneGetsTheNormalInterval(t *testing.T) {
	const z = 1.6448536269514722 // R: qnorm(0.95)
	for line, want := range map[string][4]float64{
		`{"estimate":2,"se":0.5}`:                              {2 - z/2, 2 + z/2},
		`{"estimate":1,"se":1}`:                                {0, 1 + z},
		`{"estimate":-1,"se":0.5}`:                             {-1 - z/2, -1 + z/2},
		`{"estimate":2,"se":0.5,"lower":1,"upper":4}`:          {1, 4},
		`{"xi":{"estimate":0.5,"se":0.1}}`:                     {2 - 0.4*z, 2 + 0.4*z, 0.5 - z/10, 0.5 + z/10},
		`{"xi":{"estimate":0.5,"lower":0.25,"upper":1}}`:       {1, 4, 0.25, 1},
		`{"xi":{"estimate":[0.5],"lower":[-0.1],"upper":[1]}}`: {0, 0, -0.1, 1},
	} {
		e, err := parsed(t, line).estimate(asked)
		for i, got := range [...]float64{e.Lower, e.Upper, e.Xi.Lower, e.Xi.Upper} {
			if err != nil || math.Abs(got-want[i]) > 1e-12 {
				t.Errorf("%s: got %+v, %v; want the intervals %v", line, e, err, want)
			}
		}
	}
}

func TestFurtherAnswers(t *testing.T) {
	type estimate = framework.Estimate
	xi := func(value float64) framework.Xi { return framework.Xi{Given: true, Value: value} }
	const undefined, noBeta = framework.StatusUndefined, "ξ is not positive, so there is no β"
	findings := estimate{Beta: 1, Verdict: framework.CutOff, Warnings: []string{"few, [x]"}, Extras: []framework.Extra{{Name: "a", Value: 0}, {Name: "p", Value: 0.5}}}
	first := estimate{Beta: 1, Quantiles: []framework.Quantile{{Exceedance: 1.0 / 3000, Size: 40}}}
	for line, want := range map[string]estimate{
		`{"xi":0.25,"used":9}`:                           {Beta: 4, Xi: xi(0.25), Used: 9},
		`{"xi":[0],"estimate":"NA"}`:                     {Status: undefined, Note: noBeta, Xi: xi(0)},
		`{"xi":-0.5,"threshold":3}`:                      {Status: undefined, Note: noBeta, Xi: xi(-0.5), Threshold: 3},
		`{"xi":-1,"undefined":"light","verdict":"thin"}`: {Status: undefined, Note: "light", Xi: xi(-1), Verdict: "thin"},
		`{"estimate":1,"verdict":"cut off","warnings":["few, [x]"],"extras":{"p":0.5,"a":0,"b":null}}`:     findings,
		`{"estimate":[1],"verdict":["cut off"],"warnings":"few, [x]","extras":{"p":[0.5],"a":[0],"b":{}}}`: findings,
		`{"estimate":1,"xi":null,"verdict":{},"warnings":[],"extras":[],"quantiles":[]}`:                   {Beta: 1},
		`{"estimate":1,"quantiles":[40,null]}`:                                                             first,
		`{"estimate":1,"quantiles":{"exceedance":0.000333333333333333,"size":40}}`:                         first,
		`{"estimate":1,"quantiles":[{"exceedance":0.5,"size":2},{"exceedance":1e-5,"size":9,"lower":7,"upper":12}],"probabilities":0.01}`: {
			Beta: 1, Quantiles: []framework.Quantile{{Exceedance: 1e-5, Size: 9, Lower: 7, Upper: 12}},
			Probabilities: []framework.TailProbability{{Size: 70, Probability: 0.01}},
		},
	} {
		if got, err := parsed(t, line).estimate(asked); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", line, got, err)
		}
	}
	if got, err := parsed(t, `{"verdict":"cut off"}`).estimate(asked); err != nil || got.Status != undefined || got.Verdict != framework.CutOff {
		t.Errorf("a verdict alone: got %+v, %v", got, err)
	}
	if got, err := parsed(t, `{"xi":0.5,"se":0.1}`).estimate(asked); err != nil || got.Beta != 2 || got.Xi.SE != 0.1 {
		t.Errorf("a standard error beside ξ alone: got %+v, %v", got, err)
	}
	for line, phrase := range map[string]string{
		`{"xi":NaN}`:                                    "not a finite number",
		`{"xi":{"se":1}}`:                               `without "estimate"`,
		`{"xi":{"estimate":1,"sd":1}}`:                  `in "xi", the reply has the unknown key "sd"`,
		`{"estimate":1,"verdict":"two\nlines"}`:         "on one line",
		`{"estimate":1,"warnings":[3]}`:                 "not text",
		`{"estimate":1,"extras":[1,2]}`:                 "an object of names and numbers",
		`{"estimate":1,"extras":{"p":"low"}}`:           `in "extras"`,
		`{"estimate":1,"quantiles":[40]}`:               `1 "quantiles" for 2 questions`,
		`{"estimate":1,"quantiles":[40,Infinity]}`:      "in item 2",
		`{"estimate":1,"quantiles":[{"p":1,"size":2}]}`: `unknown key "p"`,
		`{"estimate":1,"probabilities":[2]}`:            "the probability of exceeding 70 is 2",
	} {
		if _, err := parsed(t, line).estimate(asked); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: got the error %v; want %q", line, err, phrase)
		}
	}
}

func TestSeriesChainsAndIncompleteSamples(t *testing.T) {
	type sample = framework.Sample
	const chain = `{"values":[2,1,2],"horizon":7,"censored":1`
	for _, test := range []struct {
		line string
		need framework.Traits
		want sample
	}{
		{`{"values":[2,1,2]}`, framework.TimeOrder, sample{Series: []float64{2, 1, 2}}},
		{chain + `}`, 0, sample{Chain: &framework.Chain{Horizon: 7, Visits: 4, Censored: 1}}},
		{chain + `,"path":[1,0,1,0,0,1,0,1]}`, framework.VisitTimes | framework.Path, sample{
			Chain: &framework.Chain{Horizon: 7, Visits: 4, Censored: 1, Times: []float64{1, 3, 4, 6}, Path: []float64{1, 0, 1, 0, 0, 1, 0, 1}},
		}},
		{`{"values":[2,1,2],"incomplete":{"censored":[true,false,1],"cap":2}}`, 0, sample{Incomplete: &framework.Incomplete{Censored: []int64{0, 2}, Cap: 2}}},
		{`{"values":[2,1.5,1],"counts":[2,0,1],"incomplete":{"upper":[null,2,1.5],"ceiling":8}}`, 0, sample{
			Incomplete: &framework.Incomplete{Upper: []float64{1.5, math.Inf(1)}, Ceiling: 8},
		}},
	} {
		test.want.Values, test.want.Counts = []float64{1, 2}, []int64{1, 2}
		if got, err := drawFor(fake(t), orders("", test.line+"\n"), 3, test.need); err != nil || !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %+v, %v", test.line, got, err)
		}
	}
	for _, test := range []struct {
		line, phrase string
		need         framework.Traits
	}{
		{`{"values":[1,2],"counts":[1,2]}`, `without "counts"`, framework.TimeOrder},
		{`{"values":[1,2,3]}`, "a chain needs both", framework.ChainSummary},
		{`{"values":[1,2,3],"censored":[0,0,1]}`, `go in "incomplete"`, 0},
		{`{"values":[4,4],"horizon":7,"censored":0}`, "take 8 steps", 0},
		{`{"values":[0,4],"horizon":7,"censored":0}`, "none can be 0", 0},
		{`{"values":[4],"horizon":7,"censored":-1}`, "no chain has", 0},
		{chain + `,"visits":3}`, "3 visits but 3 return times", 0},
		{chain + `}`, `"path" has 0 states`, framework.Path},
		{`{"values":[1,2,2],"incomplete":{"censored":[1]}}`, "each of the 3 values", 0},
		{`{"values":[1,2,2],"incomplete":{"censored":[0,2,0]}}`, "cannot be censored", 0},
		{`{"values":[1,2,2],"incomplete":{"upper":[2,3,4]}}`, "both 3 and 4", 0},
		{`{"values":[1,2,3],"incomplete":{"cap":2}}`, "above the cap", 0},
		{`{"values":[1,2,3],"incomplete":{"capp":3}}`, `did you mean "cap"`, 0},
	} {
		if _, err := parsed(t, test.line).sample(framework.DrawRequest{N: 3, Need: test.need}); err == nil || !strings.Contains(err.Error(), test.phrase) {
			t.Errorf("%s: got the error %v; want %q", test.line, err, test.phrase)
		}
	}
}
