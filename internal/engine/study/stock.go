package study

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

// Stock is which rows of a study need no computing: those stored, not failed,
// and with the diagnostics that the study asks for.
type Stock struct {
	study record.Study
	done  [][]bitset // by cell and entry; indexed by replicate
}

// TakeStock reads a store, which may be nil.
func TakeStock(study record.Study, results *store.Store) (*Stock, error) {
	return takeStock(study, results, false)
}

// Incomplete returns the shards, of count, for which a row is absent from the store. A failed row is present.
func Incomplete(results *store.Store, count int64) ([]int64, error) {
	stock, err := takeStock(results.Study(), results, true)
	if err != nil {
		return nil, err
	}
	return stock.Unfinished(count), nil
}

func takeStock(study record.Study, results *store.Store, anyRow bool) (*Stock, error) {
	stock := &Stock{study: study, done: make([][]bitset, len(study.Cells))}
	for i, cell := range study.Cells {
		stock.done[i] = make([]bitset, len(cell.Entries))
		if results == nil {
			continue
		}
		for j, entry := range cell.Entries {
			diagnosed, err := results.Diagnosed(entry.Key, cell.Diagnostics)
			if err != nil {
				return nil, err
			}
			err = results.EachRow(entry.Key, study.Share(i), func(row *record.Row) error {
				_, shown := slices.BinarySearch(diagnosed, row.Replicate)
				if anyRow || row.Status != framework.StatusFailed && (shown || row.Replicate > cell.Diagnostics) {
					stock.done[i][j].add(row.Replicate)
				}
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return stock, nil
}

// InCell returns the number of finished rows of cell i.
func (s *Stock) InCell(i int) (rows int64) {
	for _, done := range s.done[i] {
		rows += done.count
	}
	return rows
}

// Rows returns the number of finished rows.
func (s *Stock) Rows() (rows int64) {
	for i := range s.done {
		rows += s.InCell(i)
	}
	return rows
}

// Unfinished returns the shards, of count, that have rows left to compute.
func (s *Stock) Unfinished(count int64) (indices []int64) {
	for index := int64(1); index <= count; index++ {
		if !s.finished(record.Shard{Index: index, Count: count}) {
			indices = append(indices, index)
		}
	}
	return indices
}

func (s *Stock) finished(shard record.Shard) bool {
	part := s.study
	part.Shard = shard
	for i := range part.Cells {
		share := part.Share(i)
		for replicate := share.First; replicate <= share.Last; replicate += share.Step {
			if s.lacks(i, replicate) {
				return false
			}
		}
	}
	return true
}

func (s *Stock) lacks(cell int, replicate int64) bool {
	return slices.ContainsFunc(s.done[cell], func(done bitset) bool { return !done.has(replicate) })
}

type bitset struct {
	words []uint64
	count int64
}

// add takes each number once.
func (b *bitset) add(i int64) {
	for int64(len(b.words)) <= i/64 {
		b.words = append(b.words, 0)
	}
	b.words[i/64] |= 1 << (i % 64)
	b.count++
}

func (b bitset) has(i int64) bool {
	return i/64 < int64(len(b.words)) && b.words[i/64]&(1<<(i%64)) != 0
}
