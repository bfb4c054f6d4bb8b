package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestUsersFileWithAnOutputsNameIsNotReplaced(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, faultyPlugin+"[[estimator]]\nmethod = 'faulty'\n[[scenario]]\nsource = 'faulty'\nn = 10\n")
	run := []string{"run", "study.toml", "--replicates", "2", "--workers", "1", "--out"}
	w.write("first/notes.txt", "mine")
	w.start(append(run, "first")...).expect(0)
	if w.read("first/notes.txt") != "mine" {
		t.Error("the user's file was changed")
	}
	outputs, _ := filepath.Glob(w.path("first/[a-z]*.*"))
	outputs = slices.DeleteFunc(outputs, func(path string) bool { return filepath.Ext(path) == ".db" || filepath.Ext(path) == ".txt" })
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

const mixedStudy = `
[study]
replicates = 60
[[estimator]]
method = "hill"
params = { k = [10, 20], jitter = true }
[[scenario]]
source = "pareto"
params = { beta = 1 }
n = 300
`

func TestMergedShardsEqualTheWhole(t *testing.T) {
	t.Parallel()
	w := newWorkbench(t, mixedStudy)
	run := func(flags ...string) *running {
		return w.start(append([]string{"run", "study.toml", "--workers", "1"}, flags...)...)
	}
	run("--out", "whole").expect(0)
	run("--shard", "1/2", "--out", "s1").expect(0)
	run("--shard", "2/2").expect(0)
	const s2 = "results/study/shard-2-of-2"
	w.start("merge", "--out", "merged", s2, "s1", "s1").expect(0)
	w.expectSameResults("whole", "merged")
	run("--out", "merged").expect(0, "120 reused, 0 to compute")

	w.start("merge", "--out", "gap", "s1", "s1").expect(2, "missing: shard 2/2")
	if _, err := os.Stat(w.path("gap")); err == nil {
		t.Error("a refused merge made its folder")
	}
	w.start("merge", "--out", "gap", "--partial", "s1").expect(0, "partial results")
	w.start("merge", "--out", "s1", "s1", s2).expect(2, "is one of the shards")
	w.start("merge", "--out", "gap", "s1", "nowhere").expect(2, "nowhere holds no results")
	run("--shard", "2/2", "--out", "s1").expect(2, "holds shard 1/2")
	run("--shard", "2/2", "--seed", "2").expect(0)
	w.start("merge", "--out", "gap", "s1", s2).expect(2, "different studies", "seeds are 1 and 2")
}

// Each fixture's CSV files are what the release that wrote its store made of it. Later releases add columns.
func TestStoreOfEveryFormatOpensWhole(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"format1", "format2"} {
		w := newWorkbench(t, "")
		if err := os.CopyFS(w.path("fixture"), os.DirFS(filepath.Join("testdata", format))); err != nil {
			t.Fatal(err)
		}
		stored := w.read("fixture/results.db")
		w.write("old/results.db", stored)
		w.start("report", "old").expect(3, "estimates failed")
		w.start("merge", "--out", "merged", "old").expect(3)
		if w.read("old/results.db") != stored {
			t.Errorf("%s: reading changed the store", format)
		}
		w.expectSameResults("old", "merged")
		tables, _ := filepath.Glob(w.path("fixture/*.csv"))
		for _, table := range tables {
			name := filepath.Base(table)
			want, got := strings.Split(w.read("fixture/"+name), "\n"), strings.Split(w.read("old/"+name), "\n")
			if !slices.EqualFunc(got, want, func(got, want string) bool { return got == want || strings.HasPrefix(got, want+",") }) {
				t.Errorf("%s: %s is now\n%s", format, name, w.read("old/"+name))
			}
		}
		curves, _ := filepath.Glob(w.path("old/figures/diagnostic-*bessel*.svg"))
		if len(tables) < 2 || len(curves) < 2 || !strings.Contains(w.read("old/report.html"), "Never regenerate it") {
			t.Errorf("%s: the tables, the diagnostics or the scenario file are missing", format)
		}
		w.start("run", "fixture/study.toml", "--out", "old", "--replicates", "7", "--workers", "1").expect(3)
		if !strings.Contains(w.read("old/estimates.csv"), ",300,7,occupation,") {
			t.Errorf("%s: a run did not go on in its folder", format)
		}
	}
}
