package main

import (
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// workbench is a folder in which a test runs tailbench as a user would.
type workbench struct {
	t   *testing.T
	dir string
	env []string
}

func newWorkbench(t *testing.T, scenario string) *workbench {
	t.Helper()
	w := &workbench{t: t, dir: filepath.Join(t.TempDir(), "my work's 100% folder")}
	w.write("study.toml", scenario)
	return w
}

func (w *workbench) path(name string) string { return filepath.Join(w.dir, filepath.FromSlash(name)) }

func (w *workbench) write(name, content string) {
	w.t.Helper()
	if err := os.MkdirAll(filepath.Dir(w.path(name)), 0o777); err != nil {
		w.t.Fatal(err)
	}
	if err := os.WriteFile(w.path(name), []byte(content), 0o666); err != nil {
		w.t.Fatal(err)
	}
}

func (w *workbench) read(name string) string {
	w.t.Helper()
	content, err := os.ReadFile(w.path(name))
	if err != nil {
		w.t.Fatal(err)
	}
	return string(content)
}

func (w *workbench) lines(name string) []string {
	content, _ := os.ReadFile(w.path(name)) // none yet
	return strings.Fields(string(content))
}

// running is a tailbench process.
type running struct {
	*exec.Cmd
	w              *workbench
	stdout, stderr bytes.Buffer
}

func (w *workbench) start(args ...string) *running { return w.startProgram("tailbench", args...) }

func (w *workbench) startProgram(name string, args ...string) *running {
	w.t.Helper()
	return w.startCommand(exec.Command(name, args...))
}

func (w *workbench) startCommand(cmd *exec.Cmd) *running {
	w.t.Helper()
	r := &running{Cmd: cmd, w: w}
	r.Dir, r.Env, r.Stdout, r.Stderr = w.dir, append(os.Environ(), w.env...), &r.stdout, &r.stderr
	if err := r.Start(); err != nil {
		w.t.Fatal(err)
	}
	w.t.Cleanup(func() { _ = r.Process.Kill() })
	return r
}

// expect waits for the process, and checks its exit status and phrases of its standard error.
func (r *running) expect(status int, phrases ...string) *running {
	r.w.t.Helper()
	_ = r.Wait()
	if got := r.ProcessState.ExitCode(); got != status {
		r.w.t.Fatalf("%v ended with status %d, want %d:\n%s", r.Args, got, status, &r.stderr)
	}
	for _, phrase := range phrases {
		if !strings.Contains(r.stderr.String(), phrase) {
			r.w.t.Fatalf("%v does not say %q:\n%s", r.Args, phrase, &r.stderr)
		}
	}
	return r
}

// estimates returns the rows of estimates.csv in dir, by estimator and then in order.
func (w *workbench) estimates(dir string) map[string][]map[string]string {
	w.t.Helper()
	records, err := csv.NewReader(strings.NewReader(w.read(dir + "/estimates.csv"))).ReadAll()
	if err != nil {
		w.t.Fatal(err)
	}
	rows := map[string][]map[string]string{}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows[row["estimator"]] = append(rows[row["estimator"]], row)
	}
	return rows
}

func (w *workbench) expectSameResults(a, b string) {
	w.t.Helper()
	for _, name := range []string{"estimates.csv", "summary.csv", "extras.csv"} {
		if w.read(a+"/"+name) != w.read(b+"/"+name) {
			w.t.Errorf("%s differs between %s and %s", name, a, b)
		}
	}
}

// eventually waits for a condition, and is patient because test machines are busy.
func (w *workbench) eventually(what string, holds func() bool) {
	w.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.t.Fatal("waited in vain until " + what)
		}
	}
}

const faultyPlugin = `
[[plugin]]
name = "bad"
command = ["faulty-plugin"]
`
