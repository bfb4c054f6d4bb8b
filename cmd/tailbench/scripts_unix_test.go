//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailbench/tailbench/internal/testenv"
)

// scriptBench runs testdata/faulty.py with params as "bad", and without as "calm".
func scriptBench(t *testing.T, params string, replicates int, timeout time.Duration) *workbench {
	t.Helper()
	python := testenv.Tool(t, "python3")
	code, err := os.ReadFile("testdata/faulty.py")
	if err != nil {
		t.Fatal(err)
	}
	w := newWorkbench(t, fmt.Sprintf(`
[study]
replicates = %d
timeout = %q
[[plugin]]
name = "sum"
script = [%q, "-S", "my script.py"]
[[estimator]]
name = "bad"
method = "sum"
params = { %s }
[[estimator]]
name = "calm"
method = "sum"
[[scenario]]
source = "zeta"
params = { beta = 1.5 }
n = 50
`, replicates, timeout, python, params))
	w.write("my script.py", string(code))
	return w
}

func TestFaultyScriptCostsOnlyTheReplicateAtFault(t *testing.T) {
	t.Parallel()
	for fault, phrases := range map[string][]string{
		"raise":          {"exit status 1", "ValueError: no luck"},
		"exit":           {"exit status 7", "about to exit"},
		"spawn and exit": {"exit status 7"},
		"hang":           {"timed out", "about to hang"},
		"freeze":         {"timed out", "about to freeze"},
		"flood":          {"not a JSON object: `noise noise"},
		"flood the log":  {"timed out", "noise noise"},
		"stray":          {"`fitting sample`", "print to standard error"},
		"twice":          {"more than one line"},
		"nan":            {"NaN", "about to nan"},
		"error":          {"gave up"},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			const replicates, every = 6, 11
			timeout := time.Hour
			if phrases[0] == "timed out" {
				timeout = time.Second
			}
			var w *workbench
			var rows map[string][]map[string]string
			// A time-out must also let an interpreter start, so a busy machine gets longer ones.
			for late := true; late; timeout *= 3 {
				w = scriptBench(t, fmt.Sprintf("fault = %q, every = %d", fault, every), replicates, timeout)
				w.start("run", "study.toml", "--out", "out", "--workers", "2").expect(3)
				rows = w.estimates("out")
				late = timeout < time.Minute && !onlyTheFaultTimedOut(t, rows, every, phrases[len(phrases)-1])
			}
			struck := 0
			expectAllOK(t, rows, "calm")
			for i, calm := range rows["calm"] {
				bad := rows["bad"][i]
				if math.Mod(cellNumber(t, calm, "estimate"), every) != 0 {
					if bad["estimate"] != calm["estimate"] {
						t.Errorf("a sound replicate gave %v, not %s", bad, calm["estimate"])
					}
					continue
				}
				struck++
				for _, phrase := range phrases {
					if bad["status"] != "failed" || bad["estimate"] != "" || !strings.Contains(bad["note"], phrase) {
						t.Errorf("want a failed row that says %q, not %v", phrase, bad)
					}
				}
			}
			if struck == 0 || struck == replicates {
				t.Errorf("the fault struck %d of %d replicates", struck, replicates)
			}
			if fault != "error" && !strings.Contains(w.read("out/plugins.log"), "about to "+fault) {
				t.Error("the script's standard error is not in the log")
			}
		})
	}
}

// onlyTheFaultTimedOut reports whether each row that timed out is one at fault, and got as far as to print lastWords.
func onlyTheFaultTimedOut(t *testing.T, rows map[string][]map[string]string, every float64, lastWords string) bool {
	t.Helper()
	for i, calm := range rows["calm"] {
		if calm["status"] != "ok" {
			return false
		}
		if note := rows["bad"][i]["note"]; strings.Contains(note, "timed out") &&
			(math.Mod(cellNumber(t, calm, "estimate"), every) != 0 || !strings.Contains(note, lastWords)) {
			return false
		}
	}
	return true
}

func TestScriptThatAlwaysFailsIsGivenUp(t *testing.T) {
	t.Parallel()
	w := scriptBench(t, `fault = "spawn and raise", every = 1`, 200, time.Hour)
	run := w.start("run", "study.toml", "--out", "out", "--workers", "2").expect(3, "ValueError: no luck")
	if messages, tries := strings.Count(run.stderr.String(), "giving up"), len(w.lines("pids"))/2; messages != 1 || tries > 40 {
		t.Errorf("%d messages and %d tries:\n%s", messages, tries, &run.stderr)
	}
	expectAllOK(t, w.estimates("out"), "calm")
}

func TestOneInterpreterForEachWorker(t *testing.T) {
	t.Parallel()
	w := scriptBench(t, `fault = ["spawn", "spawn too"], every = 20`, 200, time.Hour)
	w.start("run", "study.toml", "--out", "out", "--workers", "2").expect(0)
	interpreters := map[string]bool{}
	for i, pid := range w.lines("pids") {
		if i%2 == 0 {
			interpreters[pid] = true
		}
	}
	if len(interpreters) < 1 || len(interpreters) > 2 {
		t.Errorf("2 workers used the interpreters %v", interpreters)
	}
}

func TestNoScriptOutlivesTheHost(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		fault  string
		signal syscall.Signal
		status int
	}{
		{"spawn, stubborn", 0, 0},
		{"spawn, stubborn, hang", syscall.SIGINT, 130},
		{"spawn, stubborn, hang", syscall.SIGTERM, 130},
		{"spawn, stubborn, hang", syscall.SIGKILL, -1},
		{"spawn, stubborn, freeze", syscall.SIGKILL, -1},
		{"spawn, stubborn, flood the log", syscall.SIGKILL, -1},
	} {
		t.Run(fmt.Sprint(c.fault, " ", int(c.signal)), func(t *testing.T) {
			t.Parallel()
			w := scriptBench(t, fmt.Sprintf("fault = %q, every = 1", c.fault), 2, time.Hour)
			run := w.start("run", "study.toml", "--out", "out", "--workers", "2")
			w.eventually("a script has a child", func() bool { return len(w.lines("pids")) >= 2 })
			if c.signal != 0 {
				if strings.HasSuffix(c.fault, "freeze") {
					w.awaitFrozen(1)
				}
				if err := run.Process.Signal(c.signal); err != nil {
					t.Fatal(err)
				}
			}
			run.expect(c.status)
			w.expectNoProcessLeft()
		})
	}
}
