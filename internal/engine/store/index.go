package store

import (
	"cmp"
	"slices"
	"sync"
)

// index lists what the store holds under each key. Opening reads every record
// anyway, and a query for each of hundreds of estimators would cost more.
type index struct {
	mu        sync.Mutex
	batches   map[string][]batchStart
	diagnosed map[string][]int64
	kept      int // bytes
}

type batchStart struct {
	id, replicate int64
	content       []byte // nil unless it was kept
}

// Short batches are kept in memory, up to a limit, since a query costs as much as
// reading a hundred rows. Format 1 has one for each row of a large sweep.
const (
	shortBatch = 256
	keptBytes  = 64 << 20
)

func (x *index) addBatch(id int64, b blob) {
	x.mu.Lock()
	defer x.mu.Unlock()
	start := batchStart{id: id, replicate: b.replicate}
	if len(b.content) <= shortBatch && x.kept < keptBytes {
		start.content, x.kept = slices.Clone(b.content), x.kept+len(b.content)
	}
	x.batches[b.key] = append(x.batches[b.key], start)
}

func (x *index) addDiagnosed(key string, replicate int64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.diagnosed[key] = append(x.diagnosed[key], replicate)
}

// batchesOf returns a key's batches in the order of their first replicates.
func (x *index) batchesOf(key string) []batchStart {
	x.mu.Lock()
	defer x.mu.Unlock()
	return slices.SortedFunc(slices.Values(x.batches[key]), func(a, b batchStart) int { return cmp.Compare(a.replicate, b.replicate) })
}

// Diagnosed returns, in order, the replicates that were asked for diagnostics, whether or not they had any.
func (s *Store) Diagnosed(key string) []int64 {
	s.index.mu.Lock()
	defer s.index.mu.Unlock()
	return slices.Compact(slices.Sorted(slices.Values(s.index.diagnosed[key])))
}
