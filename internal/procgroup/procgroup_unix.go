//go:build unix

package procgroup

import (
	"os"
	"os/exec"
	"syscall"
)

// Isolate makes cmd lead a group of its own, out of reach of the terminal's Ctrl-C.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	wakeWhenOrphaned(cmd.SysProcAttr)
}

// Kill ends the group that an isolated process leads.
func Kill(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }

// KillOwn ends the caller's group.
func KillOwn() { _ = syscall.Kill(0, syscall.SIGKILL) }
