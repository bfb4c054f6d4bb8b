package study

import (
	"context"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/record"
)

// worker computes one chunk at a time, and reuses its memory.
type worker struct {
	*Run
	buffer *buffer

	rows      []pendingRow
	tasks     []host.Task
	estimates []host.Result
}

// pendingRow is a row to compute.
type pendingRow struct {
	entry     int
	replicate int64
	drawn     *host.Drawn
}

// result is a computed row.
type result struct {
	pendingRow
	host.Result
}

// cellWork is some rows of one cell.
type cellWork struct {
	*worker
	cell
	stored record.Cell
	share  record.Share

	wanted func(entry int, replicate int64) bool
	keep   func(rows []pendingRow, results []host.Result) error // neither is valid after the call
}

func (w *worker) compute(ctx context.Context, next chunk) error {
	c := cellWork{worker: w, cell: w.Plan.cells[next.cell], stored: w.Plan.Cells[next.cell], share: w.Plan.Share(next.cell)}
	finished, trials := w.Finished.rows[next.cell], w.trials[next.cell]
	c.wanted = func(entry int, replicate int64) bool { return !finished[entry].has(replicate) }
	c.keep = func(rows []pendingRow, results []host.Result) error { return w.record(next.cell, rows, results) }
	if next.onTrial {
		return c.computeOnTrial(ctx, next.replicates[0], trials)
	}
	cutoffs, _ := trials.snapshot()
	return c.compute(ctx, next.replicates, cutoffs)
}

// computeOnTrial holds a replicate's results back until it is known which of
// them count. Waiting before computing would idle all workers but a few.
func (c cellWork) computeOnTrial(ctx context.Context, replicate int64, trials *trials) error {
	cutoffs, _ := trials.snapshot()
	held, err := c.collect(ctx, replicate, cutoffs)
	if err != nil {
		return err
	}
	trials.observe(replicate, held)
	err = trials.await(ctx, replicate, func(foreign int64) ([]result, error) {
		cutoffs, decided := trials.snapshot()
		probe := c
		probe.wanted = func(entry int, _ int64) bool { return !decided[entry] }
		return probe.collect(ctx, foreign, cutoffs)
	})
	if err != nil {
		return err
	}
	cutoffs, _ = trials.snapshot()
	rows, results := make([]pendingRow, len(held)), make([]host.Result, len(held))
	for i, r := range held {
		if rows[i], results[i] = r.pendingRow, r.Result; replicate > cutoffs[r.entry].last {
			results[i] = failure(cutoffs[r.entry].note)
		}
	}
	return c.keep(rows, results)
}

// collect returns a replicate's results in place of keeping them.
func (c cellWork) collect(ctx context.Context, replicate int64, cutoffs []cutoff) (all []result, err error) {
	c.keep = func(rows []pendingRow, results []host.Result) error {
		for i, row := range rows {
			all = append(all, result{row, results[i]})
		}
		return nil
	}
	err = c.compute(ctx, []int64{replicate}, cutoffs)
	return all, err
}

func failure(note string) host.Result {
	return host.Result{Estimate: framework.Estimate{Status: framework.StatusFailed, Note: note}}
}

func sourceFailure(source, cause string) string { return "source " + source + ": " + cause }

func (c cellWork) compute(ctx context.Context, replicates []int64, cutoffs []cutoff) error {
	for len(replicates) > 0 {
		samples := make([]host.Drawn, len(replicates))
		if slices.ContainsFunc(cutoffs, func(c cutoff) bool { return replicates[0] <= c.last }) {
			var err error
			if samples, err = c.draw(ctx, replicates); err != nil {
				return err
			}
		}
		for _, entries := range c.entriesByProgram() {
			if err := c.answer(ctx, entries, replicates, samples, cutoffs); err != nil {
				return err
			}
		}
		replicates = replicates[len(samples):]
	}
	return nil
}

// drawCall asks for what all of the cell's estimators need.
func (c cell) drawCall(stored record.Cell, replicates []int64) host.DrawCall {
	call := host.DrawCall{Source: c.source, Stream: c.stream, Replicates: replicates, DiagnoseUpTo: stored.Diagnostics}
	for _, job := range c.jobs {
		call.For(job.Estimator.Method)
	}
	return call
}

// draw returns the samples of the first replicates.
func (c cellWork) draw(ctx context.Context, replicates []int64) ([]host.Drawn, error) {
	samples, err := c.Host.Draw(ctx, c.drawCall(c.stored, replicates))
	for i, drawn := range samples {
		if err == nil && len(drawn.Diagnostics) > 0 && c.share.Holds(replicates[i]) {
			err = c.buffer.addDiagnostics(c.stored.Key, record.Diagnosed{Replicate: replicates[i], Diagnostics: drawn.Diagnostics})
		}
	}
	return samples, err
}

// entriesByProgram groups the estimators that one call can serve.
func (c cellWork) entriesByProgram() (groups [][]int) {
	index := map[*host.Program]int{}
	for entry, job := range c.jobs {
		program := job.Estimator.Method.Program
		if _, ok := index[program]; !ok {
			index[program], groups = len(groups), append(groups, nil)
		}
		groups[index[program]] = append(groups[index[program]], entry)
	}
	return groups
}

// answer computes the wanted rows of one program's entries. Those that are given up, or have no sample, fail at once.
func (c cellWork) answer(ctx context.Context, entries []int, replicates []int64, samples []host.Drawn, cutoffs []cutoff) error {
	var untried []pendingRow
	var failures []host.Result
	rows, tasks := c.rows[:0], c.tasks[:0]
	for i := range samples {
		for _, entry := range entries {
			switch row := (pendingRow{entry, replicates[i], &samples[i]}); {
			case !c.wanted(entry, row.replicate):
			case row.replicate > cutoffs[entry].last:
				untried, failures = append(untried, row), append(failures, failure(cutoffs[entry].note))
			case row.drawn.Sample == nil:
				untried, failures = append(untried, row), append(failures, failure(sourceFailure(c.stored.Source, row.drawn.Failure)))
			default:
				rows = append(rows, row)
				tasks = append(tasks, host.Task{Job: c.jobs[entry], Sample: row.drawn.Sample, Replicate: row.replicate, Diagnose: row.replicate <= c.stored.Diagnostics})
			}
		}
	}
	c.rows, c.tasks = rows, tasks
	defer clear(rows) // lets go of the samples
	defer clear(tasks)
	err := c.keep(untried, failures)
	for done := 0; err == nil && done < len(rows); done += len(c.estimates) {
		c.estimates, err = c.Host.Estimate(ctx, host.EstimateCall{
			Tasks: tasks[done:], Level: c.Plan.Level, Threads: c.threads, Questions: c.stored.Questions(), Reuse: c.estimates,
		})
		if err == nil {
			err = c.keep(rows[done:done+len(c.estimates)], c.estimates)
		}
	}
	return err
}
