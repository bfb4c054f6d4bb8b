package store

import (
	"slices"
	"sync"
)

// index lists what the store holds under each key. Opening reads every record
// anyway, and a query for each of hundreds of estimators would cost more.
type index struct {
	mu        sync.Mutex
	batches   map[string][]batchStart
	diagnosed map[string][]int64
}

type batchStart struct{ id, replicate int64 }

func (x *index) addBatch(key string, start batchStart) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.batches[key] = append(x.batches[key], start)
}

func (x *index) addDiagnosed(key string, replicate int64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.diagnosed[key] = append(x.diagnosed[key], replicate)
}

func (x *index) batchesOf(key string) []batchStart {
	x.mu.Lock()
	defer x.mu.Unlock()
	return slices.Clone(x.batches[key])
}

// Diagnosed returns, in order, the replicates that were asked for diagnostics, whether or not they had any.
func (s *Store) Diagnosed(key string) []int64 {
	s.index.mu.Lock()
	defer s.index.mu.Unlock()
	return slices.Compact(slices.Sorted(slices.Values(s.index.diagnosed[key])))
}
