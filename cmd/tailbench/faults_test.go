package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestFaultyEstimatorCostsOnlyTheReplicateAtFault(t *testing.T) {
	t.Parallel()
	for fault, cause := range map[string]string{
		"error":  `^no good$`,
		"panic":  `^panic: no good \(at faulty_test.go:\d+\); last output: .*about to panic$`,
		"crash":  `exited with status 2; last output: .*panic: in a goroutine$`,
		"exit":   `exited with status 7; last output: .*about to exit$`,
		"nan":    `^the estimate is NaN; last output: .*about to nan$`,
		"inf":    `^the estimate is \+Inf; last output: .*about to inf$`,
		"hang":   `^timed out.*about to hang$`,
		"freeze": `^timed out.*about to freeze$`,
		"flood":  `^timed out.*last output: .*(xxx|about to flood)`,
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			w := newWorkbench(t, faultyPlugin+fmt.Sprintf(`
[study]
replicates = 20
timeout = "2s"
[[estimator]]
name = "broken"
method = "faulty"
params = { fault = %q, every = 8 }
[[estimator]]
name = "sound"
method = "faulty"
[[scenario]]
source = "faulty"
n = 10
`, fault))
			w.start("run", "study.toml", "--out", "out", "--workers", "2").expect(3, "failed")
			rows, failures := w.estimates("out"), 0
			for i, sound := range rows["sound"] {
				broken := rows["broken"][i]
				distinct, err := strconv.Atoi(sound["estimate"])
				switch {
				case err != nil:
					t.Errorf("the sound estimator was hurt: %v", sound)
				case distinct%8 != 0 && broken["estimate"] != sound["estimate"]:
					t.Errorf("an innocent replicate was lost: %v", broken)
				case distinct%8 == 0:
					failures++
					if broken["status"] != "failed" || broken["estimate"] != "" || !regexp.MustCompile(cause).MatchString(broken["note"]) {
						t.Errorf("want a failure that matches %s, got %v", cause, broken)
					}
				}
			}
			if len(rows["sound"]) != 20 || failures == 0 {
				t.Errorf("%d replicates, %d of them at fault", len(rows["sound"]), failures)
			}
			if log := w.read("out/plugins.log"); !strings.Contains(log, "about to "+fault) && fault != "error" || len(log) > 5<<20 {
				t.Errorf("the log has %d bytes, or lacks the plugin's output", len(log))
			}
		})
	}
}

func TestFaultySourceFailsEveryEstimatorOfThatReplicateAlone(t *testing.T) {
	t.Parallel()
	for fault, cause := range map[string]string{"exit": "exited with status 7", "nan": "not a finite number", "panic": "panic: no good"} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			w := newWorkbench(t, faultyPlugin+fmt.Sprintf(`
[[estimator]]
method = "faulty"
[[scenario]]
source = "faulty"
n = 10
replicates = 40
params = { fault = %q }
`, fault))
			w.start("run", "study.toml", "--out", "out").expect(3)
			failures := 0
			for _, row := range w.estimates("out")["faulty"] {
				if distinct, err := strconv.Atoi(row["estimate"]); err == nil && distinct%5 != 0 {
					continue
				}
				if failures++; !strings.HasPrefix(row["note"], "source faulty: ") || !strings.Contains(row["note"], cause) {
					t.Errorf("want a failure of the source, got %v", row)
				}
			}
			// One draw in five fails: 8 ± 2.5 of 40.
			if failures < 1 || failures > 17 {
				t.Errorf("%d of 40 replicates failed", failures)
			}
		})
	}
}

func TestHostChecksWhatAPluginWithoutTheFrameworkReturns(t *testing.T) {
	t.Parallel()
	for mode, cause := range map[string]string{"short": "returned 0 results for 1", "NaN": "the estimate is NaN", "-Inf": "the estimate is -Inf"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			w := newWorkbench(t, fmt.Sprintf(`
[[plugin]]
name = "raw"
command = ["faulty-plugin", %q]
[[estimator]]
method = "raw"
[[scenario]]
source = "zeta"
params = { beta = 1 }
n = 10
replicates = 60
`, mode))
			w.start("run", "study.toml", "--out", "out").expect(3, "1 estimate failed")
			for _, row := range w.estimates("out")["raw"] {
				if row["replicate"] == "7" && !strings.Contains(row["note"], cause) || row["replicate"] != "7" && row["estimate"] != row["replicate"] {
					t.Errorf("wrong row %v", row)
				}
			}
		})
	}
}

func TestPluginThatAlwaysFailsIsGivenUpWithOneMessage(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, faultyPlugin+`
[[estimator]]
method = "faulty"
params = { fault = "exit", every = 1, trace = "calls" }
[[estimator]]
method = "exponential"
[[scenario]]
source = "zeta"
params = { beta = [0.5, 1, 2] }
n = 100
`)
	run := w.start("run", "study.toml", "--out", "out", "--workers", "2").expect(3, "3,000 estimates failed", "exited with status 7")
	if messages := strings.Count(run.stderr.String(), "giving up"); messages != 1 {
		t.Errorf("%d messages:\n%s", messages, &run.stderr)
	}
	if calls := len(w.lines("calls")); calls > 50 {
		t.Errorf("it was tried %d times", calls)
	}
	if rows := w.estimates("out")["exponential"]; len(rows) != 3000 {
		t.Errorf("the other estimator has %d rows", len(rows))
	}
}

func TestFiveMillionDistinctValuesCrossTheWire(t *testing.T) {
	w := newWorkbench(t, faultyPlugin+`
[[estimator]]
method = "faulty"
[[scenario]]
source = "faulty"
n = 5e6
replicates = 1
`)
	w.start("run", "study.toml", "--out", "out").expect(0)
	got, _ := strconv.ParseFloat(w.estimates("out")["faulty"][0]["estimate"], 64)
	if got < 5e6 || got > 5e6+19 {
		t.Errorf("the estimator saw %g distinct values", got)
	}
}
