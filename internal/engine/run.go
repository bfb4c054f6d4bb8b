package engine

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailbench/tailbench/internal/engine/cluster"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/progress"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

// PluginLog is the file, in a results folder, that holds what plugins print.
const PluginLog = "plugins.log"

// Compute adds to the study's store the rows that it lacks, and returns it
// open. An interruption is no error: the store then holds what was finished.
func (s *Study) Compute(ctx context.Context) (*store.Store, error) {
	results, err := createResults(s.Dir, s.Plan.Study)
	if err != nil {
		return nil, err
	}
	if err := s.compute(ctx, results); err != nil && ctx.Err() == nil {
		_ = results.Close() // the first error matters more
		return nil, err
	}
	return results, nil
}

func (s *Study) compute(ctx context.Context, results *store.Store) error {
	finished, err := study.FindFinished(s.Plan.Study, results)
	if err != nil {
		return err
	}
	workers := cmp.Or(s.Workers, cluster.CPUs())
	s.engine.Note(fmt.Sprintf("%s, on %s", describeWork(finished), table.Plural(workers, "worker")))
	meter := progress.New(s.engine.log())
	defer meter.Clear()
	s.Host.LogTo(filepath.Join(s.Dir, PluginLog))
	run := study.Run{Host: s.Host, Plan: s.Plan, Store: results, Finished: finished, Workers: workers, Note: meter.Note}
	run.Progress = func(p study.Progress) {
		meter.Update(p.Done, p.Total, p.Left)
		if s.Shard != "" {
			cluster.PostProgress(s.Dir, p.Done-finished.Rows())
		}
	}
	return run.Complete(ctx)
}

// createResults opens a results folder for a study, unless that would replace
// another shard or a file that tailbench did not write.
func createResults(dir string, planned record.Study) (*store.Store, error) {
	for _, name := range append(report.FileNames(), PluginLog) {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !store.Owns(dir) {
			return nil, usage.Errorf("%s is no results folder, and its %s would be replaced; choose another folder with --out, or move the file", dir, name)
		}
	}
	results, err := store.Create(dir)
	if err != nil {
		return nil, err
	}
	if held := results.Study().Shard; held.Count > 1 && held.Count == planned.Shard.Count && held != planned.Shard {
		err = usage.Errorf("%s holds shard %s; give each shard its own folder with --out", dir, held)
	} else {
		err = results.SetStudy(planned)
	}
	if err != nil {
		_ = results.Close() // the first error matters more
		return nil, err
	}
	return results, nil
}

func describeWork(finished *study.Finished) string {
	s, reused := finished.Study(), finished.Rows()
	name := s.Name
	if s.Shard.Count > 0 {
		name += ", shard " + s.Shard.String()
	}
	text := fmt.Sprintf("%s: %s, %s", name, table.Plural(len(s.Cells), "cell"), countEstimates(s))
	if reused > 0 {
		text += fmt.Sprintf("; %s reused, %s to compute", table.Count(reused), table.Count(s.Rows()-reused))
	}
	return text
}

// countEstimates gives an upper bound while some cell may yet reach the study's precision.
func countEstimates(s record.Study) string {
	for i, cell := range s.Cells {
		if s.MayStopEarly(i) && cell.MostReplicates == 0 {
			return "at most " + table.Plural(s.Rows(), "estimate")
		}
	}
	return table.Plural(s.Rows(), "estimate")
}
