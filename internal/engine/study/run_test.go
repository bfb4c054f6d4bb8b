package study

import (
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
)

const mixedStudy = `
[study]
replicates = 150
[[estimator]]
method = "exponential"
params = { k = [1, 2] }
[[estimator]]
method = "hill"
params = { k = [10, 30], jitter = [true, false] }
[[scenario]]
source = "pareto"
params = { beta = [0.1, 1] }
n = 100
`

func TestRowsDependOnNothingButTheirAddress(t *testing.T) {
	t.Parallel()
	f := newFixture(t, mixedStudy)
	f.run("one", 1)
	f.run("four", 4)
	shards := f.runShards("merged", 3)
	f.expectSame("one", "four", "merged")
	if rows := len(f.estimates("merged-2")[0][0]); rows != 50 {
		t.Errorf("a third of 150 replicates is %d", rows)
	}
	if said := f.run("merged", 1); said.reused != 1800 {
		t.Errorf("a run after the merge reused %d rows", said.reused)
	}

	f.write("study.toml", "[[scenario]]\nsource = 'zeta'\nparams = { beta = 2 }\nn = 100\n[[estimator]]\nmethod = 'faulty'\n"+mixedStudy)
	f.run("more", 2)
	more := f.estimates("more")
	for i, cell := range f.estimates("one") {
		if !reflect.DeepEqual(more[i+1][1:], cell) {
			t.Errorf("an added estimator and scenario changed the rows of cell %d", i)
		}
	}

	_, err := complete(t.Context(), f.host, f.path("study.toml"), shards[0], record.Shard{Index: 3, Count: 3}, 1)
	f.check(err)
	if _, err := Survey(shards); err == nil || !strings.Contains(err.Error(), "different studies") {
		t.Errorf("shards of two studies: got %v", err)
	}
}

// external is the faulty plugin as a user's program, and a host for dry runs, which never starts it.
type external struct {
	program *host.Program
	dry     *host.Host
}

// useExternal gives the fixture new hosts, since one hashes each file only once.
func (f *fixture) useExternal(path string) external {
	f.t.Helper()
	f.host.Close()
	f.host = newHost()
	program, err := f.host.Resolve(host.External{Command: []string{path, "faulty"}, Dir: f.dir, Depends: []string{"helper.txt"}})
	f.check(err)
	f.check(f.host.Add(f.t.Context(), program))
	self, _ := os.Executable()
	dry := host.New(self, []host.Builtin{{Offers: []host.Offer{
		{Role: host.Source, Name: "zeta"}, {Role: host.Source, Name: "data"}, {Role: host.Estimator, Name: "exponential"},
	}}})
	f.t.Cleanup(dry.Close)
	return external{program, dry}
}

// dryRun returns how many rows it finds in the folder out.
func (f *fixture) dryRun(e external) int64 {
	f.t.Helper()
	results, err := store.Peek(f.path("out"))
	if errors.Is(err, store.ErrAbsent) {
		return 0
	}
	f.check(err)
	defer func() { f.check(results.Close()) }()
	file, err := scenario.Load(f.path("study.toml"))
	f.check(err)
	plan, err := NewPlan(f.t.Context(), e.dry, file, Options{Unstarted: true})
	f.check(err)
	plan.Adopt(results.Study(), e.dry, []*host.Program{e.program}, f.dir)
	finished, err := FindFinished(plan.Study, results)
	f.check(err)
	return finished.Rows()
}

// It runs alone: another test's child would inherit the copy of the plugin while that is written, and make it busy.
func TestRerunComputesExactlyWhatIsNewOrChanged(t *testing.T) {
	f := newFixture(t, `
[study]
replicates = 30
[[estimator]]
method = "faulty"
params = { trace = "calls" }
[[scenario]]
source = "zeta"
params = { beta = 1 }
n = 100
[[scenario]]
source = "data"
params = { file = "data.txt", resample = true }
`)
	f.write("data.txt", "1\n2\n3\n4\n5\n")
	f.write("helper.txt", "one")
	program, err := os.Executable()
	f.check(err)
	plugin := f.useExternal(program)
	rewrite := func(name, content string) func() {
		return func() {
			f.write(name, content)
			plugin = f.useExternal(program)
		}
	}
	edit := func(from, to string) func() { return func() { f.edit(from, to) } }
	copyPlugin := func(suffix string) func() {
		return func() {
			content, err := os.ReadFile(program)
			f.check(err)
			program = f.path("copy" + suffix + ".exe")
			f.check(os.WriteFile(program, append(content, suffix...), 0o777))
			plugin = f.useExternal(program)
		}
	}
	for _, step := range []struct {
		name   string
		change func()
		calls  int
	}{
		{"first run", func() {}, 60},
		{"nothing changed", func() {}, 0},
		{"more replicates", edit("replicates = 30", "replicates = 40"), 20},
		{"fewer replicates", edit("replicates = 40", "replicates = 10"), 0},
		{"another estimator", edit("[[estimator]]", "[[estimator]]\nmethod = \"exponential\"\n[[estimator]]"), 0},
		{"another cell", edit("n = 100", "n = [50, 100]"), 10},
		{"a scenario's name", edit(`source = "zeta"`, "name = \"z\"\nsource = \"zeta\""), 0},
		{"a default spelt out", edit(`trace = "calls"`, `trace = "calls", every = 5.0`), 0},
		{"a source's parameter", edit("beta = 1", "beta = 1.1"), 20},
		{"an estimator's parameter", edit("every = 5.0", "every = 6"), 30},
		{"the seed", edit("[study]", "[study]\nseed = 2"), 30},
		{"the level", edit("[study]", "[study]\nlevel = 0.9"), 30},
		{"more diagnostics", edit("[study]", "[study]\ndiagnostics = 3"), 6},
		{"the data", rewrite("data.txt", "1\n2\n3\n4\n6\n"), 10},
		{"a file that it depends on", rewrite("helper.txt", "two"), 30},
		{"the plugin moved", copyPlugin(""), 0},
		{"the plugin's binary", copyPlugin("changed"), 30},
	} {
		step.change()
		before, foreseen := f.calls(), f.dryRun(plugin)
		// A dry run starts no plugin, so it knows neither their defaults nor which cells read a file.
		cautious := step.name == "a default spelt out" || step.name == "the data"
		if said := f.run("out", 1); said.reused < foreseen || said.reused > foreseen && !cautious {
			t.Errorf("%s: a dry run would reuse %d rows, and the run reused %d", step.name, foreseen, said.reused)
		}
		if calls := f.calls() - before; calls != step.calls {
			t.Errorf("%s: %d calls, want %d", step.name, calls, step.calls)
		}
	}
	f.run("fresh", 1)
	f.expectSame("out", "fresh")

	f.write("helper.txt", "three")
	if _, err := complete(t.Context(), f.host, f.path("study.toml"), f.path("edited"), record.Shard{}, 1); !errors.Is(err, host.ErrChanged) {
		t.Errorf("a file was edited while in use, and the run ended with %v", err)
	}
}

func TestFailedRowsAloneAreTriedAgain(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
estimator = [{ method = "faulty", params = { fault = "error", every = 2, trace = CALLS } }]
scenario = [{ source = "faulty", n = 10, replicates = 100 }]`)
	f.run("out", 2)
	first, failed := f.estimates("out"), 0
	for _, e := range first[0][0] {
		if e.Status == framework.StatusFailed {
			failed++
		}
	}
	f.run("out", 2)
	if again := f.calls() - 100; again != failed || failed < 30 || !reflect.DeepEqual(f.estimates("out"), first) {
		t.Errorf("%d rows failed, and %d were tried again; or the rows changed", failed, again)
	}
}

func TestFaultySourceFailsEveryEstimatorOfThatReplicateAlone(t *testing.T) {
	t.Parallel()
	for fault, cause := range map[string]string{"exit": "exited with status 7", "nan": "not a finite number", "panic": "panic: no good"} {
		f := newFixture(t, `
estimator = [{ method = "faulty", params = { every = [1, 2] } }]
scenario = [{ source = "faulty", n = 10, replicates = 12, params = { fault = "`+fault+`", every = 4 } }]`)
		f.run("out", 1)
		rows, failures := f.estimates("out")[0], 0
		for i, e := range rows[0] {
			if failed := strings.HasPrefix(e.Note, "source faulty: ") && strings.Contains(e.Note, cause); failed && rows[1][i].Note == e.Note {
				failures++
			} else if int(e.Beta)%4 == 0 || rows[1][i].Beta != e.Beta {
				t.Errorf("%s: got %+v and %+v", fault, e, rows[1][i])
			}
		}
		// One draw in four fails: 3 ± 1.5 of 12.
		if failures < 1 || failures > 8 {
			t.Errorf("%s: %d of 12 replicates failed", fault, failures)
		}
	}
}

func TestNegativeEstimatesAreRemarkedOnOnce(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
estimator = [{ method = "faulty", params = { fault = "negative" } }]
scenario = [{ source = "faulty", n = [10, 20], replicates = 50 }]`)
	if notes := f.run("out", 1).notes; len(notes) != 1 || !strings.Contains(notes[0], "β is negative") {
		t.Errorf("got %q", notes)
	}
}

// storedRows returns how many rows a folder holds of its own study.
func (f *fixture) storedRows(out string) int64 {
	f.t.Helper()
	results, err := store.Open(f.path(out))
	if errors.Is(err, store.ErrAbsent) {
		return 0
	}
	f.check(err)
	defer func() { f.check(results.Close()) }()
	finished, err := FindFinished(results.Study(), results)
	f.check(err)
	return finished.Rows()
}

func TestKillsChangeNoRow(t *testing.T) {
	t.Parallel()
	f := newFixture(t, `
study = { replicates = 400, precision = 0.04 }
estimator = [{ method = "faulty", params = { pause = 10_000, trace = CALLS } }, { method = "hill", params = { k = 5, jitter = true } }]
scenario = [{ source = "zeta", params = { beta = [0.5, 1.5] }, n = 100 }]`)
	self, err := os.Executable()
	f.check(err)
	random := rand.New(rand.NewPCG(1, 2))
	// A busy machine may not have committed by the eighth kill, so later ones wait ever longer.
	for kill := 0; kill < 8 || kill < 15 && f.storedRows("killed") == 0; kill++ {
		calls, run := f.calls(), exec.Command(self, "run", f.path("study.toml"), f.path("killed"))
		f.check(run.Start())
		wait := time.Duration(random.IntN(100)) * time.Millisecond // strikes while it starts
		if kill%2 == 1 || kill >= 8 {
			for deadline := time.Now().Add(time.Minute); f.calls() == calls && time.Now().Before(deadline); {
				time.Sleep(5 * time.Millisecond)
			}
			wait += commitInterval<<max(0, kill-7) - 50*time.Millisecond // or around its first commit
		}
		time.Sleep(wait)
		f.check(run.Process.Kill())
		_ = run.Wait()
	}
	f.run("calm", 5)
	if said := f.run("killed", 5); said.reused == 0 {
		t.Error("the killed runs kept nothing")
	}
	f.expectSame("calm", "killed")
}
