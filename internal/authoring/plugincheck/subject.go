package plugincheck

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/checks"
	"github.com/tailbench/tailbench/internal/engine/host"
)

// subject is a method to check.
type subject struct {
	Host   *host.Host
	Method *host.Method
	Params framework.Params
	Chains bool    // give an estimator only chains, whatever it says that it needs
	Truth  float64 // of a source that states none
}

// check returns the checks, which run as they are read. Its error says that the
// method could not be set up; results that arrive after ctx ends mean nothing.
func (s subject) check(ctx context.Context) (iter.Seq[checks.Result], error) {
	m := s.Method
	if m.Role == host.Source {
		return s.checkSource(ctx)
	}
	setup, err := s.configure(ctx, 0)
	if err != nil {
		return nil, err
	}
	info := framework.EstimatorInfo{
		Name: m.Name, Version: m.Version, Help: m.Help, Estimand: m.Estimand,
		Needs: m.Needs, CurveNeeds: m.CurveNeeds, Uses: m.Uses, Handles: m.Handles,
	}
	if s.Chains {
		info.Needs |= framework.ChainSummary
	}
	return checks.Estimator{Info: info, Schema: m.Schema, Run: func(trial checks.Trial) []framework.Estimate {
		estimates, err := s.estimate(ctx, setup, trial)
		for len(estimates) < len(trial.Inputs) {
			estimates = append(estimates, framework.Estimate{Status: framework.StatusFailed, Note: err.Error()})
		}
		return estimates
	}}.Check(), nil
}

func (s subject) configure(ctx context.Context, n int64) (*host.Setup, error) {
	return s.Host.Configure(ctx, s.Method, s.Params, ".", n)
}

// estimate stops at the first time-out, so that a method that hangs costs one wait a check.
func (s subject) estimate(ctx context.Context, setup *host.Setup, trial checks.Trial) (estimates []framework.Estimate, err error) {
	if trial.Fresh {
		s.Host.Release()
	}
	job := &host.Job{Estimator: setup, Stream: checks.Stream()}
	tasks := make([]host.Task, len(trial.Inputs))
	for i, input := range trial.Inputs {
		tasks[i] = host.Task{Job: job, Sample: host.Encode(input.Sample), Replicate: input.Replicate, Diagnose: trial.Diagnose}
	}
	for len(estimates) < len(tasks) {
		call := host.EstimateCall{Tasks: nextCall(tasks[len(estimates):], trial.OneByOne), Level: trial.Level, Threads: trial.Threads, Questions: trial.Questions}
		results, err := s.Host.Estimate(ctx, call)
		if err != nil {
			return estimates, err
		}
		for _, result := range results {
			if result.TimedOut {
				return estimates, errors.New(result.Note + s.timeoutCure())
			}
			estimates = append(estimates, result.Estimate)
		}
	}
	return estimates, nil
}

func (s subject) timeoutCure() string {
	if s.Method.Program.Script() {
		return "\na script must read one line at a time, and end and flush each reply; if it is only slow, raise --timeout"
	}
	return "\nif the method is only slow, raise --timeout"
}

func nextCall[T any](remaining []T, oneByOne bool) []T {
	if oneByOne {
		return remaining[:1]
	}
	return remaining
}

func (s subject) checkSource(ctx context.Context) (iter.Seq[checks.Result], error) {
	// A source may refuse n = 0 as a size; only a fault of its parameters stops the checks.
	_, err := s.configure(ctx, 0)
	_, refused := errors.AsType[host.Refusal](err)
	if _, blamed := errors.AsType[*framework.ParamError](err); err != nil && (blamed || !refused) {
		return nil, err
	}
	m := s.Method
	return checks.Source{
		Info:   framework.SourceInfo{Name: m.Name, Version: m.Version, Help: m.Help, Gives: m.Gives},
		Schema: m.Schema,
		Truth:  s.Truth,
		Plan: func(n int64) (framework.Plan, error) {
			setup, err := s.configure(ctx, n)
			if err != nil {
				return framework.Plan{}, err
			}
			return setup.Plan, nil
		},
		Quantile: func(n int64, exceedance float64) (float64, error) {
			setup, err := s.configure(ctx, n)
			if err != nil {
				return 0, err
			}
			sizes, err := s.Host.Quantiles(ctx, setup, []float64{exceedance})
			if err != nil {
				return 0, err
			}
			return sizes[0], nil
		},
		Run: func(d checks.Draws) ([]framework.Sample, error) { return s.draw(ctx, d) },
	}.Check(), nil
}

func (s subject) draw(ctx context.Context, d checks.Draws) (samples []framework.Sample, err error) {
	if d.Fresh {
		s.Host.Release()
	}
	call := host.DrawCall{Stream: checks.Stream(), Need: d.Need}
	if call.Source, err = s.configure(ctx, d.N); err != nil {
		return nil, err
	}
	if d.Diagnose {
		call.DiagnoseUpTo = slices.Max(d.Replicates)
	}
	for len(samples) < len(d.Replicates) {
		call.Replicates = nextCall(d.Replicates[len(samples):], d.OneByOne)
		results, err := s.Host.Draw(ctx, call)
		if err != nil {
			return nil, err
		}
		for _, drawn := range results {
			if drawn.TimedOut {
				drawn.Failure += s.timeoutCure()
			}
			if drawn.Failure != "" {
				return nil, errors.New(drawn.Failure)
			}
			sample, err := drawn.Sample.Decode()
			if err != nil {
				return nil, err
			}
			samples = append(samples, sample)
		}
	}
	return samples, nil
}
