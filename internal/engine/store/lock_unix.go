//go:build unix

package store

import (
	"os"
	"syscall"
)

// tryRecordLock is a variable so that a test can stand in for a file system without locks.
var tryRecordLock = func(file *os.File) error {
	return syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_RDLCK, Len: 1})
}
