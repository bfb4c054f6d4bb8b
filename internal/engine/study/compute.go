package study

import (
	"context"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/record"
)

// cellWork computes a chunk of one cell.
type cellWork struct {
	*Run
	cell
	stored record.Cell
	done   []bitset // by entry
}

// pending is a row to compute.
type pending struct {
	entry     int
	replicate int64
	drawn     *host.Drawn
}

func (w cellWork) compute(ctx context.Context, replicates []int64) error {
	for len(replicates) > 0 {
		samples, err := w.draw(ctx, replicates)
		if err != nil {
			return err
		}
		for _, entries := range w.entriesByProgram() {
			rows := make([]pending, 0, len(samples)*len(entries))
			for i := range samples {
				for _, entry := range entries {
					if !w.done[entry].has(replicates[i]) {
						rows = append(rows, pending{entry, replicates[i], &samples[i]})
					}
				}
			}
			if err := w.estimate(ctx, rows); err != nil {
				return err
			}
		}
		replicates = replicates[len(samples):]
	}
	return nil
}

// draw returns the samples of the first replicates.
func (w cellWork) draw(ctx context.Context, replicates []int64) ([]host.Drawn, error) {
	if note := w.patience.givenUp(w.source.Method, w.stored.Key, w.stored.Scenario); note != "" {
		return slices.Repeat([]host.Drawn{{Failure: note}}, len(replicates)), nil
	}
	call := host.DrawCall{Source: w.source, Stream: w.stream, Replicates: replicates, DiagnoseUpTo: w.stored.Diagnostics}
	for _, job := range w.jobs {
		call.For(job.Estimator.Method)
	}
	samples, err := w.Host.Draw(ctx, call)
	if err != nil {
		return nil, err
	}
	answered := false
	for i, drawn := range samples {
		if drawn.Sample == nil {
			w.patience.failed(w.source.Method, w.stored.Key, drawn.Failure, drawn.TimedOut)
			continue
		}
		if answered = true; len(drawn.Diagnostics) > 0 {
			if err := w.recorder.addDiagnostics(w.stored.Key, record.Diagnosed{Replicate: replicates[i], Diagnostics: drawn.Diagnostics}); err != nil {
				return nil, err
			}
		}
	}
	if answered {
		w.patience.answered(w.source.Method, w.stored.Key)
	}
	return samples, nil
}

// entriesByProgram groups the estimators that one call can serve.
func (w cellWork) entriesByProgram() (groups [][]int) {
	index := map[*host.Program]int{}
	for entry, job := range w.jobs {
		program := job.Estimator.Method.Program
		if _, ok := index[program]; !ok {
			index[program], groups = len(groups), append(groups, nil)
		}
		groups[index[program]] = append(groups[index[program]], entry)
	}
	return groups
}

func (w cellWork) estimate(ctx context.Context, rows []pending) error {
	for len(rows) > 0 {
		var err error
		if rows, err = w.failHopeless(rows); err != nil || len(rows) == 0 {
			return err
		}
		tasks := make([]host.Task, len(rows))
		for i, row := range rows {
			tasks[i] = host.Task{Job: w.jobs[row.entry], Sample: row.drawn.Sample, Replicate: row.replicate, Diagnose: row.replicate <= w.stored.Diagnostics}
		}
		results, err := w.Host.Estimate(ctx, host.EstimateCall{Tasks: tasks, Level: w.Plan.Level, Threads: w.threads, Questions: w.stored.Questions()})
		if err != nil {
			return err
		}
		if err := w.judge(rows, results); err != nil {
			return err
		}
		if err := w.record(rows, results); err != nil {
			return err
		}
		rows = rows[len(results):]
	}
	return nil
}

// failHopeless records the rows without a sample or whose estimator is given up, and returns the others.
func (w cellWork) failHopeless(rows []pending) ([]pending, error) {
	givenUp := make([]string, len(w.jobs))
	for entry, job := range w.jobs {
		givenUp[entry] = w.patience.givenUp(job.Estimator.Method, w.stored.Entries[entry].Key, w.stored.Scenario)
	}
	var hopeless []pending
	var results []host.Result
	rows = slices.DeleteFunc(rows, func(row pending) bool {
		note := givenUp[row.entry]
		if row.drawn.Sample == nil {
			note = "source " + w.stored.Source + ": " + row.drawn.Failure
		}
		if note != "" {
			hopeless = append(hopeless, row)
			results = append(results, host.Result{Estimate: framework.Estimate{Status: framework.StatusFailed, Note: note}})
		}
		return note != ""
	})
	return rows, w.record(hopeless, results)
}

// judge tells patience how the estimators did, and keeps their diagnostics.
func (w cellWork) judge(rows []pending, results []host.Result) error {
	answered := make([]bool, len(w.jobs))
	for i := range results {
		row, result := rows[i], &results[i]
		method, key := w.jobs[row.entry].Estimator.Method, w.stored.Entries[row.entry].Key
		if result.Status == framework.StatusFailed {
			w.patience.failed(method, key, result.Note, result.TimedOut)
			continue
		}
		if !answered[row.entry] {
			answered[row.entry] = true
			w.patience.answered(method, key)
		}
		if row.replicate <= w.stored.Diagnostics {
			if err := w.recorder.addDiagnostics(key, record.Diagnosed{Replicate: row.replicate, Diagnostics: result.Diagnostics}); err != nil {
				return err
			}
		}
	}
	return nil
}

// record stores results, which belong to the first of rows.
func (w cellWork) record(rows []pending, results []host.Result) error {
	byEntry := make([][]int, len(w.jobs))
	for i := range results {
		byEntry[rows[i].entry] = append(byEntry[rows[i].entry], i)
	}
	var batch []record.Row
	for entry, indices := range byEntry {
		batch = slices.Grow(batch[:0], len(indices))
		for _, i := range indices {
			batch = append(batch, record.Row{Estimate: results[i].Estimate, Replicate: rows[i].replicate, EstimateTime: results[i].Time, DrawTime: rows[i].drawn.Time})
		}
		if err := w.recorder.addRows(w.stored.Entries[entry].Key, batch); err != nil {
			return err
		}
	}
	return nil
}
