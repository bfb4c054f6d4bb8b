package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"
)

const lockName = ".tailbench.lock"

// lockFolder takes a lock that the system drops when the process ends, however it ends.
func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	locked, err := lock.TryLock()
	switch {
	case hasNoLocks(err):
		return lock, nil
	case err != nil:
		return nil, fmt.Errorf("cannot lock the results folder: %w; choose a folder that you can write to", err)
	case !locked:
		return nil, fmt.Errorf("%s is in use by another tailbench run; wait for it to end, or choose another folder with --out", dir)
	}
	return lock, nil
}

// hasNoLocks recognises the answers of Lustre with noflock, and of NFS without lockd.
func hasNoLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// locksWork reports whether the folder's file system has the locks that SQLite
// takes. It tries the store itself last, because closing any handle on a file
// drops the locks that the process holds on it.
func locksWork(dir string) bool {
	for _, name := range []string{lockName, FileName} {
		if file, err := os.Open(filepath.Join(dir, name)); err == nil {
			defer file.Close() //nolint:errcheck // only locked
			return !hasNoLocks(tryRecordLock(file))
		}
	}
	return true
}

// IsReadOnly reports whether err is the refusal of a folder or a disk that cannot be written to.
func IsReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}
