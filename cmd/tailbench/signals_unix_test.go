//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// processState returns the letter that Linux gives a process, "?" on other systems, and "" once it has ended.
func processState(pid string) string {
	id, _ := strconv.Atoi(pid)
	if syscall.Kill(id, 0) != nil {
		return ""
	}
	stat, err := os.ReadFile(filepath.Join("/proc", pid, "stat"))
	if err != nil {
		return "?"
	}
	return strings.Trim(strings.Fields(string(stat[strings.LastIndex(string(stat), ")")+1:]))[0], "ZX")
}

// awaitFrozen waits until that many of the processes in the file pids have stopped, where the system tells.
func (w *workbench) awaitFrozen(count int) {
	w.t.Helper()
	w.eventually("the plugins are frozen", func() bool {
		awake := func(pid string) bool { state := processState(pid); return state != "T" && state != "?" }
		return len(slices.DeleteFunc(w.lines("pids"), awake)) >= count
	})
}

// expectNoProcessLeft gives the processes in the file pids half of the minute after which the first would end unasked.
func (w *workbench) expectNoProcessLeft() {
	w.t.Helper()
	deadline := time.Now().Add(30 * time.Second)
	for _, pid := range w.lines("pids") {
		for processState(pid) != "" && time.Now().Before(deadline) {
			time.Sleep(10 * time.Millisecond)
		}
		if state := processState(pid); state != "" {
			w.t.Errorf("process %s is left, in state %s", pid, state)
		}
	}
}

func TestNoProcessOrSocketOutlivesTheHost(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fault  string
		signal syscall.Signal
		status int
	}{
		{"spawn", 0, 0},
		{"spawn and hang", syscall.SIGINT, 130},
		{"spawn and hang", syscall.SIGTERM, 130},
		{"spawn and hang", syscall.SIGKILL, -1},
		{"spawn and freeze", syscall.SIGINT, 130},
		{"spawn and freeze", syscall.SIGKILL, -1},
	} {
		t.Run(fmt.Sprint(c.fault, " ", int(c.signal)), func(t *testing.T) {
			t.Parallel()
			w := newWorkbench(t, faultyPlugin+fmt.Sprintf(`
[[estimator]]
method = "faulty"
params = { fault = %q, every = 1, trace = "pids" }
[[scenario]]
source = "faulty"
n = 10
replicates = 2
`, c.fault))
			scratch, err := os.MkdirTemp("/tmp", "s") //nolint:usetesting // t.TempDir is too long to hold a socket
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = os.RemoveAll(scratch) })
			w.env = []string{"TMPDIR=" + scratch}
			run := w.start("run", "study.toml", "--out", "out", "--workers", "2")
			if c.signal != 0 {
				w.eventually("both workers have a grandchild", func() bool { return len(w.lines("pids")) == 4 })
				if strings.HasSuffix(c.fault, "freeze") {
					w.awaitFrozen(2)
				}
				if err := run.Process.Signal(c.signal); err != nil {
					t.Fatal(err)
				}
			}
			run.expect(c.status)
			w.expectNoProcessLeft()
			w.eventually("no temporary file is left", func() bool {
				left, _ := os.ReadDir(scratch)
				return len(left) == 0
			})
		})
	}
}

// pacedStudy takes 6 s of one worker, nearly all of it asleep.
const pacedStudy = faultyPlugin + `
[[estimator]]
method = "faulty"
params = { pause = 20_000, trace = "calls" }
[[scenario]]
source = "faulty"
n = [10, 50]
replicates = 150
`

// Kills at any moment are tested in package study.
func TestInterruptLeavesAPartialSummaryAndRepeatsLittle(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, pacedStudy)
	run := w.start("run", "study.toml", "--out", "out", "--workers", "1")
	w.eventually("it is under way", func() bool { return len(w.lines("calls")) > 30 })
	if err := run.Process.Signal(syscall.SIGSTOP); err != nil { // so that it cannot finish meanwhile
		t.Fatal(err)
	}
	w.start("run", "study.toml", "--out", "out").expect(1, "out is in use by another tailbench run")
	if err := errors.Join(run.Process.Signal(os.Interrupt), run.Process.Signal(syscall.SIGCONT)); err != nil {
		t.Fatal(err)
	}
	run.expect(130, "partial results", "run the same command")
	for name, text := range map[string]string{"summary": run.stdout.String(), "report": w.read("out/report.html")} {
		if !strings.Contains(strings.ToLower(text), "partial") {
			t.Errorf("the %s is not marked as partial", name)
		}
	}
	w.start("run", "study.toml", "--out", "out", "--workers", "4").expect(0, "reused")
	// The worker loses at most one call, of 0.5 s.
	if calls := len(w.lines("calls")); calls < 300 || calls > 300+26 {
		t.Errorf("%d calls for 300 estimates", calls)
	}
}

func TestFullDiskStopsTheRunAndLosesNothing(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, strings.Replace(mixedStudy, "replicates = 60", "replicates = 2000", 1))
	w.start("run", "study.toml", "--out", "calm").expect(0)
	w.start("run", "study.toml", "--out", "full", "--replicates", "20").expect(0)
	before := w.read("full/estimates.csv")
	// A limit on the size of files stands in for the disk. Its unit is 512 bytes.
	limit := strconv.Itoa(len(w.read("full/results.db"))/512 + 16)
	w.startProgram("sh", "-c", `ulimit -f "$0" && exec tailbench run study.toml --out full`, limit).expect(1, "cannot write to full/results.db", "disk is full")
	if w.read("full/estimates.csv") != before {
		t.Error("the earlier estimates.csv was changed")
	}
	w.start("run", "study.toml", "--out", "full").expect(0, "reused")
	w.expectSameResults("calm", "full")
}
