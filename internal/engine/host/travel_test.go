package host

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// notes draws one sample for the estimators together, and returns what each says of it.
func (f fixture) notes(source *Setup, diagnose bool, estimators ...string) (notes []string) {
	f.t.Helper()
	call, tasks := DrawCall{Source: source, Replicates: []int64{1}}, []Task{}
	if diagnose {
		call.DiagnoseUpTo = 1
	}
	for _, name := range estimators {
		tasks = append(tasks, Task{Job: f.job(name), Diagnose: diagnose})
		call.For(tasks[len(tasks)-1].Job.Estimator.Method)
	}
	drawn := must(f.Draw(f.t.Context(), call))(f.t)[0]
	for i := range tasks {
		tasks[i].Sample = drawn.Sample
	}
	for _, result := range f.estimateAll(EstimateCall{Tasks: tasks}) {
		notes = append(notes, result.Note)
	}
	return notes
}

func TestListsReachOnlyThoseWhoAskWhateverTheCompany(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	const (
		none   = "[1 2] times[] path[] series[]"
		path   = "[1 2] times[] path[0 1 0 0] series[]"
		times  = "[1 2] times[0 2 3] path[] series[]"
		all    = "[1 2] times[0 2 3] path[0 1 0 0] series[2 1]"
		noPath = "[1 2] times[0 2 3] path[] series[2 1]"
	)
	names := []string{"uses-all", "uses-all", "needs-path", "plain", "curve"}
	for _, c := range []struct {
		source   string
		n        int64
		diagnose bool
		want     []string
	}{
		{"rich", MostUsedSteps, false, []string{all, all, path, none, none}},
		{"rich", MostUsedSteps + 1, true, []string{noPath, noPath, path, none, times}},
		{"rich once=true", MostUsedList, false, []string{all, all, path, none, none}},
		{"rich once=true", 1e8, false, []string{none, none, path, none, none}},
	} {
		source := f.setup(Source, c.source, c.n)
		if got := f.notes(source, c.diagnose, names...); !slices.Equal(got, c.want) {
			t.Errorf("%s, n = %d: got %q", c.source, c.n, got)
		}
		if alone := f.notes(source, c.diagnose, names[0])[0]; alone != c.want[0] {
			t.Errorf("%s, n = %d: alone it got %q", c.source, c.n, alone)
		}
	}
}

func TestIncompleteSampleReachesOnlyThoseWhoHandleAllItsForms(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	got := f.notes(f.setup(Source, "rich capped=true", 3), false, "plain", "any-form", "censored")
	if !slices.Equal(got, []string{"plain does not allow for capped values", "[1 2] times[] path[] series[]{[] 2 [] 0}", "censored does not allow for capped values"}) {
		t.Errorf("a form that the source did not declare: got %q", got)
	}

	sample := Encode(framework.Sample{Values: []float64{1, 2}, Counts: []int64{3, 4}, Incomplete: &framework.Incomplete{Censored: []int64{1, 2}, Upper: []float64{2, 5}, Ceiling: 9}})
	var tasks []Task
	for _, name := range []string{"sharing", "any-form", "censored", "sharing", "any-form", "sharing"} {
		tasks = append(tasks, Task{Job: f.job(name), Sample: sample})
	}
	tasks = append(tasks, Task{Job: tasks[0].Job, Sample: sample, Replicate: 2})
	for i, result := range f.estimateAll(EstimateCall{Tasks: tasks}) {
		// Only those that share the sample share its memo, and another replicate has its own.
		want := framework.Estimate{Beta: []float64{1, 1, 0, 2, 1, 3, 1}[i], Note: "[1 2]{[1 2] 0 [2 5] 9}"}
		if i == 2 {
			want = framework.Undefined("censored does not allow for binned values and a truncated sample")
		}
		if !reflect.DeepEqual(result.Estimate, want) {
			t.Errorf("task %d: got %+v", i, result.Estimate)
		}
	}
	if m := tasks[1].Job.Estimator.Method; !m.Specialist || m.SharesSample || !tasks[0].Job.Estimator.Method.SharesSample {
		t.Errorf("the description is %+v", m)
	}
}

func TestEarlierHostIsNotGivenAnIncompleteSample(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	source := f.setup(Source, "rich capped=true", 3)
	err := f.ask(t.Context(), source.Method.Program, describeTimeout, func(ctx context.Context, client wire.PluginClient) error {
		reply, err := client.Draw(ctx, &wire.DrawRequest{Setting: source.setting, N: 3, Replicates: []int64{1}})
		if err == nil && !strings.Contains(reply.Results[0].Failure, "would take for exact") {
			t.Errorf("got %v", reply)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestScriptHasTheTraitsDeclaredForIt(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	external := External{Command: []string{f.self}, Script: &Offer{Estimator, "script"}}
	before := must(f.Fingerprint(must(f.Resolve(external))(t)))(t)
	external.Needs, external.Handles = framework.TimeOrder, framework.Capped
	program := must(f.Resolve(external))(t)
	if err := f.Add(t.Context(), program); err != nil || must(f.Fingerprint(program))(t) == before {
		t.Fatalf("%v, or the traits are no part of the fingerprint", err)
	}
	if got := f.notes(f.setup(Source, "rich capped=true", 3), false, "script")[0]; got != "[1 2] times[] path[] series[2 1]{[] 2 [] 0}" {
		t.Errorf("got %q", got)
	}
}

// The reference is the estimator called without a process.
func TestAnswersArriveWholeInColumnsAndAsMessages(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	questions := &framework.Questions{Exceedance: []float64{0.1, 0.01}, Above: []float64{1000}}
	jobs, random := []*Job{f.job("talkative"), f.job("talkative")}, rand.New(rand.NewPCG(1, 2))
	var tasks []Task
	var want []framework.Estimate
	for n := 0; len(tasks) < 2000; n ^= 1 << random.IntN(8) { // neighbours differ in one part, or in their numbers alone
		diagnose := random.IntN(10) == 0
		tasks = append(tasks, Task{Job: jobs[random.IntN(2)], Sample: distinct(n), Diagnose: diagnose})
		want = append(want, answerFor(n, framework.Options{Questions: questions, Diagnose: diagnose}))
	}
	inColumns := f.estimateAll(EstimateCall{Tasks: tasks, Questions: questions})

	var asMessages []Result
	request := estimateRequest(tasks)
	request.Questions = &wire.Questions{Exceedance: questions.Exceedance, Above: questions.Above}
	err := f.ask(t.Context(), jobs[0].Estimator.Method.Program, describeTimeout, func(ctx context.Context, client wire.PluginClient) error {
		reply, err := client.Estimate(ctx, request)
		if err == nil && reply.Columns == nil {
			asMessages, err = resultsFromWire(reply, slices.Clone(inColumns[1:]))
		}
		return err
	})
	if err != nil || len(asMessages) != len(want) {
		t.Fatalf("a host that does not ask for columns got %d results, %v", len(asMessages), err)
	}
	for i := range want {
		if !reflect.DeepEqual(inColumns[i].Estimate, want[i]) || !reflect.DeepEqual(asMessages[i].Estimate, want[i]) {
			t.Fatalf("task %d: want %+v\nin columns %+v\nas messages %+v", i, want[i], inColumns[i], asMessages[i])
		}
	}
}

func TestTrueQuantiles(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	if got := must(f.Quantiles(t.Context(), f.setup(Source, "rich", 3), []float64{0.5, 0.25}))(t); !slices.Equal(got, []float64{6, 12}) {
		t.Errorf("got %v", got)
	}
	for _, c := range []struct {
		source     string
		exceedance float64
		want       string
	}{
		{"faulty", 0.5, "does not state"}, {"rich capped=true", 0.5, "a capped law has none"}, {"rich", 1, "in (0, 1)"}, {"rich", 1e-310, "is +Inf"},
	} {
		_, err := f.Quantiles(t.Context(), f.setup(Source, c.source, 3), []float64{c.exceedance})
		if expectError(t, err, c.want); !errors.As(err, &Refusal{}) {
			t.Errorf("%v is no refusal", err)
		}
	}
}

// A message of 45 MB is past gRPC's default limit, and past the largest pooled buffer.
func TestFiveMillionDistinctValuesCrossTheWire(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	drawn := must(f.Draw(t.Context(), DrawCall{Source: f.setup(Source, "faulty", 5e6), Replicates: []int64{1}}))(t)[0]
	if got := f.estimateAll(EstimateCall{Tasks: []Task{{Job: f.job("faulty"), Sample: drawn.Sample}}})[0].Beta; got < 5e6 || got > 5e6+19 {
		t.Errorf("the estimator saw %g distinct values", got)
	}
}
