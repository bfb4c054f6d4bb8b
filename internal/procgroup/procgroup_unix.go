//go:build unix

package procgroup

import (
	"os/exec"
	"syscall"
)

// Isolate makes cmd lead a group of its own, out of reach of the terminal's Ctrl-C.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	wakeWhenOrphaned(cmd.SysProcAttr)
}

// Group is a process with all that it starts.
type Group struct{ leader int }

// Start starts cmd, isolated, as the first of a group.
func Start(cmd *exec.Cmd) (*Group, error) {
	Isolate(cmd)
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return &Group{cmd.Process.Pid}, nil
}

// Kill ends all of the group.
func (g *Group) Kill() { _ = syscall.Kill(-g.leader, syscall.SIGKILL) }

// KillOwn ends the caller's group.
func KillOwn() { _ = syscall.Kill(0, syscall.SIGKILL) }
