package conformance_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
)

// recorder keeps what the checks report, by the name of the check.
type recorder struct{ failures, logs []string }

func (*recorder) Helper() {}
func (r *recorder) Errorf(format string, args ...any) {
	r.failures = append(r.failures, fmt.Sprintf(format, args...))
}
func (r *recorder) Logf(format string, args ...any) {
	r.logs = append(r.logs, fmt.Sprintf(format, args...))
}

// expect wants exactly one failure, or none if check is empty.
func (r *recorder) expect(t *testing.T, check, phrase string) {
	t.Helper()
	if check == "" {
		if r.failures != nil || !strings.Contains(strings.Join(r.logs, "\n"), phrase) {
			t.Errorf("want no failure and the remark %q; got %q and %q", phrase, r.failures, r.logs)
		}
	} else if len(r.failures) != 1 || !strings.HasPrefix(r.failures[0], check+": ") || !strings.Contains(r.failures[0], phrase) {
		t.Errorf("want %q alone to fail, with %q; got %q", check, phrase, r.failures)
	}
}

// call is what a fault may read and spoil.
type call struct {
	framework.Options
	sample   framework.Sample
	earlier  int // calls of this instance
	estimate framework.Estimate
	err      error
}

// hill is a sound estimator, apart from its fault.
type hill struct {
	Above float64 `param:"above" default:"20" help:"threshold"`

	info  framework.EstimatorInfo
	fault func(*call)
	calls int
}

func (h *hill) Describe() framework.EstimatorInfo { return h.info }

func (h *hill) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	c := call{Options: opts, sample: sample, earlier: h.calls, estimate: framework.Undefined("no tail")}
	h.calls++
	tail, logs := sample.Above(h.Above), 0.0
	for i, value := range tail.Values {
		logs += float64(tail.Counts[i]) * math.Log(value/h.Above)
	}
	if k := float64(tail.N()); k > 0 {
		c.estimate = framework.Normal(k/logs, math.Sqrt(k)/logs, opts.Level)
	}
	h.fault(&c)
	return c.estimate, c.err
}

func when(holds func(*call) bool, fault func(*call)) func(*call) {
	return func(c *call) {
		if holds(c) {
			fault(c)
		}
	}
}

func TestEachEstimatorCheckCatchesItsFault(t *testing.T) {
	nudge := func(c *call) { c.estimate.Beta = math.Nextafter(c.estimate.Beta, 9) }
	crash := func(*call) { panic("boom") }
	isEmpty := func(c *call) bool { return c.sample.N() == 0 && c.sample.Chain == nil }
	answer := func(share func(exceedance float64) float64) func(*call) {
		return when(func(c *call) bool { return c.Questions != nil && c.estimate.Beta > 0.1 }, func(c *call) {
			p := c.Questions.Exceedance[0]
			c.estimate.Quantiles = []framework.Quantile{{Exceedance: p, Size: math.Pow(share(p), -1/c.estimate.Beta)}}
		})
	}
	for _, test := range []struct {
		name, check, phrase string
		fault               func(*call)
	}{
		{"sound", "", "accuracy: pass", func(*call) {}},
		{"given randomness", "", "determinism: pass", func(c *call) { c.estimate.Beta += c.Rand.Float64() / 100 }},
		{"error", "answers", "broken", func(c *call) { c.err = errors.New("broken") }},
		{"NaN", "answers", "is NaN", func(c *call) { c.estimate.Beta = math.NaN() }},
		{"own randomness", "determinism", "second run", func(c *call) { c.estimate.SE += rand.Float64() }},
		{"state", "batching", "earlier calls", when(func(c *call) bool { return c.earlier == 1 }, nudge)},
		{"diagnose", "diagnostics", "with Diagnose", when(func(c *call) bool { return c.Diagnose }, nudge)},
		{"threads", "threads", "3 threads", when(func(c *call) bool { return c.Threads > 1 }, nudge)},
		{"number from nothing", "empty samples", "no observations", when(isEmpty, func(c *call) { c.estimate = framework.Estimate{Beta: 1} })},
		{"no reason", "empty samples", "without a reason", when(isEmpty, func(c *call) { c.estimate.Note = "" })},
		{"empty panic", "empty samples", "boom", when(isEmpty, crash)},
		{"no return", "empty samples", "never returns", when(func(c *call) bool { return c.sample.Chain != nil && c.sample.N() == 0 }, crash)},
		{"ties", "tied samples", "+Inf", when(func(c *call) bool { return len(c.sample.Values) == 1 }, func(c *call) { c.estimate = framework.Estimate{Beta: math.Inf(1)} })},
		{"too many used", "tied samples", "claims to use 100", func(c *call) { c.estimate.Used = 100 }},
		{"expands", "huge samples", "10^12", when(func(c *call) bool { return c.sample.N() > 1e9 }, crash)},
		{"overflows", "huge samples", "1e300", when(func(c *call) bool { return c.sample.CountAbove(1e200) > 0 }, crash)},
		{"fixed level", "", "level: warn", func(c *call) { c.estimate.Lower, c.estimate.Upper = 0, 2 }},
		{"alpha", "accuracy", "subtract 1", func(c *call) { c.estimate.Beta++ }},
		{"xi", "accuracy", "invert", when(func(c *call) bool { return c.estimate.Beta > 0 }, func(c *call) { c.estimate.Beta = 1 / c.estimate.Beta })},
		{"constant", "accuracy", "within 30%", func(c *call) { c.estimate.Beta = 0.8 }},
		{"never answers", "accuracy", "only 0 of 9", func(c *call) { c.estimate = framework.Undefined("shy") }},
		{"real values only", "", "accuracy: warn", when(func(c *call) bool { return c.sample.Whole() }, func(c *call) { c.estimate = framework.Undefined("ties") })},
		{"own verdicts", "determinism", "second run", func(c *call) { c.estimate.Verdict = framework.Verdict(fmt.Sprint(rand.Int())) }},
		{"quantiles", "", "quantiles: pass", answer(func(p float64) float64 { return p })},
		{"lower quantiles", "quantiles", "P(S > x) = exceedance", answer(func(p float64) float64 { return 1 - p })},
		{"questions", "quantiles", "without Questions", when(func(c *call) bool { return c.Questions != nil }, func(c *call) {
			answer(func(p float64) float64 { return p })(c)
			nudge(c)
		})},
		{"writes", "sample unchanged", "wrote", func(c *call) { slices.Reverse(c.sample.Counts) }},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			var r recorder
			conformance.Estimator(&r, &hill{info: framework.EstimatorInfo{Name: "h", Version: "1", Help: "Hill"}, fault: test.fault}, nil)
			r.expect(t, test.check, test.phrase)
		})
	}
}

func TestDescription(t *testing.T) {
	for phrase, info := range map[string]framework.EstimatorInfo{
		"cannot be typed":  {Name: "a:b", Version: "1", Help: "Hill"},
		"Version is empty": {Name: "h", Help: "Hill"},
		"one line":         {Name: "h", Version: "1", Help: "Hill\nagain"},
	} {
		var r recorder
		conformance.Estimator(&r, &hill{info: info, fault: func(*call) {}}, nil)
		r.expect(t, "description", phrase)
	}
}

func TestParametersAreChecked(t *testing.T) {
	var r recorder
	conformance.Estimator(&r, &hill{}, framework.Params{"abov": framework.Number(3)})
	r.expect(t, "parameters", `did you mean "above"`)
}

func TestEstimatorGetsWhatItNeedsAndNoMore(t *testing.T) {
	info := framework.EstimatorInfo{Name: "h", Version: "1", Help: "Hill", Needs: framework.VisitTimes, CurveNeeds: framework.Path}
	var r recorder
	conformance.Estimator(&r, &hill{info: info, fault: func(c *call) {
		if chain := c.sample.Chain; chain == nil || int64(len(chain.Times)) != chain.Visits || chain.Path != nil && !c.Diagnose {
			c.err = errors.New("wrong traits")
		}
	}}, nil)
	r.expect(t, "", "accuracy: pass")
}

func TestEstimatorGetsASeriesOnlyIfItAsks(t *testing.T) {
	for _, info := range []framework.EstimatorInfo{{}, {Needs: framework.TimeOrder}, {Uses: framework.TimeOrder}} {
		info.Name, info.Version, info.Help = "h", "1", "Hill"
		var r recorder
		unsorted := false
		conformance.Estimator(&r, &hill{info: info, fault: func(c *call) {
			unsorted = unsorted || !slices.IsSorted(c.sample.Series)
			if info.Needs != 0 && int64(len(c.sample.Series)) != c.sample.N() {
				c.err = errors.New("no series")
			}
		}}, nil)
		if r.expect(t, "", "accuracy: pass"); unsorted != (info.Needs|info.Uses != 0) {
			t.Errorf("%+v: met a series: %t", info, unsorted)
		}
	}
}

func TestEstimatorMustAllowForTheFormsThatItHandles(t *testing.T) {
	// The likelihood of a censored Pareto tail counts only the exact observations.
	allow := func(c *call) {
		tail, open := c.sample.Above(20), 0.0
		for row := range tail.Values {
			open += float64(tail.CensoredAt(row))
		}
		c.estimate.Beta *= 1 - open/max(1, float64(tail.N()))
	}
	for _, form := range []struct {
		trait framework.Traits
		check string
	}{{framework.Censored, "censored"}, {framework.Capped, "capped"}, {framework.Binned, "binned"}, {framework.Truncated, "truncated"}} {
		info := framework.EstimatorInfo{Name: "h", Version: "1", Help: "Hill", Handles: form.trait}
		var ignoring, allowing recorder
		conformance.Estimator(&ignoring, &hill{info: info, fault: when(func(c *call) bool { return c.sample.Forms() == framework.Binned }, func(c *call) {
			c.estimate.Beta = 1 // Hill's estimator above 20 happens to be right on these bins
		})}, nil)
		ignoring.expect(t, form.check, "allow for them")
		if form.trait <= framework.Capped {
			conformance.Estimator(&allowing, &hill{info: info, fault: allow}, nil)
			allowing.expect(t, "", form.check+": pass")
		}
	}
}

// drawing is what a source's fault may read and spoil.
type drawing struct {
	framework.DrawRequest
	earlier int
	sample  framework.Sample
}

// renewal draws Pareto values with β = 1.2, or a chain with such return times.
type renewal struct {
	gives framework.Traits
	plan  framework.Plan
	fault func(*drawing)
	size  float64 // of every quantile; 0 for none
	calls int
}

func (r *renewal) Quantile(int64, float64) (float64, error) {
	if r.size == 0 {
		return 0, errors.ErrUnsupported
	}
	return r.size, nil
}

func (r *renewal) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "r", Version: "1", Help: "Pareto", Gives: r.gives}
}

func (r *renewal) Plan(int64) (framework.Plan, error) { return r.plan, nil }

func (r *renewal) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	series, times := make([]float64, req.N), make([]float64, req.N+1)
	for i := range series {
		series[i] = math.Floor(math.Exp(req.Rand.ExpFloat64() / 1.2))
		times[i+1] = times[i] + series[i]
	}
	d := drawing{DrawRequest: req, earlier: r.calls, sample: framework.Tabulate(slices.Clone(series))}
	r.calls++
	if req.Need.Has(framework.TimeOrder) {
		d.sample.Series = series
	}
	if r.gives.Has(framework.ChainSummary) {
		d.sample.Chain = &framework.Chain{Horizon: times[req.N], Visits: req.N + 1, Times: times}
	}
	r.fault(&d)
	return framework.Drawn{Sample: d.sample}, nil
}

func TestEachSourceCheckCatchesItsFault(t *testing.T) {
	shiftIf := func(holds func(*drawing) bool) func(*drawing) {
		return func(d *drawing) {
			if holds(d) {
				d.sample.Values[0] -= 0.5
			}
		}
	}
	extraAt := func(n int64) func(*drawing) {
		return func(d *drawing) {
			if d.N == n {
				d.sample.Counts[0]++
			}
		}
	}
	constant := func(d *drawing) { d.sample = framework.Sample{Values: []float64{1}, Counts: []int64{d.N}} }
	truncate := func(d *drawing) { d.sample.Incomplete = &framework.Incomplete{Ceiling: 1e300} }
	sound, right, chain := func(*drawing) {}, framework.Plan{Beta: 1.2}, framework.VisitTimes
	for _, test := range []struct {
		name, check, phrase string
		source              renewal
	}{
		{"sound", "", "accuracy: pass", renewal{plan: right, fault: sound}},
		{"sound chain", "", "needs: pass", renewal{gives: chain, plan: right, fault: sound}},
		{"no truth", "", "accuracy: skip", renewal{fault: sound}},
		{"negative truth", "answers", "index of -1", renewal{plan: framework.Plan{Beta: -1}, fault: sound}},
		{"panic", "answers", "boom", renewal{fault: func(*drawing) { panic("boom") }}},
		{"unsorted", "answers", "increasing", renewal{fault: func(d *drawing) { slices.Reverse(d.sample.Values) }}},
		{"no chain", "answers", "Chain is nil", renewal{gives: chain, fault: func(d *drawing) { d.sample.Chain = nil }}},
		{"short horizon", "answers", "more than the horizon", renewal{gives: chain, fault: func(d *drawing) { d.sample.Chain.Horizon-- }}},
		{"visits", "answers", "visits but", renewal{gives: chain, fault: func(d *drawing) { d.sample.Chain.Visits-- }}},
		{"own randomness", "determinism", "second run", renewal{fault: func(d *drawing) { d.sample.Values[0] -= rand.Float64() }}},
		{"fixed seed", "replicates", "same sample", renewal{fault: constant}},
		{"not once", "", "replicates: warn", renewal{plan: framework.Plan{Once: true}, fault: sound}},
		{"state", "batching", "earlier calls", renewal{fault: shiftIf(func(d *drawing) bool { return d.earlier == 0 })}},
		{"diagnose", "diagnostics", "with Diagnose", renewal{fault: shiftIf(func(d *drawing) bool { return d.Diagnose })}},
		{"need", "needs", "visit times", renewal{gives: chain, fault: shiftIf(func(d *drawing) bool { return d.Need == chain })}},
		{"no times", "needs", "Chain.Times", renewal{gives: chain, fault: func(d *drawing) { d.sample.Chain.Times = nil }}},
		{"no path", "needs", "Chain.Path", renewal{gives: framework.Path, fault: sound}},
		{"series", "", "needs: pass", renewal{gives: framework.TimeOrder, fault: sound}},
		{"another series", "needs", "Sample.Series", renewal{gives: framework.TimeOrder, fault: func(d *drawing) { clear(d.sample.Series) }}},
		{"declared form", "", "accuracy: skip", renewal{gives: framework.Truncated, plan: right, fault: truncate}},
		{"undeclared form", "answers", "does not say so", renewal{fault: truncate}},
		{"quantile", "", "quantiles: pass", renewal{size: 46, fault: sound}}, // 47^−1.2 < 0.01 < 46^−1.2
		{"low quantile", "quantiles", "the least x", renewal{size: 30, fault: sound}},
		{"high quantile", "quantiles", "the least x", renewal{size: 70, fault: sound}},
		{"tiny", "tiny samples", "holds 2", renewal{fault: extraAt(1)}},
		{"huge", "huge samples", "holds 1000001", renewal{fault: extraAt(1e6)}},
		{"states alpha", "accuracy", "for β = 2.2", renewal{plan: framework.Plan{Beta: 2.2}, fault: sound}},
		{"no tail", "accuracy", "are 1 and 1", renewal{plan: framework.Plan{Beta: 1, Once: true}, fault: constant}},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			var r recorder
			conformance.Source(&r, &test.source, nil)
			r.expect(t, test.check, test.phrase)
		})
	}
}
