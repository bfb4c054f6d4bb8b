package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const countedStudy = faultyPlugin + `depends = ["helper.txt"]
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
`

func TestRerunComputesExactlyWhatIsNewOrChanged(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, countedStudy)
	w.write("data.txt", "1\n2\n3\n4\n5\n")
	w.write("helper.txt", "one")
	w.write("out/notes.txt", "mine")
	edit := func(from, to string) func() {
		return func() { w.write("study.toml", strings.Replace(w.read("study.toml"), from, to, 1)) }
	}
	copyPlugin := func(suffix string) func() {
		return func() {
			path, err := exec.LookPath("faulty-plugin")
			program, _ := os.ReadFile(path)
			if err != nil || os.WriteFile(w.path("faulty-plugin"+exeSuffix()), append(program, suffix...), 0o755) != nil {
				t.Fatal("cannot copy the plugin")
			}
			edit(`["faulty-plugin"]`, `["./faulty-plugin"]`)()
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
		{"the data", func() { w.write("data.txt", "1\n2\n3\n4\n6\n") }, 10},
		{"a file that it depends on", func() { w.write("helper.txt", "two") }, 30},
		{"the plugin moved", copyPlugin(""), 0},
		{"the plugin's binary", copyPlugin("changed"), 30},
	} {
		step.change()
		before := len(w.lines("calls"))
		dry := w.start("run", "study.toml", "--out", "out", "--dry-run").expect(0).stdout.String()
		said := w.start("run", "study.toml", "--out", "out").expect(0).stderr.String()
		if strings.Contains(dry, " 0 to compute") != strings.Contains(said, " 0 to compute") && step.name != "a default spelt out" {
			t.Errorf("%s: the dry run said\n%s\nand the run\n%s", step.name, dry, said)
		}
		if calls := len(w.lines("calls")) - before; calls != step.calls {
			t.Errorf("%s: %d calls, want %d", step.name, calls, step.calls)
		}
	}
	w.start("run", "study.toml", "--out", "fresh").expect(0)
	w.expectSameResults("out", "fresh")
	if w.read("out/notes.txt") != "mine" {
		t.Error("the user's file was changed")
	}
}

func TestUsersFileWithAnOutputsNameIsNotReplaced(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, mixedStudy)
	run := []string{"run", "study.toml", "--replicates", "2", "--out"}
	w.start(append(run, "first")...).expect(0)
	outputs, _ := filepath.Glob(w.path("first/[a-z]*.*"))
	outputs = slices.DeleteFunc(outputs, func(path string) bool { return filepath.Ext(path) == ".db" })
	if len(outputs) < 4 {
		t.Fatalf("the run wrote only %v", outputs)
	}
	for _, path := range outputs {
		name := filepath.Base(path)
		w.write(name+"-folder/"+name, "mine")
		w.start(append(run, name+"-folder")...).expect(2, "its "+name+" would be replaced")
		if w.read(name+"-folder/"+name) != "mine" {
			t.Errorf("%s was replaced", name)
		}
	}
	w.start("merge", "first", "--out", "summary.csv-folder").expect(2, "would be replaced")
	// Moving the store away is the way to start afresh.
	if err := os.Remove(w.path("first/results.db")); err != nil {
		t.Fatal(err)
	}
	w.start(append(run, "first")...).expect(0)
}

func exeSuffix() string {
	if os.PathSeparator == '\\' {
		return ".exe"
	}
	return ""
}

func TestFailedRowsAloneAreTriedAgain(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, faultyPlugin+`
[[estimator]]
method = "faulty"
params = { fault = "error", every = 2, trace = "calls" }
[[scenario]]
source = "faulty"
n = 10
replicates = 100
`)
	w.start("run", "study.toml", "--out", "out").expect(3)
	first := w.read("out/estimates.csv")
	w.start("run", "study.toml", "--out", "out").expect(3, "reused")
	if again, failed := len(w.lines("calls"))-100, strings.Count(first, ",failed,"); again != failed || failed < 30 {
		t.Errorf("%d rows failed, and %d were tried again", failed, again)
	}
	if w.read("out/estimates.csv") != first {
		t.Error("the rows changed")
	}
}

func TestFileEditedDuringARunStopsIt(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, strings.Replace(countedStudy, "trace", "pause = 200_000, trace", 1))
	w.write("data.txt", "1\n2\n")
	w.write("helper.txt", "one")
	run := w.start("run", "study.toml", "--out", "out", "--workers", "1")
	w.eventually("it computes", func() bool { return len(w.lines("calls")) > 0 })
	w.write("helper.txt", "another")
	run.expect(1, "helper.txt changed during the run")
}

const mixedStudy = `
[study]
replicates = 150
[[estimator]]
method = "exponential"
params = { k = [1, 2] }
[[estimator]]
method = "hill"
params = { k = 10, jitter = true }
[[scenario]]
source = "pareto"
params = { beta = [0.1, 1] }
n = 300
[[scenario]]
source = "bessel"
params = { beta = 0.6 }
n = 2e4
replicates = 700
`

func TestRowsDependOnNothingButTheirAddress(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, mixedStudy)
	w.start("run", "study.toml", "--out", "one", "--workers", "1").expect(0)
	w.start("run", "study.toml", "--out", "four", "--workers", "4").expect(0)
	w.expectSameResults("one", "four")

	w.write("more.toml", "[[scenario]]\nsource = \"zeta\"\nparams = { beta = 2 }\nn = 10\n[[estimator]]\nmethod = \"occupation\"\n"+mixedStudy)
	w.start("run", "more.toml", "--out", "more").expect(0, `estimator "occupation" is left out`)
	for _, name := range []string{"estimates.csv", "summary.csv"} {
		kept := slices.DeleteFunc(strings.Split(w.read("more/"+name), "\n"), func(line string) bool {
			return strings.HasPrefix(line, "zeta,") || strings.Contains(line, ",occupation,")
		})
		if strings.Join(kept, "\n") != w.read("one/"+name) {
			t.Errorf("an added estimator and scenario changed other rows of %s", name)
		}
	}
}

func TestMergedShardsEqualTheWhole(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, mixedStudy)
	w.start("run", "study.toml", "--out", "whole").expect(0)
	for _, index := range []string{"1", "2", "3"} {
		w.start("run", "study.toml", "--shard", index+"/3", "--out", "s"+index).expect(0)
		if rows := len(w.estimates("s" + index)["hill"]); rows != 333 && rows != 334 {
			t.Errorf("shard %s has %d of 1000 replicates", index, rows)
		}
	}
	w.start("merge", "--out", "merged", "s3", "s1", "s2", "s1").expect(0)
	w.expectSameResults("whole", "merged")
	w.start("run", "study.toml", "--out", "merged").expect(0, "3,000 reused, 0 to compute")

	w.start("merge", "--out", "gap", "s1", "s1").expect(2, "missing: shards 2/3, 3/3")
	if _, err := os.Stat(w.path("gap")); err == nil {
		t.Error("a refused merge made its folder")
	}
	w.start("merge", "--out", "gap", "--partial", "s1").expect(0, "partial results")
	w.start("merge", "--out", "s1", "s1", "s2", "s3").expect(2, "is one of the shards")
	w.start("merge", "--out", "gap", "s1", "nowhere").expect(2, "nowhere holds no results")
	w.start("run", "study.toml", "--shard", "2/3", "--out", "s1").expect(2, "holds shard 1/3")
	w.start("run", "study.toml", "--shard", "3/3", "--seed", "2").expect(0)
	w.start("merge", "--out", "gap", "s1", "s2", "results/study/shard-3-of-3").expect(2, "different studies", "seeds are 1 and 2")
	w.start("run", "study.toml", "--shard", "3/3", "--replicates", "9", "--out", "s3").expect(0)
	w.start("merge", "--out", "gap", "s1", "s2", "s3").expect(2, "different studies")
}
