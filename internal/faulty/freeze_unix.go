//go:build unix

package faulty

import (
	"os"
	"syscall"
)

func freeze() { _ = syscall.Kill(os.Getpid(), syscall.SIGSTOP) }
