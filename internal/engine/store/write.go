package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

const (
	rowsPerBatch = 2048   // bounds what a reader holds for each estimator
	rowsInMemory = 65_536 // a Change with more is due for its commit
)

// Change is results that are not yet committed. The zero value is empty.
type Change struct {
	batches     []blob
	diagnostics []blob
	rows        int
}

type blob struct {
	key       string
	replicate int64 // the first, of a batch
	content   []byte
}

// AddRows adds rows of one entry, whose replicates increase. It keeps no reference to them.
func (c *Change) AddRows(key string, rows []record.Row) {
	for batch := range slices.Chunk(rows, rowsPerBatch) {
		c.batches = append(c.batches, blob{key, batch[0].Replicate, encodeBatch(batch)})
	}
	c.rows += len(rows)
}

// AddDiagnostics adds what a source or an estimator showed for a replicate, be it nothing.
func (c *Change) AddDiagnostics(key string, d record.Diagnosed) error {
	content, err := json.Marshal(d.Diagnostics)
	if err == nil {
		c.diagnostics = append(c.diagnostics, blob{key, d.Replicate, content})
	}
	return err
}

// Large reports whether the change should be committed to keep memory flat.
func (c *Change) Large() bool { return c.rows >= rowsInMemory }

// Commit stores the whole change or none of it.
func (s *Store) Commit(c Change) error {
	if len(c.batches) == 0 && len(c.diagnostics) == 0 {
		return nil
	}
	return s.write(func(tx *sql.Tx) error {
		if err := insert(tx, "batches", c.batches); err != nil {
			return err
		}
		return insert(tx, "diagnostics", c.diagnostics)
	})
}

func insert(tx *sql.Tx, table string, blobs []blob) error {
	statement, err := tx.Prepare(`INSERT OR REPLACE INTO ` + table + ` (key, replicate, checksum, content) VALUES (?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	defer statement.Close() //nolint:errcheck // the commit reports it
	for _, b := range blobs {
		if _, err := statement.Exec(b.key, b.replicate, checksum(b.key, b.replicate, b.content), b.content); err != nil {
			return err
		}
	}
	return nil
}

// Absorb copies from another store what the current study needs and this store lacks.
func (s *Store) Absorb(other *Store) error {
	var change Change
	for i, cell := range s.study.Cells {
		share := s.study.Share(i)
		if err := absorbDiagnostics(&change, other, cell.Key, cell.Diagnostics, share); err != nil {
			return err
		}
		for _, entry := range cell.Entries {
			if err := absorbDiagnostics(&change, other, entry.Key, cell.Diagnostics, share); err != nil {
				return err
			}
			if err := s.absorbRows(&change, other, entry.Key, share); err != nil {
				return err
			}
		}
	}
	return s.Commit(change)
}

func absorbDiagnostics(change *Change, other *Store, key string, upTo int64, share record.Share) error {
	theirs, err := other.diagnosed(key, upTo)
	for _, d := range theirs {
		if share.Holds(d.Replicate) {
			err = cmp.Or(err, change.AddDiagnostics(key, d))
		}
	}
	return err
}

func (s *Store) absorbRows(change *Change, other *Store, key string, share record.Share) error {
	ours, err := s.cursor(key)
	if err != nil {
		return err
	}
	var rows []record.Row
	flush := func() (err error) {
		change.AddRows(key, rows)
		if rows = rows[:0]; change.Large() {
			err, *change = s.Commit(*change), Change{}
		}
		return err
	}
	err = other.EachRow(key, share, func(row *record.Row) error {
		own, err := ours.after(row.Replicate - 1)
		if err != nil {
			return err
		}
		if own != nil && own.Replicate == row.Replicate && (own.Status != framework.StatusFailed || own.Status == row.Status && own.Note == row.Note) {
			return nil
		}
		rows = append(rows, *row)
		rows[len(rows)-1].Extras = slices.Clone(row.Extras)
		if len(rows) == rowsPerBatch {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
