package script

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func fake(tb testing.TB) *script {
	s := &script{command: []string{os.Args[0], fakeFlag, "serve"}}
	tb.Cleanup(s.stop)
	return s
}

func orders(do, say string) framework.Params {
	return framework.Params{"do": framework.Text(do), "say": framework.Text(say)}
}

func estimate(tb testing.TB, s *script, params framework.Params, sample framework.Sample) (framework.Estimate, error) {
	method, err := framework.Configure[framework.Estimator](estimator{script: s}, params)
	if err != nil {
		tb.Fatal(err)
	}
	return method.Estimate(sample, framework.Options{Level: 0.9, Rand: framework.NewStream().Rand(1)})
}

func draw(s *script, params framework.Params, n int64) (framework.Sample, error) {
	return drawFor(s, params, n, 0)
}

func drawFor(s *script, params framework.Params, n int64, need framework.Traits) (framework.Sample, error) {
	drawn, err := source{Params: params, script: s}.Draw(framework.DrawRequest{N: n, Need: need, Rand: framework.NewStream().Rand(1)})
	return drawn.Sample, err
}

func wantError(t *testing.T, input string, err error, phrase string, restart bool) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) || errors.Is(err, framework.ErrRestart) != restart {
		t.Errorf("%s: got the error %v; want %q, restart %t", input, err, phrase, restart)
	}
}

func TestRequests(t *testing.T) {
	s := fake(t)
	params := framework.Params{"do": framework.Text("echo"), "k": framework.ParseValue("+1e2"), "on": framework.Bool(true), `"`: framework.Text("1")}
	sample := framework.Sample{
		Values: []float64{-1, 0.1, 1 << 53, 1e300}, Counts: []int64{1, 2, 3, 1 << 60},
		Chain: &framework.Chain{Horizon: 1e6, Visits: 4, Censored: 9},
	}
	got, err := estimate(t, s, params, sample)
	want := `{"values":[-1,0.1,9007199254740992,1e+300],"counts":[1,2,3,1152921504606846976],` +
		`"params":{"\"":"1","do":"echo","k":100,"on":true},"level":0.9,"seed":S,"horizon":1000000,"visits":4,"censored":9}`
	if note := regexp.MustCompile(`"seed":\d{1,10}`).ReplaceAllString(got.Note, `"seed":S`); err != nil || note != want {
		t.Errorf("got %s, %v; want %s", note, err, want)
	}
}

func TestGoodEstimates(t *testing.T) {
	s, plain := fake(t), framework.Estimate{Beta: 1.5}
	full := framework.Estimate{Beta: 1.5, SE: 0.1, Lower: 1, Upper: 2, Threshold: 7, Used: 100000, Note: "NaN, [x]"}
	for line, want := range map[string]framework.Estimate{
		`{"estimate":1.5}`:                    plain,
		"\ufeff\r\n {\"estimate\":1.5}\r\n\r": plain,
		`{"estimate":1.5,"se":null,"lower":"NA","upper":["NA"],"used":{},"threshold":[],"error":null,"undefined":null}`: plain,
		`{"estimate":1.5,"se":0.1,"lower":1,"upper":2,"threshold":7,"used":100000,"note":"NaN, [x]"}`:                   full,
		`{"estimate":[1.5],"se":[ 0.1 ],"lower":[1],"upper":[2],"threshold":[7],"used":[1e+05],"note":["NaN, [x]"]}`:    full,
		`{"undefined":["too few"]}`:                 framework.Undefined("too few"),
		`{"estimate":NaN,"undefined":"NaN \" Inf"}`: framework.Undefined(`NaN " Inf`),
	} {
		if got, err := estimate(t, s, orders("", line+"\n"), framework.Sample{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", line, got, err)
		}
	}
}

func TestBadEstimates(t *testing.T) {
	s := fake(t)
	for line, phrase := range map[string]string{
		`{"error":"no memory"}`:              "no memory",
		`{"error":["no memory"],"trace":1}`:  "no memory",
		`{"error":{"code":3}}`:               `{"code":3}`,
		`{"error":""}`:                       "reports the error",
		`{"estimate":NaN}`:                   `"NaN", not a finite number`,
		`{"estimate":-Infinity}`:             `"-Infinity", not a finite`,
		`{"estimate":["Inf"]}`:               `"Inf", not a finite`,
		`{"estimate":1e999}`:                 "not a finite",
		`{"estimate":null}`:                  `is null; where there is none`,
		`{"estimate":"NA"}`:                  `is "NA"; where there is none`,
		`{"estimate":"1.5"}`:                 "not a finite",
		`{"estimate":true}`:                  "not a finite",
		`{"estimate":[1,2]}`:                 "not a finite",
		`{"estimate":1,"se":NaN}`:            `"se" is "NaN"`,
		`{"estimate":1,"se":-1}`:             "negative",
		`{"estimate":1,"lower":0.5}`:         "half an interval",
		`{"estimate":1,"lower":2,"upper":1}`: "above its upper end",
		`{"estimate":1,"used":2.5}`:          "not a whole number",
		`{"estimate":1,"undefined":"both"}`:  "give one",
		`{"undefined":true}`:                 "not text",
		`{"estimat":1}`:                      `did you mean "estimate"?`,
		`{"estimate":1,"pvalue":0.1}`:        `unknown key "pvalue"`,
		`{}`:                                 "none of the keys",
	} {
		_, err := estimate(t, s, orders("", line+"\n"), framework.Sample{})
		wantError(t, line, err, phrase, !strings.HasPrefix(line, `{"error"`))
	}
}

func TestOneInterpreterServesAllSettingsAndSurvivesItsOwnErrors(t *testing.T) {
	s := fake(t)
	before, _ := estimate(t, s, orders("pid", ""), framework.Sample{})
	_, err := estimate(t, s, orders("", "{\"error\": \"no luck\"}\n"), framework.Sample{})
	wantError(t, "error", err, "no luck", false)
	if after, err := estimate(t, s, orders("pid", ""), framework.Sample{}); err != nil || after.Beta != before.Beta {
		t.Errorf("process %g was replaced by %g (%v)", before.Beta, after.Beta, err)
	}
}

func TestFaultsCostOneSample(t *testing.T) {
	const good = "{\"estimate\": 2}\n"
	for _, test := range []struct{ do, say, phrase string }{
		{"", "[1] \"fitting\x1b\"\n" + good, "`[1] \"fitting \"`; standard output is for replies alone, so print to standard error"},
		{"", "{'estimate': 2}\n", "not a JSON object: `{'estimate': 2}`"},
		{"", "null\n", "not a JSON object"},
		{"", good + good, "more than one line"},
		{"", good + "done", "`done`"},
		{"late", good, "more than one line"},
		{"flood", "x", "not a JSON object: `xxx"},
		{"flood", "{", "flooded"},
		{"flood", "\n", "flooded"},
		{"flood", good, "more than one line"},
		{"die", "", "ended (exit status 7) without a reply"},
		{"die", `{"estim`, "ended (exit status 7) within the line `{\"estim`"},
		{"die", good, "ended (exit status 7)"},
		{"quit", "", "ended (exit status 0)"},
		{"orphan", "", "ended (exit status 7)"},
		{"close", "", "closed its standard output"},
	} {
		name := fmt.Sprintf("%s %.12q", test.do, test.say)
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" && (test.do == "late" || test.do == "die" && test.say == good) {
				t.Skip("Windows cannot tell when a script is back at its read")
			}
			t.Parallel()
			s := fake(t)
			_, err := estimate(t, s, orders(test.do, test.say), framework.Sample{})
			wantError(t, name, err, test.phrase, true)
			if got, err := estimate(t, s, orders("last", ""), framework.Tabulate([]float64{42})); err != nil || got.Beta != 42 {
				t.Errorf("the next sample got %+v, %v", got, err)
			}
		})
	}
}

func TestScriptThatEndsWellAfterItsReplyIsStartedAgain(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot tell when a script is back at its read")
	}
	s := fake(t)
	for range 2 {
		if got, err := estimate(t, s, orders("quit", "{\"estimate\": 2}\n"), framework.Sample{}); err != nil || got.Beta != 2 {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestMarkedRepliesLetAScriptPrint(t *testing.T) {
	s := fake(t)
	for i, say := range []string{"\x1enoise \x1e{\"estimate\": 1}\n{\"estimate\": 7}\n", "\x1e{\"estimate\": 2}\n"} {
		if got, err := estimate(t, s, orders("", say), framework.Sample{}); err != nil || got.Beta != float64(i+1) {
			t.Errorf("%q: got %+v, %v", say, got, err)
		}
	}
	_, err := estimate(t, s, orders("die", "noise\n"), framework.Sample{})
	wantError(t, "death", err, "ended (exit status 7) without a reply", true)
}

func TestMissingInterpreter(t *testing.T) {
	_, err := estimate(t, &script{command: []string{"no-such-interpreter"}}, nil, framework.Sample{})
	wantError(t, "missing", err, "install no-such-interpreter", false)
	_, err = estimate(t, &script{}, nil, framework.Sample{})
	wantError(t, "empty", err, "command is empty", false)
}

func TestSourceReplies(t *testing.T) {
	s, want := fake(t), framework.Sample{Values: []float64{1, 2.5}, Counts: []int64{1, 2}}
	for _, line := range []string{
		`{"values":[2.5, 1, 2.5]}`,
		`{"values":[2.5,1,2.5],"counts":null}`,
		`{"values":[2.5,1,2.5,9],"counts":[1,1.0,1e0,0]}`,
	} {
		if got, err := draw(s, orders("", line+"\n"), 3); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", line, got, err)
		}
	}
	if got, err := draw(s, orders("", "{\"values\":4,\"counts\":3}\n"), 3); err != nil || got.Values[0] != 4 {
		t.Errorf("unboxed arrays: got %+v, %v", got, err)
	}
	for line, phrase := range map[string]string{
		`{"values":[1,2]}`:                    "holds 2 observations, but n is 3",
		`{"values":[]}`:                       "holds 0 observations",
		`{"values":[1,2],"counts":[3]}`:       "2 values but 1 counts",
		`{"values":[1,2],"counts":[4,-1]}`:    `item 2 of the reply's "counts" is -1`,
		`{"values":[1,2],"counts":[1.5,1.5]}`: "not a whole number",
		`{"values":[1,Infinity,2]}`:           `item 2 of the reply's "values" is "Infinity"`,
		`{"values":[1,null,2]}`:               "is null",
		`{"values":[[1,2],3]}`:                "not a finite number",
		`{"values":["1,2",3]}`:                "not a finite number",
		`{"values":[1,2,3],"count":[1,1,1]}`:  `did you mean "counts"?`,
		`{"counts":[3]}`:                      "neither of the keys",
		`{"error":"bad beta"}`:                "bad beta",
	} {
		_, err := draw(s, orders("", line+"\n"), 3)
		wantError(t, line, err, phrase, !strings.HasPrefix(line, `{"error"`))
	}
}

func TestLineBeyondTheSpareBytes(t *testing.T) {
	const n = 1_700_000 // at 10 bytes or more a value
	s := fake(t)
	sample, err := draw(s, orders("count", fmt.Sprint(n)), n)
	if err != nil || len(sample.Values) != n {
		t.Fatalf("got %d values, %v", len(sample.Values), err)
	}
	if got, err := estimate(t, s, orders("last", ""), sample); err != nil || got.Beta != n-0.5 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	s, sample := fake(b), framework.Tabulate([]float64{1, 2, 3})
	for b.Loop() {
		if _, err := estimate(b, s, orders("last", ""), sample); err != nil {
			b.Fatal(err)
		}
	}
}
