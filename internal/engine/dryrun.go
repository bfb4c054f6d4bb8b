package engine

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Preview returns the study's cells with what is already stored of each, and changes nothing.
// For a run on Slurm it also returns the job script, which is empty if every shard is finished.
func (s *Study) Preview(slurm Slurm) (cells table.Table, script string, err error) {
	results, err := store.Peek(s.Dir)
	if err == nil {
		defer results.Close() //nolint:errcheck // only read
		s.Plan.Adopt(results.Study(), s.Host, s.programs, filepath.Dir(s.File))
	} else if !errors.Is(err, store.ErrAbsent) {
		return cells, "", err
	}
	finished, err := study.FindFinished(s.Plan.Study, results)
	if err != nil {
		return cells, "", err
	}
	cells = cellTable(s.Plan, finished)
	cells.Notes = append(cells.Notes, fmt.Sprintf("%s in all: %s already stored in %s, %s to compute.",
		countEstimates(finished.Study()), table.Count(finished.Rows()), s.Dir, table.Count(finished.Study().Rows()-finished.Rows())))
	for _, p := range s.programs {
		cells.Notes = append(cells.Notes, "A real run starts "+p.String()+".")
	}
	if len(s.programs) > 0 {
		cells.Notes = append(cells.Notes, "No third-party program was started, so the cells that use one are unchecked.")
	}
	if tasks := finished.Unfinished(slurm.Shards); len(tasks) > 0 {
		script, err = s.clusterRun(slurm).Script(tasks)
	}
	return cells, script, err
}

func cellTable(plan *study.Plan, finished *study.Finished) table.Table {
	cells := table.Table{
		Title:   fmt.Sprintf("%s: %s", plan.Name, table.Plural(len(plan.Cells), "cell")),
		Columns: []string{"scenario", "source", "n", "replicates", "estimators", "stored", "check"},
	}
	for i, cell := range plan.Cells {
		check := "ok"
		if plan.Unchecked(i) {
			check = "unchecked"
		}
		cells.Add(table.Text(cell.Scenario), table.Text(strings.TrimSpace(cell.Source+" "+cell.Params.String())), table.Count(cell.N),
			table.Count(finished.Study().Share(i).Len()), table.Count(int64(len(cell.Entries))), table.Count(finished.InCell(i)), table.Text(check))
	}
	return cells
}
