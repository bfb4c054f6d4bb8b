//go:build unix

package store

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestFileSystemWithoutLocks(t *testing.T) {
	dir := filledStore(t)
	// While this connection holds its lock, any other that asks for one fails, as it would there.
	holder, err := Peek(dir)
	must(t, err)
	defer func() { must(t, holder.Close()) }()
	_, err = holder.db.Exec(`BEGIN EXCLUSIVE`)
	must(t, err)
	original := tryRecordLock
	defer func() { tryRecordLock = original }()
	for _, refusal := range []error{syscall.ENOSYS, syscall.ENOLCK} {
		tryRecordLock = func(*os.File) error { return refusal }
		s := create(t, dir, oneCell(10, "a"))
		if rows := len(contents(t, s)); rows != 10 {
			t.Errorf("read %d rows", rows)
		}
		must(t, s.Close())
	}
}

func TestReadOnlyFolderOpensButTakesNoRun(t *testing.T) {
	dir := filledStore(t)
	must(t, errors.Join(os.Remove(filepath.Join(dir, lockName)), os.Chmod(filepath.Join(dir, FileName), 0o444), os.Chmod(dir, 0o555)))
	defer func() { must(t, os.Chmod(dir, 0o755)) }()
	if os.Geteuid() == 0 { // root may write anywhere
		const nobody = 65534
		must(t, errors.Join(os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(filepath.Dir(filepath.Dir(dir)), 0o755)))
		if err := syscall.Seteuid(nobody); err != nil {
			t.Skip("root cannot act as another user here:", err)
		}
		defer func() { must(t, syscall.Seteuid(0)) }()
		if _, err := os.Stat(dir); err != nil {
			t.Skip("another user cannot reach the temporary folder:", err)
		}
	}
	s, err := Open(dir)
	must(t, err)
	if rows := len(contents(t, s)); rows != 5000 {
		t.Errorf("read %d rows", rows)
	}
	must(t, s.Close())
	if _, err := Create(dir); !IsReadOnly(err) {
		t.Errorf("a run got %v", err)
	}
}
