//go:build unix && !linux

package procgroup

import "syscall"

// wakeWhenOrphaned relies on POSIX, which continues an orphaned group.
func wakeWhenOrphaned(*syscall.SysProcAttr) {}
