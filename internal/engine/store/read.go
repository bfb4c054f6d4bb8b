package store

import (
	"database/sql"
	"encoding/json"
	"math"
	"slices"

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
	keys := make([]string, len(cell.Entries))
	for i, entry := range cell.Entries {
		keys[i] = entry.Key
	}
	cursors := s.cursors(keys...)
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
	c := s.cursors(key)[0]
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
