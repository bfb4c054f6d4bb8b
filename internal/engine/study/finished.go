package study

import (
	"math/bits"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

// Finished is which rows of a study need no computing: those stored, not
// failed, and with the diagnostics that the study asks for.
type Finished struct {
	study record.Study
	rows  [][]bitset // by cell and entry; indexed by replicate
}

// FindFinished reads a store, which may be nil.
func FindFinished(study record.Study, results *store.Store) (*Finished, error) {
	return findRows(study, results, false)
}

// Incomplete returns the shards, of count, for which a row is absent from the store. A failed row is present.
func Incomplete(results *store.Store, count int64) ([]int64, error) {
	present, err := findRows(results.Study(), results, true)
	if err != nil {
		return nil, err
	}
	return present.Unfinished(count), nil
}

func findRows(study record.Study, results *store.Store, anyRow bool) (_ *Finished, err error) {
	study = study.AsPlanned()
	f := &Finished{study: study, rows: make([][]bitset, len(study.Cells))}
	for i, cell := range study.Cells {
		f.rows[i] = make([]bitset, len(cell.Entries))
		if results == nil {
			continue
		}
		for j, entry := range cell.Entries {
			diagnosed := results.Diagnosed(entry.Key)
			err := results.EachRow(entry.Key, study.Share(i), func(row *record.Row) error {
				_, shown := slices.BinarySearch(diagnosed, row.Replicate)
				if anyRow || row.Status != framework.StatusFailed && (shown || row.Replicate > cell.Diagnostics) {
					f.rows[i][j].add(row.Replicate)
				}
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
	}
	if results != nil {
		f.study, err = cutAtPrecision(study, results)
	}
	return f, err
}

// Study returns the study, in which each cell that has reached its precision ends there.
func (f *Finished) Study() record.Study { return f.study }

// InCell returns the number of finished rows of cell i.
func (f *Finished) InCell(i int) int64 { return f.upTo(i, f.study.Cells[i].Replicates) }

func (f *Finished) upTo(cell int, replicate int64) (rows int64) {
	for _, finished := range f.rows[cell] {
		rows += finished.countUpTo(replicate)
	}
	return rows
}

// Rows returns the number of finished rows.
func (f *Finished) Rows() (rows int64) {
	for i := range f.rows {
		rows += f.InCell(i)
	}
	return rows
}

// Unfinished returns the shards, of count, that have rows left to compute.
func (f *Finished) Unfinished(count int64) (indices []int64) {
	for index := int64(1); index <= count; index++ {
		if !f.covers(record.Shard{Index: index, Count: count}) {
			indices = append(indices, index)
		}
	}
	return indices
}

func (f *Finished) covers(shard record.Shard) bool {
	part := f.study
	part.Shard = shard
	for i := range part.Cells {
		share := part.Share(i)
		for replicate := share.First; replicate <= share.Last; replicate += share.Step {
			if f.lacks(i, replicate) {
				return false
			}
		}
	}
	return true
}

func (f *Finished) lacks(cell int, replicate int64) bool {
	return slices.ContainsFunc(f.rows[cell], func(finished bitset) bool { return !finished.has(replicate) })
}

type bitset []uint64

func (b *bitset) add(i int64) {
	for int64(len(*b)) <= i/64 {
		*b = append(*b, 0)
	}
	(*b)[i/64] |= 1 << (i % 64)
}

func (b bitset) has(i int64) bool { return i/64 < int64(len(b)) && b[i/64]&(1<<(i%64)) != 0 }

func (b bitset) countUpTo(last int64) (count int64) {
	for i, word := range b[:min(int64(len(b)), last/64+1)] {
		if int64(i) == last/64 {
			word <<= 63 - last%64
		}
		count += int64(bits.OnesCount64(word))
	}
	return count
}
