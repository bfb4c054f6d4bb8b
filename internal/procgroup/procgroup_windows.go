package procgroup

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// Isolate makes cmd lead a group of its own, out of reach of the console's Ctrl-C.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// Kill ends an isolated process and its descendants.
func Kill(leader *os.Process) {
	killTree(leader.Pid)
	_ = leader.Kill()
}

// KillOwn ends the caller and its descendants.
func KillOwn() {
	killTree(os.Getpid())
	os.Exit(1)
}

func killTree(pid int) { _ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(pid)).Run() }
