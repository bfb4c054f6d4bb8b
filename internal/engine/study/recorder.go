package study

import (
	"sync"

	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

// recorder gathers the workers' results, so that one commit serves many batches.
type recorder struct {
	store *store.Store

	mu     sync.Mutex
	change store.Change
	rows   int64
}

func (r *recorder) addRows(key string, rows []record.Row) error {
	r.mu.Lock()
	r.change.AddRows(key, rows)
	r.rows += int64(len(rows))
	large := r.change.Large()
	r.mu.Unlock()
	if large {
		return r.commit()
	}
	return nil
}

func (r *recorder) addDiagnostics(key string, d record.Diagnosed) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.change.AddDiagnostics(key, d)
}

func (r *recorder) commit() error {
	r.mu.Lock()
	change := r.change
	r.change = store.Change{}
	r.mu.Unlock()
	return r.store.Commit(change)
}

func (r *recorder) count() int64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.rows
}
