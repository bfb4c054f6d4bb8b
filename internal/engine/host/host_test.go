package host

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/faulty"
)

// TestMain makes the test binary a plugin when a host starts it.
func TestMain(m *testing.M) {
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == ServeCommand:
		framework.Serve(probes())
	case len(args) >= 4 && args[0] == ScriptCommand:
		framework.Serve(framework.Plugin{Estimators: []framework.Estimator{witness{info: framework.EstimatorInfo{Name: args[2]}}}})
	case len(args) == 2 && args[0] == "faulty":
		faulty.Main(args[1])
	default:
		// The race detector otherwise waits a second in every process that ends.
		_ = os.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
		m.Run()
	}
}

// fixture is a host whose built-in plugin is probes.
type fixture struct {
	*Host
	t *testing.T
}

func newFixture(t *testing.T, yields ...Offer) fixture {
	t.Helper()
	builtin := Builtin{Name: "probes", Offers: []Offer{{Source, "rich"}, {Source, "faulty"}}, Yields: yields}
	for _, e := range probes().Estimators {
		builtin.Offers = append(builtin.Offers, Offer{Estimator, e.Describe().Name})
	}
	f := fixture{New(must(os.Executable())(t), []Builtin{builtin}), t}
	t.Cleanup(f.Close)
	return f
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func expectError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want %q", err, phrase)
	}
}

// addFaulty adds the program of package faulty.
func (f fixture) addFaulty(mode string) error {
	return f.Add(f.t.Context(), must(f.Resolve(External{Label: "plugin", Command: []string{f.self, "faulty", mode}}))(f.t))
}

// setup configures a method written as "name key=value ...".
func (f fixture) setup(role Role, spec string, n int64) *Setup {
	f.t.Helper()
	words, params := strings.Fields(spec), framework.Params{}
	for _, pair := range words[1:] {
		key, value, _ := strings.Cut(pair, "=")
		params[key] = framework.ParseValue(value)
	}
	return must(f.Configure(f.t.Context(), must(f.Method(f.t.Context(), role, words[0]))(f.t), params, ".", n))(f.t)
}

func (f fixture) job(spec string) *Job { return &Job{Estimator: f.setup(Estimator, spec, 0)} }

// estimateAll calls until every task is answered.
func (f fixture) estimateAll(call EstimateCall) (all []Result) {
	f.t.Helper()
	for len(call.Tasks) > 0 {
		results := must(f.Estimate(f.t.Context(), call))(f.t)
		all, call.Tasks = append(all, results...), call.Tasks[len(results):]
	}
	return all
}

// distinct returns a sample of n distinct values.
func distinct(n int) *Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i + 1)
	}
	return Encode(framework.Tabulate(values))
}

func TestUnknownRolesTraitsAndEstimandsAreRefused(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	for mode, want := range map[string]string{"role": "the role 256", "estimand": "the estimand 2", "trait": "the traits 1024", "future": "speaks protocol version 2"} {
		expectError(t, f.addFaulty(mode), want)
	}
	if err := f.addFaulty("planned trait"); err != nil {
		t.Fatal(err)
	}
	_, err := f.Configure(t.Context(), must(f.Method(t.Context(), Source, "raw"))(t), nil, ".", 10)
	expectError(t, err, "the traits 256")
}

func TestUsersPluginReplacesOnlyABuiltInThatYields(t *testing.T) {
	t.Parallel()
	if err := newFixture(t, Offer{Estimator, "faulty"}).addFaulty(""); !errors.Is(err, ErrClash) {
		t.Errorf("the source does not yield, but got %v", err)
	}
	f := newFixture(t, Offer{Estimator, "faulty"}, Offer{Source, "faulty"})
	if err := f.addFaulty(""); err != nil {
		t.Fatal(err)
	}
	if m := must(f.Method(t.Context(), Source, "faulty"))(t); m.Program.shown == nil || len(f.Names(Source)) != 2 {
		t.Errorf("the source is that of %s, among %v", m.Program, f.Names(Source))
	}
	if err := f.addFaulty(""); !errors.Is(err, ErrClash) {
		t.Errorf("two plugins of the user's must clash, but got %v", err)
	}
}

func TestMutualTLSAndAPluginWithoutIt(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	f.mutualTLS = true
	if err := f.addFaulty("no TLS"); err != nil {
		t.Fatal(err)
	}
	for name, certified := range map[string]bool{"faulty": true, "raw": false} {
		job := f.job(name)
		result := f.estimateAll(EstimateCall{Tasks: []Task{{Job: job, Sample: distinct(3), Replicate: 3}}})[0]
		if got := f.pools[job.Estimator.Method.Program].idle[0].certified.Load(); got != certified || result.Beta != 3 {
			t.Errorf("%s: certified is %t, and the result %+v", name, got, result)
		}
	}
}

func TestSweepIsCheckedAsItsSettingsWouldBe(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	if err := f.addFaulty("released"); err != nil {
		t.Fatal(err)
	}
	var sweep []framework.Params
	for k := range 20 {
		sweep = append(sweep, framework.Params{"k": framework.Number(float64(k))})
	}
	method, raw := must(f.Method(t.Context(), Estimator, "talkative"))(t), must(f.Method(t.Context(), Estimator, "raw"))(t)
	f.CheckSweep(t.Context(), raw, []framework.Params{{}, {}}, ".")
	if raw.checked.has(f.setup(Estimator, "raw", 0)) {
		t.Error("a plugin that ignores the further settings has accepted none of them")
	}
	f.CheckSweep(t.Context(), method, sweep, ".")
	f.Release()
	for k, params := range sweep {
		_, err := f.Configure(t.Context(), method, params, ".", 0)
		if called := len(f.pools) > 0; errors.As(err, &Refusal{}) != (k == 13) || called != (k >= 13) {
			t.Errorf("k = %d: got %v, and called is %t", k, err, called)
		}
	}
}

func TestOneProcessServesCallersWhoSeldomMeet(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	program := f.job("plain").Estimator.Method.Program
	first := must(f.borrow(t.Context(), program, true))(t)
	f.pools[program].waited = -time.Minute // however busy the machine is
	time.AfterFunc(10*time.Millisecond, func() { f.giveBack(program, first) })
	if second := must(f.borrow(t.Context(), program, true))(t); second != first {
		t.Error("a short wait started a process")
	}
	f.pools[program].waited = 0
	third := must(f.borrow(t.Context(), program, true))(t)
	if third == first {
		t.Error("two callers have one process")
	}
	f.giveBack(program, first)
	f.giveBack(program, third)
}
