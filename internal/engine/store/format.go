package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// Format is the version of the store's format. Every later release must open it.
	Format        = 2
	applicationID = 0x7461696c // "tail"
)

// The schema is also the migration from format 1, whose tables and rows are valid as they are.
// Rows are packed into batches because one SQL insert costs more than most estimates.
const schema = `
PRAGMA application_id = 0x7461696c;
PRAGMA user_version = 2;
CREATE TABLE IF NOT EXISTS study (
	id INTEGER PRIMARY KEY CHECK (id = 1), plan TEXT NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS batches (
	id INTEGER PRIMARY KEY, key TEXT NOT NULL, replicate INTEGER NOT NULL, checksum INTEGER NOT NULL, content BLOB NOT NULL);
CREATE INDEX IF NOT EXISTS batches_by_key ON batches (key, replicate);
CREATE TABLE IF NOT EXISTS diagnostics (
	key TEXT NOT NULL, replicate INTEGER NOT NULL, checksum INTEGER NOT NULL, content BLOB NOT NULL, PRIMARY KEY (key, replicate));
`

// connect keeps SQLite's rollback journal, which unlike its write-ahead log works on network file systems.
// Pages larger than the default take fewer system calls; a store keeps the size that it was made with.
func connect(path string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: "_pragma=busy_timeout(30000)&_pragma=page_size(16384)"}
	if !locksWork(filepath.Dir(path)) {
		address.RawQuery += "&nolock=1"
	}
	db, err := sql.Open("sqlite", address.String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
}

// checkFormat reads the whole store before anything is written to it, and loads the study.
func (s *Store) checkFormat() error {
	var application, format, tables int64
	err := s.db.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version`).
		Scan(&application, &format, &tables)
	switch {
	case err != nil:
		return s.unreadable(err)
	case application == 0 && format == 0 && tables == 0:
		return nil // new, or killed before its first commit
	case application != applicationID:
		return fmt.Errorf("%s is not a tailbench store, and is left untouched; choose another folder with --out", s.path)
	case format > Format:
		return fmt.Errorf("%s has format %d, from a newer tailbench than this one (format %d), and is left untouched; upgrade tailbench, or choose another folder with --out", s.path, format, Format)
	case format < 1:
		return s.unreadable(fmt.Errorf("its format is %d", format))
	}
	if err := s.checkContent(); err != nil {
		return s.unreadable(err)
	}
	return nil
}

func (s *Store) checkContent() error {
	var verdict string
	if err := s.db.QueryRow(`PRAGMA integrity_check(1)`).Scan(&verdict); err != nil {
		return err
	} else if verdict != "ok" {
		return errors.New(strings.Join(strings.Fields(verdict), " "))
	}
	const everything = `SELECT 'study', id, 'study', id, checksum, plan FROM study
		UNION ALL SELECT 'batches', id, key, replicate, checksum, content FROM batches
		UNION ALL SELECT 'diagnostics', 0, key, replicate, checksum, content FROM diagnostics`
	err := eachRow(s.db, func(rows *sql.Rows) error {
		var table, key string
		var id, replicate, stored int64
		var content sql.RawBytes
		switch err := rows.Scan(&table, &id, &key, &replicate, &stored, &content); {
		case err != nil:
			return err
		case stored != checksum(key, replicate, content):
			return errors.New("a checksum does not match")
		case table == "study":
			return json.Unmarshal(content, &s.study)
		case table == "batches":
			s.index.addBatch(key, batchStart{id, replicate})
		default:
			s.index.addDiagnosed(key, replicate)
		}
		return nil
	}, everything)
	if err == nil && s.study.Cells == nil {
		return errors.New("its study is missing")
	}
	return err
}

// eachRow's arguments have the type that database/sql gives them.
func eachRow(db *sql.DB, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := db.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// unreadable tells a store that cannot be reached from one that is damaged.
func (s *Store) unreadable(err error) error {
	if cause, ok := errors.AsType[*sqlite.Error](err); ok {
		const primaryCode = 0xff
		switch cause.Code() & primaryCode {
		case sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_PERM, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL:
			return fmt.Errorf("cannot read %s: %w; check its permissions, the free disk space, and that no other program holds it", s.path, err)
		}
	}
	return fmt.Errorf("%s is damaged (%w), and is left untouched; restore it from a backup, move it away to start afresh, or choose another folder with --out", s.path, err)
}
