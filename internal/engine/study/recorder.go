package study

import (
	"fmt"
	"sync"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

// buffer gathers one worker's results between commits. A worker meets a cell's
// replicates in increasing order, so each entry's rows make one batch.
type buffer struct {
	mu        sync.Mutex
	change    *store.Change
	appenders map[int][]store.Appender // by cell and entry
}

func newBuffer() *buffer {
	return &buffer{change: new(store.Change), appenders: map[int][]store.Appender{}}
}

// take empties the buffer.
func (b *buffer) take() *store.Change {
	b.mu.Lock()
	defer b.mu.Unlock()
	change := b.change
	b.change = new(store.Change)
	clear(b.appenders)
	return change
}

func (b *buffer) addDiagnostics(key string, d record.Diagnosed) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.change.AddDiagnostics(key, d)
}

// addRows adds rows of cell i, and reports whether the buffer is due for its commit.
func (b *buffer) addRows(i int, cell *record.Cell, rows []pendingRow, results []host.Result) (full bool, _ error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	appenders := b.appenders[i]
	if appenders == nil {
		for _, entry := range cell.Entries {
			appenders = append(appenders, b.change.Appender(entry.Key))
		}
		b.appenders[i] = appenders
	}
	var stored record.Row
	for j, row := range rows {
		r := &results[j]
		stored.Estimate, stored.Replicate, stored.EstimateTime, stored.DrawTime = r.Estimate, row.replicate, r.Time, row.drawn.Time
		appenders[row.entry].Add(&stored)
		if row.replicate <= cell.Diagnostics && r.Status != framework.StatusFailed {
			if err := b.change.AddDiagnostics(cell.Entries[row.entry].Key, record.Diagnosed{Replicate: row.replicate, Diagnostics: r.Diagnostics}); err != nil {
				return false, err
			}
		}
	}
	return b.change.Large(), nil
}

// record keeps results of cell i for the next commit.
func (w *worker) record(i int, rows []pendingRow, results []host.Result) error {
	for j := range results {
		if results[j].Beta < 0 {
			method := w.Plan.cells[i].jobs[rows[j].entry].Estimator.Method
			w.noteOnce(method, "negative", func() string {
				return fmt.Sprintf("warning: the estimator %q of %s gave %.4g in scenario %q: %s", method.Name, method.Program, results[j].Beta, w.Plan.Cells[i].Scenario, host.NegativeBeta)
			})
		}
	}
	full, err := w.buffer.addRows(i, &w.Plan.Cells[i], rows, results)
	w.computed.Add(int64(len(rows)))
	if full {
		return w.Store.Commit(w.buffer.take())
	}
	return err
}
