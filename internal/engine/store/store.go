// Package store keeps a study's results in the SQLite file results.db.
// docs/engine.md describes the format.
package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/usage"
)

// FileName is the store's name in a results folder.
const FileName = "results.db"

// Owns reports whether dir is, or once was, a results folder.
func Owns(dir string) bool {
	_, storeErr := os.Stat(filepath.Join(dir, FileName))
	_, lockErr := os.Stat(filepath.Join(dir, lockName))
	return storeErr == nil || lockErr == nil
}

// Store is an open results.db. It implements [record.Results].
type Store struct {
	path  string
	db    *sql.DB
	lock  *flock.Flock
	study record.Study
	index index
}

// ErrAbsent says that a folder holds no results.
var ErrAbsent = errors.New("holds no results")

// Create opens the store in dir, making both if need be, and keeps other runs out until it is closed.
func Create(dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("%w; choose another folder with --out", err)
	}
	return open(dir, true, true)
}

// Open opens the store of an earlier run, and keeps other runs out until it is
// closed. In a folder that cannot be written to, it does as [Peek] does.
func Open(dir string) (*Store, error) { return open(dir, true, false) }

// Peek opens the store of an earlier run, for reading only, and keeps no one out.
func Peek(dir string) (*Store, error) { return open(dir, false, false) }

func open(dir string, exclusive, create bool) (_ *Store, err error) {
	s := &Store{path: filepath.Join(dir, FileName), index: index{batches: map[string][]batchStart{}, diagnosed: map[string][]int64{}}}
	absent := usage.Wrap(fmt.Errorf("%s %w; name a folder that `tailbench run` wrote, with its %s", dir, ErrAbsent, FileName))
	if _, err := os.Stat(s.path); err != nil && !create {
		return nil, absent
	}
	defer func() {
		if err != nil {
			_ = s.Close()
		}
	}()
	if exclusive {
		if s.lock, err = lockFolder(dir); err != nil && (create || !IsReadOnly(err)) {
			return nil, err
		}
	}
	if s.db, err = connect(s.path); err != nil {
		return nil, err
	}
	if err := s.checkFormat(); err != nil {
		return nil, err
	}
	if s.study.Cells == nil && !create {
		return nil, absent
	}
	return s, nil
}

// Close releases the store and its folder.
func (s *Store) Close() (err error) {
	if s.db != nil {
		err = s.db.Close()
	}
	if s.lock != nil {
		err = errors.Join(err, s.lock.Close())
	}
	return err
}

// Study returns the study that the store last served.
func (s *Store) Study() record.Study { return s.study }

// SetStudy makes study the current one. Rows of earlier studies stay, since an edit may be undone.
func (s *Store) SetStudy(study record.Study) error {
	plan, err := json.Marshal(study)
	if err != nil {
		return err
	}
	s.study = study
	return s.write(func(tx *sql.Tx) error {
		if _, err := tx.Exec(schema); err != nil {
			return err
		}
		_, err := tx.Exec(`INSERT OR REPLACE INTO study (id, plan, checksum) VALUES (1, ?, ?)`, string(plan), checksum("study", 1, plan))
		return err
	})
}

func (s *Store) write(change func(*sql.Tx) error) error {
	tx, err := s.db.Begin()
	if err == nil {
		if err = change(tx); err == nil {
			err = tx.Commit()
		} else {
			_ = tx.Rollback()
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w; if the disk is full, free some space and run the same command, which keeps what is stored", s.path, err)
	}
	return nil
}

// checksum covers a blob and its address: SQLite itself would not notice a flipped bit in either.
func checksum(key string, replicate int64, content []byte) int64 {
	return int64(crc32.Update(crc32.ChecksumIEEE(fmt.Appendf(nil, "%s %d ", key, replicate)), crc32.IEEETable, content))
}
