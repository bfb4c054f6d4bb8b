package main

import (
	"strings"
	"testing"
)

// The faults themselves are tested in the packages host and study.
func TestFailuresReachTheStatusTheNotesAndTheLog(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, faultyPlugin+`
[[estimator]]
method = "faulty"
params = { fault = "error", every = 1 }
[[scenario]]
source = "faulty"
n = 10
`)
	w.start("run", "study.toml", "--out", "out", "--workers", "1").expect(3, "1,000 estimates failed", `giving up on the estimator "faulty"`, "no good")
	if rows := w.estimates("out")["faulty"]; rows[0]["status"] != "failed" || rows[0]["estimate"] != "" || rows[0]["note"] != "no good" {
		t.Errorf("the first row is %v", rows[0])
	}
	if log := w.read("out/plugins.log"); !strings.Contains(log, "about to error") {
		t.Errorf("the log holds %q", log)
	}
}
