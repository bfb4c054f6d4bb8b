package store

import (
	"cmp"
	"database/sql"
	"encoding/json"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

const (
	rowsPerBatch  = 2048     // bounds what a reader holds for each estimator
	bytesInMemory = 16 << 20 // a Change with more is due for its commit
)

// Change is results that are not yet committed. The zero value is empty.
type Change struct {
	batches     []*batchWriter
	diagnostics []blob
	bytes       int
}

type blob struct {
	key       string
	replicate int64 // the first, of a batch
	content   []byte
}

// Appender adds the rows of one entry to a change.
type Appender struct {
	change *Change
	key    string
	batch  *batchWriter
}

// Appender returns one for the entry with that key. It is valid until the change is committed.
func (c *Change) Appender(key string) Appender { return Appender{change: c, key: key} }

// Add keeps no reference to the row. Rows pack best when their replicates increase.
func (a *Appender) Add(row *record.Row) {
	if a.batch == nil || a.batch.rows == rowsPerBatch || row.Replicate <= a.batch.last {
		a.batch = &batchWriter{blob: blob{key: a.key, replicate: row.Replicate}}
		a.change.batches = append(a.change.batches, a.batch)
	}
	before := len(a.batch.content)
	a.batch.add(row)
	a.change.bytes += len(a.batch.content) - before
}

// AddDiagnostics adds what a source or an estimator showed for a replicate, be it nothing.
func (c *Change) AddDiagnostics(key string, d record.Diagnosed) error {
	content, err := json.Marshal(d.Diagnostics)
	if err == nil {
		c.diagnostics = append(c.diagnostics, blob{key, d.Replicate, content})
		c.bytes += len(content)
	}
	return err
}

// Large reports whether the change should be committed to keep memory flat.
func (c *Change) Large() bool { return c.bytes >= bytesInMemory }

// Commit stores all of the changes or none.
func (s *Store) Commit(changes ...*Change) error {
	var batches, diagnostics []blob
	for _, c := range changes {
		for _, batch := range c.batches {
			batches = append(batches, batch.blob)
		}
		diagnostics = append(diagnostics, c.diagnostics...)
	}
	if len(batches)+len(diagnostics) == 0 {
		return nil
	}
	var ids []int64
	err := s.write(func(tx *sql.Tx) (err error) {
		if ids, err = insert(tx, "batches", batches); err == nil {
			_, err = insert(tx, "diagnostics", diagnostics)
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, b := range batches {
		s.index.addBatch(b.key, batchStart{ids[i], b.replicate})
	}
	for _, d := range diagnostics {
		s.index.addDiagnosed(d.key, d.replicate)
	}
	return nil
}

func insert(tx *sql.Tx, table string, blobs []blob) ([]int64, error) {
	statement, err := tx.Prepare(`INSERT OR REPLACE INTO ` + table + ` (key, replicate, checksum, content) VALUES (?, ?, ?, ?)`)
	if err != nil {
		return nil, err
	}
	defer statement.Close() //nolint:errcheck // the commit reports it
	ids := make([]int64, len(blobs))
	for i, b := range blobs {
		result, err := statement.Exec(b.key, b.replicate, checksum(b.key, b.replicate, b.content), b.content)
		if err == nil {
			ids[i], err = result.LastInsertId()
		}
		if err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// Absorb copies from another store what the current study needs and this store lacks.
func (s *Store) Absorb(other *Store) error {
	change := new(Change)
	for i, cell := range s.study.Cells {
		share := s.study.Share(i)
		if err := absorbDiagnostics(change, other, cell.Key, cell.Diagnostics, share); err != nil {
			return err
		}
		for _, entry := range cell.Entries {
			if err := absorbDiagnostics(change, other, entry.Key, cell.Diagnostics, share); err != nil {
				return err
			}
			if err := s.absorbRows(change, other, entry.Key, share); err != nil {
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
	ours, rows := s.cursors(key)[0], change.Appender(key)
	return other.EachRow(key, share, func(row *record.Row) error {
		own, err := ours.after(row.Replicate - 1)
		if err != nil {
			return err
		}
		if own != nil && own.Replicate == row.Replicate && (own.Status != framework.StatusFailed || own.Status == row.Status && own.Note == row.Note) {
			return nil
		}
		if rows.Add(row); change.Large() {
			err = s.Commit(change)
			*change = Change{}
			rows = change.Appender(key)
		}
		return err
	})
}
