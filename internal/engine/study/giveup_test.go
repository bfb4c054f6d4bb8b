package study

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailbench/tailbench/framework"
)

func isOK(e framework.Estimate) bool { return e.Status == framework.StatusOK }

func notTried(e framework.Estimate) bool { return strings.HasPrefix(e.Note, "not tried") }

// The first estimator answers one sample in twenty, so in 44% of the cells it fails on the first 16.
func TestGivingUpDependsOnTheFirstReplicatesAlone(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
estimator = [{ method = "faulty", params = { fault = "error", every = 20, mostly = true } }, { name = "sound", method = "faulty" }]
scenario = [{ source = "faulty", n = [1, 2, 3, 4, 5, 6], replicates = 10 }]`)
	f.run("resumed", 2)
	f.edit("replicates = 10", "replicates = 60")
	f.run("resumed", 3)
	f.run("one", 1)
	f.run("many", 6)
	f.runShards("few shards", 2)
	f.runShards("many shards", 7)
	f.expectSame("one", "many", "resumed", "few shards", "many shards")

	lost, kept := 0, 0
	for i, cell := range f.estimates("one") {
		wouldAnswer := func(sound framework.Estimate) bool { return int(sound.Beta)%20 == 0 }
		givenUp := !slices.ContainsFunc(cell[1][:16], wouldAnswer)
		for r, e := range cell[0] {
			if skipped := givenUp && r >= 16; notTried(e) != skipped || isOK(e) != (!skipped && wouldAnswer(cell[1][r])) {
				t.Errorf("cell %d, replicate %d: got %+v", i, r+1, e)
			}
		}
		if givenUp && slices.ContainsFunc(cell[1], wouldAnswer) {
			lost++
		} else if !givenUp {
			kept++
		}
	}
	if lost == 0 || kept == 0 {
		t.Errorf("the test needs cells of both kinds, and has %d and %d", lost, kept)
	}
}

// A Pareto sample of n values with β = 0.01 fits a float64 with probability (1 − 2^−10.24)^n:
// 0.084, 0.055 and 0.037. Of 100 each, 17.6 ± 4 are expected.
func TestSourceThatRarelyHasASampleIsNotGivenUp(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
estimator = [{ method = "faulty" }]
scenario = [{ source = "pareto", params = { beta = 0.01 }, n = [3000, 3500, 4000], replicates = 100 }]`)
	f.run("whole", 2)
	f.runShards("merged", 4)
	f.expectSame("whole", "merged")
	var all []framework.Estimate
	for _, cell := range f.estimates("whole") {
		all = append(all, cell[0]...)
	}
	if slices.ContainsFunc(all, notTried) {
		t.Error("some replicates were not tried")
	}
	if missing := len(slices.DeleteFunc(all, isOK)); 300-missing < 6 || 300-missing > 30 {
		t.Errorf("%d replicates are ok", 300-missing)
	}
}

func TestMethodThatAlwaysFailsIsGivenUpWithOneMessage(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, estimator, source, cells string
		tries                          int // in each cell
		note, message                  string
	}{
		{"error", `fault = "error", trace = CALLS`, `fault = "none"`, "[10, 20, 30]", 16, "first 16 replicates all failed: no good", "the estimator"},
		{"hang", `fault = "hang", trace = CALLS`, `fault = "none"`, "10", 4, "first 4 replicates all timed out: timed out after TIMEOUT", "the estimator"},
		{"exit", `fault = "none"`, `fault = "exit", trace = CALLS`, "10", 16, "first 16 replicates all failed: source faulty: the plugin exited with status 7", "the source"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			timeout := 10 * time.Minute
			if c.name == "hang" {
				timeout = 200 * time.Millisecond
			}
			var f *fixture
			var notes []string
			var cells [][][]framework.Estimate
			// A busy machine can make a sound call late too, so it gets longer time-outs.
			for ; ; timeout *= 4 {
				f = newFixture(t, `
study = { replicates = 1000, timeout = "`+timeout.String()+`" }
estimator = [{ method = "faulty", params = { every = 1, `+c.estimator+` } }, { method = "exponential", params = { k = 1 } }]
scenario = [{ source = "faulty", n = `+c.cells+`, params = { every = 1, `+c.source+` } }]`)
				notes, cells = f.run("out", 1).notes, f.estimates("out")
				late := func(e framework.Estimate) bool { return strings.Contains(e.Note, "timed out") }
				if timeout > 10*time.Second || f.calls() >= c.tries && !slices.ContainsFunc(cells[0][1], late) {
					break
				}
			}
			note := strings.Replace(c.note, "TIMEOUT", timeout.String(), 1)
			if len(notes) != 1 || !strings.HasPrefix(notes[0], "giving up on "+c.message) || f.calls() != c.tries*len(cells) {
				t.Errorf("%d calls, and the notes %q", f.calls(), notes)
			}
			for _, cell := range cells {
				if first := slices.IndexFunc(cell[0], notTried); first != c.tries || cell[0][999].Note != "not tried, as the "+note {
					t.Errorf("%d were tried, and the last row is %+v", first, cell[0][999])
				}
				if slices.ContainsFunc(cell[1], notTried) != (c.message == "the source") {
					t.Errorf("the other estimator's last row is %+v", cell[1][999])
				}
			}
		})
	}
}
