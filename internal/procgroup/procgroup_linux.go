package procgroup

import "syscall"

// wakeWhenOrphaned lets a frozen child notice that its parent died, also in a
// container, where the kernel may not count its group as orphaned.
func wakeWhenOrphaned(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGCONT }
