package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// EachReplicate implements [record.Results]. It leaves out the rows past
// cell.Replicates, and those of other shards, that an earlier run stored.
func (s *Store) EachReplicate(cell record.Cell, visit func(replicate int64, rows []*record.Row) error) error {
	share := record.Share{First: 1, Step: 1, Last: cell.Replicates}
	if s.study.Shard.Count > 1 {
		share = s.study.Share(slices.IndexFunc(s.study.Cells, func(c record.Cell) bool { return c.Key == cell.Key && c.Scenario == cell.Scenario }))
	}
	return s.EachReplicateIn(cell, share, visit)
}

// EachReplicateIn is [Store.EachReplicate] for any share of a cell, which need not be of the current study.
func (s *Store) EachReplicateIn(cell record.Cell, share record.Share, visit func(replicate int64, rows []*record.Row) error) error {
	cursors := make([]*cursor, len(cell.Entries))
	for i, entry := range cell.Entries {
		cursors[i] = s.cursor(entry.Key)
	}
	rows := make([]*record.Row, len(cursors))
	for replicate := int64(0); ; {
		lowest := int64(math.MaxInt64)
		for i, c := range cursors {
			var err error
			if rows[i], err = c.after(replicate); err != nil {
				return err
			} else if rows[i] != nil {
				lowest = min(lowest, rows[i].Replicate)
			}
		}
		if replicate = lowest; replicate > share.Last {
			return nil
		}
		for i, row := range rows {
			if row != nil && row.Replicate != replicate {
				rows[i] = nil
			}
		}
		if share.Holds(replicate) {
			if err := visit(replicate, rows); err != nil {
				return err
			}
		}
	}
}

// EachRow calls visit for the rows of one entry that are in the share, in increasing order.
func (s *Store) EachRow(key string, share record.Share, visit func(*record.Row) error) error {
	c := s.cursor(key)
	for replicate := int64(0); ; {
		row, err := c.after(replicate)
		if err != nil || row == nil || row.Replicate > share.Last {
			return err
		}
		if replicate = row.Replicate; share.Holds(replicate) {
			if err := visit(row); err != nil {
				return err
			}
		}
	}
}

// cursor merges the batches of one key, which may overlap: workers finish out
// of order, shards interleave, and failed rows are computed again.
type cursor struct {
	store   *Store
	waiting []batchStart   // by first replicate
	open    []*batchReader // by their current row, the one that counts first
}

func (s *Store) cursor(key string) *cursor { return &cursor{store: s, waiting: s.index.batchesOf(key)} }

// after returns the first row past the replicate, or nil. The row is valid until the cursor passes it.
func (c *cursor) after(replicate int64) (*record.Row, error) {
	for {
		var reader *batchReader
		switch {
		case len(c.open) > 0 && c.open[0].row.Replicate <= replicate:
			reader = c.open[0]
		case len(c.waiting) > 0 && (len(c.open) == 0 || c.waiting[0].replicate <= c.open[0].row.Replicate):
			reader = &batchReader{id: c.waiting[0].id, rest: c.waiting[0].content}
			if err := c.store.readBatch(reader); err != nil {
				return nil, c.store.unreadable(err)
			}
			c.waiting, c.open = c.waiting[1:], slices.Insert(c.open, 0, reader)
		case len(c.open) > 0:
			return &c.open[0].row, nil
		default:
			return nil, nil
		}
		if more, err := reader.next(); err != nil {
			return nil, c.store.unreadable(err)
		} else if !more {
			c.open = slices.Delete(c.open, 0, 1)
			continue
		}
		if len(c.open) > 1 && c.open[1].row.Replicate <= reader.row.Replicate {
			place, _ := slices.BinarySearchFunc(c.open[1:], reader, precedence)
			copy(c.open, c.open[1:place+1])
			c.open[place] = reader
		}
	}
}

func (s *Store) readBatch(reader *batchReader) error {
	if reader.rest != nil {
		return nil
	}
	query, err := s.batchQuery()
	if err != nil {
		return err
	}
	return query.QueryRow(reader.id).Scan(&reader.rest)
}

// precedence puts, for one replicate, an answer before a failure and then the later batch first.
func precedence(a, b *batchReader) int {
	if order := cmp.Compare(a.row.Replicate, b.row.Replicate); order != 0 {
		return order
	}
	failed := func(r *batchReader) uint64 { return flag(r.row.Status == framework.StatusFailed, 1) }
	return cmp.Or(cmp.Compare(failed(a), failed(b)), cmp.Compare(b.id, a.id))
}

// Diagnostics implements [record.Results].
func (s *Store) Diagnostics(key string, upTo int64) ([]record.Diagnosed, error) {
	all, err := s.diagnosed(key, upTo)
	return slices.DeleteFunc(all, func(d record.Diagnosed) bool { return len(d.Diagnostics) == 0 }), err
}

func (s *Store) diagnosed(key string, upTo int64) (all []record.Diagnosed, err error) {
	err = eachRow(s.db, func(rows *sql.Rows) error {
		var d record.Diagnosed
		var content sql.RawBytes
		if err := rows.Scan(&d.Replicate, &content); err != nil {
			return err
		}
		err := json.Unmarshal(content, &d.Diagnostics)
		all = append(all, d)
		return err
	}, `SELECT replicate, content FROM diagnostics WHERE key = ? AND replicate <= ? ORDER BY replicate`, key, upTo)
	if err != nil {
		return nil, s.unreadable(err)
	}
	return all, nil
}
