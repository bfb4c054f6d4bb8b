// Package analysis runs estimators on one sample of the user's, and turns their
// answers into tables and figures.
package analysis

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/verdict"
)

// Estimator is a method with its parameters.
type Estimator struct {
	*host.Setup
	Params framework.Params // as the user gave them
	Named  bool             // by the user, who then also sees its extra figures
}

// name is the estimator as -m takes it.
func (e Estimator) name() string {
	if len(e.Params) == 0 {
		return e.Method.Name
	}
	return e.Method.Name + ":" + strings.ReplaceAll(e.Params.String(), ";", ",")
}

// Suitable returns every estimator that can use such samples at its defaults,
// the recommended ones first, with notes on those that need parameters.
func Suitable(ctx context.Context, h *host.Host, gives framework.Traits) (estimators []Estimator, notes []string, err error) {
	methods, err := h.Methods(ctx, host.Estimator)
	if err != nil {
		return nil, nil, err
	}
	for _, recommended := range []bool{true, false} {
		for _, m := range methods {
			if m.Recommended != recommended || !gives.Has(m.Needs) {
				continue
			}
			switch setup, err := h.Configure(ctx, m, nil, ".", 0); {
			case errors.As(err, &host.Refusal{}):
				notes = append(notes, fmt.Sprintf("%s is left out: %v (-m %s:key=value)", m.Name, err, m.Name))
			case err != nil && ctx.Err() == nil:
				notes = append(notes, fmt.Sprintf("%s is left out: %v", m.Name, err))
			case err != nil:
				return nil, nil, err
			default:
				estimators = append(estimators, Estimator{Setup: setup})
			}
		}
	}
	return estimators, notes, nil
}

// Settings are the circumstances of an analysis.
type Settings struct {
	Seed     int64
	Level    float64
	Diagnose bool // gather what the figures need
}

// Analysis is the estimates from one sample.
type Analysis struct {
	Warnings []string

	subject Subject
	level   float64
	rows    []row
}

type row struct {
	Estimator
	framework.Estimate
}

func (r row) ok() bool { return r.Status == framework.StatusOK }

// Run computes the estimates on all processors. A fault of a plugin is a failed
// estimate and no error.
func Run(ctx context.Context, h *host.Host, subject Subject, estimators []Estimator, settings Settings) (*Analysis, error) {
	a := &Analysis{subject: subject, level: settings.Level, rows: make([]row, len(estimators))}
	stream, processors := framework.NewStream("data", strconv.FormatInt(settings.Seed, 10)), runtime.GOMAXPROCS(0)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(processors)
	for i, e := range estimators {
		group.Go(func() error {
			defer h.Release() // an idle process costs more memory than a new one costs time
			job := &host.Job{Estimator: e.Setup, Stream: e.EstimateStream(stream)}
			task := host.Task{Job: job, Sample: subject.encoded, Replicate: 1, Diagnose: settings.Diagnose}
			results, err := h.Estimate(ctx, host.EstimateCall{Tasks: []host.Task{task}, Level: settings.Level, Threads: processors})
			if err == nil {
				a.rows[i] = row{e, results[0].Estimate}
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	a.Warnings = verdict.Warnings(subject.sample, a.answers(), settings.Level)
	return a, nil
}

// answers returns the estimates of the tail index, the recommended one first.
func (a *Analysis) answers() (answers []verdict.Answer) {
	for i, r := range a.rows {
		if r.Method.Estimand != framework.Tail {
			continue
		}
		at := len(answers)
		if i == a.recommended() {
			at = 0
		}
		answers = slices.Insert(answers, at, verdict.Answer{Name: r.name(), Estimate: r.Estimate})
	}
	return answers
}

// recommended returns the row of the recommended value, or -1.
func (a *Analysis) recommended() int {
	return slices.IndexFunc(a.rows, func(r row) bool { return r.Method.Recommended && r.ok() })
}

// Failed returns the names of the estimators that failed.
func (a *Analysis) Failed() (names []string) {
	for _, r := range a.rows {
		if r.Status == framework.StatusFailed {
			names = append(names, r.name())
		}
	}
	return names
}
