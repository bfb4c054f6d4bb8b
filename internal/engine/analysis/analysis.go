// Package analysis runs estimators on the user's own data, and compares their
// answers. It knows no method, and fits nothing to the sample.
package analysis

import (
	"context"
	"runtime"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/usage"
)

// Settings are the circumstances of an analysis.
type Settings struct {
	Seed      int64
	Level     float64
	Questions framework.Questions
	Diagnose  bool // gather what the figures need
}

// Check refuses settings that make no sense.
func (s Settings) Check() error {
	if !(s.Level > 0 && s.Level < 1) {
		return usage.Errorf("--level must lie between 0 and 1, such as 0.95, not %g", s.Level)
	}
	for _, p := range s.Questions.Exceedance {
		if !(p > 0 && p < 1) {
			return usage.Errorf("--exceedance must be a probability between 0 and 1, such as 1e-4, not %g", p)
		}
	}
	for _, x := range s.Questions.Above {
		if !(x > 0) || x-x != 0 {
			return usage.Errorf("--above must be a positive size, not %g", x)
		}
	}
	return nil
}

const (
	// Beyond this many groups their survival functions cannot be told apart, and are not drawn.
	mostDrawnGroups = 6
	// A call with more groups would leave a processor idle at the end.
	groupsPerCall = 10
	// A process that has held this many distinct values costs more memory idle than a new one costs time.
	largeSample = 100_000
)

// Run computes the estimates on all processors. A fault of a plugin is a failed
// estimate and no error.
func Run(ctx context.Context, h *host.Host, subject Subject, choice Choice, settings Settings) (*estimates.Set, error) {
	if traits, _ := subject.traits(); traits.Has(framework.TimeOrder) {
		choice.estimators = slices.Clip(choice.estimators)          // the caller's stays as it is
		if err := choice.include(ctx, h, isForSeries); err != nil { // only now, since looking for it starts plugins
			return nil, err
		}
	}
	estimators, leftOut, err := choice.suited(subject)
	if err != nil {
		return nil, err
	}
	if err := choice.checkAnyLeft(ctx, h, subject, estimators); err != nil {
		return nil, err
	}
	answers, err := estimateAll(ctx, h, subject, estimators, settings)
	if err != nil {
		return nil, err
	}
	set := &estimates.Set{
		Name: subject.name, Level: settings.Level, Questions: settings.Questions, Grouped: subject.grouped,
		Notes: slices.Concat(subject.notes, leftOut), Warnings: subject.warnings, Diagnostics: subject.diagnostics,
	}
	for i, part := range subject.parts {
		set.Parts = append(set.Parts, part.gather(estimators, answers[i], settings))
	}
	if set.Grouped {
		set.Comparison = compareGroups(set.Parts, settings.Level)
	}
	return set, nil
}

// estimateAll returns the answers by part and estimator. All parts have one
// random stream, so a group's numbers are those of a file that holds it alone.
func estimateAll(ctx context.Context, h *host.Host, subject Subject, estimators []estimator, settings Settings) ([][]framework.Estimate, error) {
	answers := make([][]framework.Estimate, len(subject.parts))
	large := false
	for i, p := range subject.parts {
		answers[i], large = make([]framework.Estimate, len(estimators)), large || len(p.sample.Values) > largeSample
	}
	stream, processors := framework.NewStream("data", strconv.FormatInt(settings.Seed, 10)), runtime.GOMAXPROCS(0)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(processors)
	for j, e := range estimators {
		job := &host.Job{Estimator: e.Setup, Stream: e.EstimateStream(stream)}
		diagnose := settings.Diagnose && (!subject.grouped && e.shown != never || e.leads && len(subject.parts) <= mostDrawnGroups)
		var able []int
		for i, p := range subject.parts {
			if p.traits().Has(e.Method.Needs) {
				able = append(able, i)
			} else {
				answers[i][j] = framework.Undefined("it needs " + e.Method.Needs.String())
			}
		}
		for parts := range slices.Chunk(able, groupsPerCall) {
			call := host.EstimateCall{Level: settings.Level, Threads: max(1, processors/len(parts)), Questions: &settings.Questions}
			for _, i := range parts {
				call.Tasks = append(call.Tasks, host.Task{Job: job, Sample: subject.parts[i].encoded, Replicate: 1, Diagnose: diagnose})
			}
			group.Go(func() error {
				if large {
					defer h.Release()
				}
				for len(parts) > 0 {
					results, err := h.Estimate(ctx, call)
					if err != nil {
						return err
					}
					for k, result := range results {
						answers[parts[k]][j] = result.Estimate
					}
					parts, call.Tasks = parts[len(results):], call.Tasks[len(results):]
				}
				return nil
			})
		}
	}
	return answers, group.Wait()
}

// gather turns the answers for one part into rows, and says where to doubt them.
func (p part) gather(estimators []estimator, answers []framework.Estimate, settings Settings) estimates.Part {
	// Rows has room for all, so that Lead and Clustered can point into it.
	out := estimates.Part{Group: p.group, N: p.n, Chain: p.sample.Chain != nil, Rows: make([]estimates.Row, 0, len(estimators))}
	for j, e := range estimators {
		row := &estimates.Row{Estimate: answers[j], Method: e.Method.Name, Params: e.params, Estimand: e.Method.Estimand, Named: e.shown == named}
		clusters := isForSeries(e.Method) && len(row.Warnings) > 0
		extrapolate(row, p.sample, settings)
		switch {
		case e.shown == named || e.shown == listed:
			out.Rows = append(out.Rows, *row)
			row = &out.Rows[len(out.Rows)-1]
		case clusters && e.shown == ifItWarns:
			out.Rows, out.Warnings = append(out.Rows, *row), append(out.Warnings, row.Warnings...)
			row = &out.Rows[len(out.Rows)-1]
		case clusters:
			out.Warnings = append(out.Warnings, row.Warnings...)
			out.Warnings[len(out.Warnings)-1] += " For an interval that allows for it, add -m " + row.Name() + "."
		case e.leads && row.Status == framework.StatusFailed:
			out.Warnings = append(out.Warnings, "there is no verdict, since "+row.Name()+" failed: "+row.Note)
		case e.leads:
			out.Warnings = append(out.Warnings, row.Warnings...)
		}
		if e.leads {
			out.Lead = row
		}
		if clusters && out.Clustered == nil {
			out.Clustered = row
		}
	}
	if _, data, ok := out.Lead.Survival(); ok {
		for i := range out.Rows {
			out.Rows[i].Slope = slope(out.Rows[i], data, p.sample)
		}
	}
	addDoubts(&out, p.sample, settings)
	return out
}
