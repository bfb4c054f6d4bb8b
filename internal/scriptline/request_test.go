package scriptline

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func withoutSeed(line []byte) string {
	return regexp.MustCompile(`"seed":\d+`).ReplaceAllString(strings.TrimSpace(string(line)), `"seed":S`)
}

func TestEstimateHoldsOnlyWhatIsGiven(t *testing.T) {
	const table = `{"values":[1,4],"counts":[2,1],"params":{},"level":0.9,"seed":S`
	for want, test := range map[string]struct {
		sample    framework.Sample
		questions *framework.Questions
	}{
		`}`:                  {framework.Sample{Incomplete: &framework.Incomplete{}}, &framework.Questions{}},
		`,"series":[1,4,1]}`: {sample: framework.Sample{Series: []float64{1, 4, 1}}},
		`,"horizon":7,"visits":4,"censored":1,"times":[0,1,5,6],"path":[0,0.5]}`: {
			sample: framework.Sample{Chain: &framework.Chain{Horizon: 7, Visits: 4, Censored: 1, Times: []float64{0, 1, 5, 6}, Path: []float64{0, 0.5}}},
		},
		`,"incomplete":{"censored":[0,1],"cap":4}}`:     {sample: framework.Sample{Incomplete: &framework.Incomplete{Censored: []int64{0, 1}, Cap: 4}}},
		`,"incomplete":{"upper":[4,null],"ceiling":9}}`: {sample: framework.Sample{Incomplete: &framework.Incomplete{Upper: []float64{4, math.Inf(1)}, Ceiling: 9}}},
		`,"exceedance":[0.001,1e-05],"above":[70]}`:     {questions: &framework.Questions{Exceedance: []float64{1e-3, 1e-5}, Above: []float64{70}}},
	} {
		test.sample.Values, test.sample.Counts = []float64{1, 4}, []int64{2, 1}
		line := Estimate(test.sample, nil, framework.Options{Level: 0.9, Rand: framework.NewStream().Rand(1), Questions: test.questions})
		if got := withoutSeed(line); got != table+want || !json.Valid(line) {
			t.Errorf("got %s, want %s", got, table+want)
		}
	}
	line := Estimate(framework.Sample{}, nil, framework.Options{Rand: framework.NewStream().Rand(1)})
	if !strings.HasPrefix(string(line), `{"values":[],"counts":[],"params":{},`) {
		t.Errorf("an empty request is %s", line)
	}
}

func TestDraw(t *testing.T) {
	random := framework.NewStream().Rand(1)
	for range 100 {
		var seed int64
		line := string(Draw(framework.DrawRequest{N: 5, Rand: random}, nil))
		if _, err := fmt.Sscanf(line, `{"n":5,"params":{},"seed":%d}`, &seed); err != nil || seed < 0 || seed > math.MaxInt32 {
			t.Fatalf("a source's request is %s", line)
		}
	}
	if got := withoutSeed(Draw(framework.DrawRequest{N: 5, Rand: random, Need: framework.Path}, nil)); got != `{"n":5,"params":{},"seed":S,"with_path":true}` {
		t.Errorf("a request for a path is %s", got)
	}
}

func TestTextIsASCII(t *testing.T) {
	const key, text = "β", "Zürich 東京 𝛽 \"q\"\n"
	line := Draw(framework.DrawRequest{Rand: framework.NewStream().Rand(1)}, framework.Params{key: framework.Text(text)})
	var request struct{ Params map[string]string }
	if err := json.Unmarshal(line, &request); err != nil || request.Params[key] != text || regexp.MustCompile(`[^[:ascii:]]`).Match(line) {
		t.Errorf("the request is %s (%v)", line, err)
	}
}
