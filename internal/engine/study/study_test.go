package study

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/faulty"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/plugins/data"
	"github.com/tailbench/tailbench/plugins/exponential"
	"github.com/tailbench/tailbench/plugins/hill"
	"github.com/tailbench/tailbench/plugins/iid"
)

// testPlugin serves all methods from one process, which keeps the tests quick.
func testPlugin() (all framework.Plugin) {
	for _, p := range []framework.Plugin{faulty.Plugin(), iid.Plugin(), data.Plugin(), exponential.Plugin(), hill.Plugin()} {
		all.Estimators, all.Sources = append(all.Estimators, p.Estimators...), append(all.Sources, p.Sources...)
	}
	return all
}

// TestMain makes the test binary a plugin when a host starts it, and a host when a test wants one to kill.
func TestMain(m *testing.M) {
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == host.ServeCommand:
		framework.Serve(testPlugin())
	case len(args) == 1 && args[0] == "faulty":
		faulty.Main("")
	case len(args) == 3 && args[0] == "run":
		h := newHost()
		defer h.Close()
		if _, err := complete(context.Background(), h, args[1], args[2], record.Shard{}, 1); err != nil {
			panic(err)
		}
	default:
		// The race detector otherwise waits a second in every process that ends.
		_ = os.Setenv("GORACE", os.Getenv("GORACE")+" atexit_sleep_ms=0")
		m.Run()
	}
}

func newHost() *host.Host {
	builtin := host.Builtin{Name: "all"}
	for _, e := range testPlugin().Estimators {
		builtin.Offers = append(builtin.Offers, host.Offer{Role: host.Estimator, Name: e.Describe().Name})
	}
	for _, s := range testPlugin().Sources {
		builtin.Offers = append(builtin.Offers, host.Offer{Role: host.Source, Name: s.Describe().Name})
	}
	builtin.Yields = builtin.Offers
	self, _ := os.Executable()
	return host.New(self, []host.Builtin{builtin})
}

// report is what a run said and reused.
type report struct {
	notes  []string
	reused int64
}

func complete(ctx context.Context, h *host.Host, path, dir string, shard record.Shard, workers int) (said report, err error) {
	file, err := scenario.Load(path)
	if err != nil {
		return said, err
	}
	h.Timeout = file.Timeout
	plan, err := NewPlan(ctx, h, file, Options{Shard: shard})
	if err != nil {
		return said, err
	}
	results, err := store.Create(dir)
	if err != nil {
		return said, err
	}
	defer func() { err = cmp.Or(err, results.Close()) }()
	if err := results.SetStudy(plan.Study); err != nil {
		return said, err
	}
	finished, err := FindFinished(plan.Study, results)
	if err != nil {
		return said, err
	}
	var noting sync.Mutex
	said.reused = finished.Rows()
	run := Run{Host: h, Plan: plan, Store: results, Finished: finished, Workers: workers, Progress: func(Progress) {}, Note: func(text string) {
		noting.Lock()
		defer noting.Unlock()
		said.notes = append(said.notes, text)
	}}
	err = run.Complete(ctx)
	return said, err
}

// fixture is a folder with a study.toml, and a host whose processes serve all its runs.
type fixture struct {
	t    *testing.T
	dir  string
	host *host.Host
}

// newFixture replaces CALLS in the scenario with the file that calls counts.
func newFixture(t *testing.T, text string) *fixture {
	t.Helper()
	f := &fixture{t: t, dir: t.TempDir(), host: newHost()}
	t.Cleanup(func() { f.host.Close() })
	f.write("study.toml", strings.ReplaceAll(text, "CALLS", "'"+f.path("calls")+"'"))
	return f
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }

func (f *fixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) write(name, content string) {
	f.t.Helper()
	f.check(os.WriteFile(f.path(name), []byte(content), 0o777))
}

func (f *fixture) read(name string) string {
	content, _ := os.ReadFile(f.path(name)) // there may be none yet
	return string(content)
}

func (f *fixture) edit(from, to string) {
	f.t.Helper()
	if !strings.Contains(f.read("study.toml"), from) {
		f.t.Fatalf("the study lacks %q", from)
	}
	f.write("study.toml", strings.Replace(f.read("study.toml"), from, to, 1))
}

func (f *fixture) calls() int { return strings.Count(f.read("calls"), "\n") }

func (f *fixture) run(out string, workers int) report {
	f.t.Helper()
	said, err := complete(f.t.Context(), f.host, f.path("study.toml"), f.path(out), record.Shard{}, workers)
	f.check(err)
	return said
}

// runShards computes each shard, merges them in out, and returns their folders.
func (f *fixture) runShards(out string, count int64) (dirs []string) {
	f.t.Helper()
	for index := count; index >= 1; index-- {
		dirs = append(dirs, f.path(fmt.Sprint(out, "-", index)))
		_, err := complete(f.t.Context(), f.host, f.path("study.toml"), dirs[len(dirs)-1], record.Shard{Index: index, Count: count}, 2)
		f.check(err)
	}
	shards, err := Survey(dirs)
	if f.check(err); shards.Gaps != "" {
		f.t.Fatal(shards.Gaps)
	}
	merged, err := store.Create(f.path(out))
	f.check(err)
	f.check(cmp.Or(merged.SetStudy(shards.Study), Gather(merged, dirs)))
	short, err := Incomplete(merged, count)
	if f.check(cmp.Or(err, merged.Close())); short != nil {
		f.t.Fatalf("the shards %v count as incomplete", short)
	}
	return dirs
}

// stored returns a folder's study, and its estimates by cell, entry and replicate. None may be missing.
func (f *fixture) stored(out string) (record.Study, [][][]framework.Estimate) {
	f.t.Helper()
	results, err := store.Peek(f.path(out))
	f.check(err)
	defer func() { f.check(results.Close()) }()
	study, rows := results.Study(), int64(0)
	all := make([][][]framework.Estimate, len(study.Cells))
	for i, cell := range study.Cells {
		all[i] = make([][]framework.Estimate, len(cell.Entries))
		f.check(results.EachReplicate(cell, func(_ int64, row []*record.Row) error {
			for j, r := range row {
				if r != nil {
					e := r.Estimate
					e.Extras = append([]framework.Extra(nil), e.Extras...)
					all[i][j], rows = append(all[i][j], e), rows+1
				}
			}
			return nil
		}))
	}
	if rows != study.Rows() {
		f.t.Fatalf("%s has %d of %d rows", out, rows, study.Rows())
	}
	return study, all
}

func (f *fixture) estimates(out string) [][][]framework.Estimate {
	f.t.Helper()
	_, all := f.stored(out)
	return all
}

func (f *fixture) expectSame(a string, others ...string) {
	f.t.Helper()
	study, estimates := f.stored(a)
	for _, b := range others {
		if otherStudy, other := f.stored(b); !reflect.DeepEqual(study.Cells, otherStudy.Cells) || !reflect.DeepEqual(estimates, other) {
			f.t.Errorf("%s and %s differ", a, b)
		}
	}
}
