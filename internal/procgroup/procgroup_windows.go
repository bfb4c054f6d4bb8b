package procgroup

import (
	"errors"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Isolate makes cmd lead a group of its own, out of reach of the console's Ctrl-C.
func Isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// Group is a process with all that it starts: a Job Object, which the system
// ends when its handle closes, and so also when the caller dies.
type Group struct {
	job     windows.Handle
	closing sync.Once
}

// Start starts cmd, isolated, as the first of a group. It stays suspended until
// it is in the job, so that it starts nothing outside.
func Start(cmd *exec.Cmd) (*Group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &Group{job: job}
	Isolate(cmd)
	cmd.SysProcAttr.CreationFlags |= windows.CREATE_SUSPENDED
	if err := cmd.Start(); err != nil {
		g.Kill()
		return nil, err
	}
	if err := errors.Join(g.admit(cmd.Process), resume(uint32(cmd.Process.Pid))); err != nil {
		g.Kill()
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return nil, err
	}
	return g, nil
}

func (g *Group) admit(process *os.Process) error {
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err := windows.SetInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return err
	}
	handleErr := process.WithHandle(func(handle uintptr) { err = windows.AssignProcessToJobObject(g.job, windows.Handle(handle)) })
	return errors.Join(handleErr, err)
}

// resume looks for the one thread of a suspended process, whose handle os/exec does not keep.
func resume(pid uint32) error {
	threads, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPTHREAD, 0)
	if err != nil {
		return err
	}
	defer windows.CloseHandle(threads) //nolint:errcheck // only read
	entry := windows.ThreadEntry32{Size: uint32(unsafe.Sizeof(windows.ThreadEntry32{}))}
	for err = windows.Thread32First(threads, &entry); err == nil && entry.OwnerProcessID != pid; {
		err = windows.Thread32Next(threads, &entry)
	}
	if err != nil {
		return err
	}
	thread, err := windows.OpenThread(windows.THREAD_SUSPEND_RESUME, false, entry.ThreadID)
	if err != nil {
		return err
	}
	_, err = windows.ResumeThread(thread)
	return errors.Join(err, windows.CloseHandle(thread))
}

// Kill ends all of the group.
func (g *Group) Kill() { g.closing.Do(func() { _ = windows.CloseHandle(g.job) }) }

// KillOwn ends the caller. The rest of its group ends with the job.
func KillOwn() { os.Exit(1) }
