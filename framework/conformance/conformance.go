// Package conformance runs the checks of `tailbench plugin test` in a Go
// test, without a process:
//
//	func TestConformance(t *testing.T) {
//		conformance.Estimator(t, Mine{}, nil)
//	}
package conformance

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/checks"
)

// T is the part of [testing.T] that the checks report to.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
}

// Estimator checks an estimator with the given parameters, which may be nil:
// its description; that its answers depend on the sample and Options.Rand
// alone; that it copes with empty, tied and huge samples and writes to none;
// and that it is roughly right on a known law, also in its quantiles and on
// each form of incomplete sample that it handles.
func Estimator(t T, method framework.Estimator, params framework.Params) {
	t.Helper()
	schema, ok := accepts(t, method, params)
	if !ok {
		return
	}
	changed := false
	report(t, checks.Estimator{
		Info:    method.Describe(),
		Schema:  schema,
		Changed: func() bool { return changed },
		Run: func(trial checks.Trial) []framework.Estimate {
			instance, _ := framework.Configure(method, params) // accepted above
			estimates := make([]framework.Estimate, len(trial.Inputs))
			for i, input := range trial.Inputs {
				lent := checks.Restrict(input.Sample, ^framework.Traits(0))
				estimates[i] = estimate(instance, lent, framework.Options{
					Level: trial.Level, Rand: checks.Stream().Rand(input.Replicate), Diagnose: trial.Diagnose, Threads: trial.Threads,
					Questions: trial.Questions,
				})
				changed = changed || !checks.Same(lent, input.Sample)
			}
			return estimates
		},
	}.Check())
}

// Source checks a source with the given parameters, which may be nil: its
// description; that its samples depend on DrawRequest.N and Rand alone; that
// they have the size asked for, from 1 to 10^6; and that their tail roughly
// has the index that its plan states, and the quantiles that it states.
func Source(t T, method framework.Source, params framework.Params) {
	t.Helper()
	schema, ok := accepts(t, method, params)
	if !ok {
		return
	}
	report(t, checks.Source{
		Info:   method.Describe(),
		Schema: schema,
		Plan: func(n int64) (framework.Plan, error) {
			instance, _ := framework.Configure(method, params) // accepted above
			return guard(func() (framework.Plan, error) { return instance.Plan(n) })
		},
		Quantile: func(n int64, exceedance float64) (float64, error) {
			instance, _ := framework.Configure(method, params) // accepted above
			law, ok := instance.(framework.QuantileSource)
			if !ok {
				return 0, errors.ErrUnsupported
			}
			return guard(func() (float64, error) { return law.Quantile(n, exceedance) })
		},
		Run: func(d checks.Draws) (samples []framework.Sample, err error) {
			instance, _ := framework.Configure(method, params) // accepted above
			samples = make([]framework.Sample, len(d.Replicates))
			for i, replicate := range d.Replicates {
				req := framework.DrawRequest{N: d.N, Rand: checks.Stream().Rand(replicate), Need: d.Need, Diagnose: d.Diagnose}
				if samples[i], err = draw(instance, req); err != nil {
					return nil, err
				}
			}
			return samples, nil
		},
	}.Check())
}

func accepts[M any](t T, method M, params framework.Params) (framework.Schema, bool) {
	t.Helper()
	schema, err := framework.SchemaOf(method)
	if err == nil {
		_, err = framework.Configure(method, params)
	}
	if err != nil {
		t.Errorf("parameters: %v", err)
	}
	return schema, err == nil
}

func report(t T, results iter.Seq[checks.Result]) {
	t.Helper()
	for _, result := range slices.Collect(results) {
		if result.Verdict == checks.Fail {
			t.Errorf("%s: %s", result.Check, result.Detail)
		} else {
			t.Logf("%s: %s: %s", result.Check, result.Verdict, result.Detail)
		}
	}
}

func estimate(method framework.Estimator, sample framework.Sample, opts framework.Options) framework.Estimate {
	e, err := guard(func() (framework.Estimate, error) { return method.Estimate(sample, opts) })
	if err == nil {
		err = e.Validate()
	}
	if err != nil {
		return framework.Estimate{Status: framework.StatusFailed, Note: err.Error()}
	}
	return e
}

func draw(method framework.Source, req framework.DrawRequest) (framework.Sample, error) {
	drawn, err := guard(func() (framework.Drawn, error) { return method.Draw(req) })
	// An estimate's rules for diagnostics are those of a source.
	return checks.Restrict(drawn.Sample, req.Need), cmp.Or(err, drawn.Sample.Validate(), framework.Estimate{Diagnostics: drawn.Diagnostics}.Validate())
}

func guard[R any](call func() (R, error)) (_ R, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return call()
}
