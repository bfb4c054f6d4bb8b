package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/render/table"
)

// dryRun shows what `run` would do.
func dryRun(c *cli.Context, request runRequest, h *host.Host, plan *study.Plan, programs []*host.Program) error {
	results, err := store.Peek(request.dir)
	if err == nil {
		defer results.Close() //nolint:errcheck // only read
		plan.Adopt(results.Study(), h, programs, filepath.Dir(request.path))
	} else if !errors.Is(err, store.ErrAbsent) {
		return err
	}
	stock, err := study.TakeStock(plan.Study, results)
	if err != nil {
		return err
	}
	cells := cellTable(plan, stock)
	cells.Notes = append(cells.Notes, fmt.Sprintf("%s in all: %s already stored in %s, %s to compute.",
		plural(plan.Rows(), "estimate"), table.Count(stock.Rows()), request.dir, table.Count(plan.Rows()-stock.Rows())))
	for _, p := range programs {
		cells.Notes = append(cells.Notes, "A real run starts "+p.String()+".")
	}
	if len(programs) > 0 {
		cells.Notes = append(cells.Notes, "No third-party program was started, so the cells that use one are unchecked.")
	}
	if !c.Bool("slurm") {
		if request.format.Exact() {
			for _, text := range cells.Notes {
				note(c, text)
			}
		}
		return table.Write(c.App.Writer, request.format, cells)
	}

	if err := table.Write(c.App.ErrWriter, table.Terminal, cells); err != nil {
		return err
	}
	array, err := jobArray(c, request, stock)
	if err != nil {
		return err
	}
	if len(array.Tasks) == 0 {
		note(c, "every shard is finished, so nothing would be submitted")
		return nil
	}
	_, err = fmt.Fprint(c.App.Writer, array.Script())
	return err
}

func cellTable(plan *study.Plan, stock *study.Stock) table.Table {
	cells := table.Table{
		Title:   fmt.Sprintf("%s: %s", plan.Name, plural(int64(len(plan.Cells)), "cell")),
		Columns: []string{"scenario", "source", "n", "replicates", "estimators", "stored", "check"},
	}
	for i, cell := range plan.Cells {
		check := "ok"
		if plan.Unchecked(i) {
			check = "unchecked"
		}
		cells.Add(table.Text(cell.Scenario), table.Text(strings.TrimSpace(cell.Source+" "+cell.Params.String())), table.Count(cell.N),
			table.Count(plan.Share(i).Len()), table.Count(int64(len(cell.Entries))), table.Count(stock.InCell(i)), table.Text(check))
	}
	return cells
}
