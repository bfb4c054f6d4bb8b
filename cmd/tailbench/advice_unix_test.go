//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestAFailedRunPrintsTheCommandThatRepeatsItsFirstFailure(t *testing.T) {
	t.Parallel()
	// The source adds up to 19 values at random, so the seed decides which replicates fail.
	w := newWorkbench(t, faultyPlugin+`
[study]
replicates = 1
[[scenario]]
name = "it's $HOME; *"
source = "faulty"
n = [10, 100]
estimator = [{ method = "faulty", params = { fault = "error", every = [1000, 105] } }]
`)
	said := w.start("run", "study.toml", "--out", "out", "--workers", "1", "--seed", "8", "--replicates", "60").expect(3).stderr.String()
	_, command, _ := strings.Cut(said, "to repeat the first failure:\n")
	command, _, _ = strings.Cut(strings.TrimSpace(command), "\n")
	rows := w.estimates("out")["faulty"]
	first := slices.IndexFunc(rows, func(row map[string]string) bool { return row["status"] == "failed" })
	if !strings.HasPrefix(command, "tailbench replay ") || first < 0 || rows[first]["replicate"] == "1" {
		t.Fatalf("want a replay command, and a first failure after the first replicate:\n%s", said)
	}
	printed := w.startProgram("sh", "-c", command).expect(3, "about to error").stdout.String()
	lines := strings.Split(printed, "\n")
	for _, column := range []string{"scenario", "n", "replicate", "estimator_params", "status", "note"} {
		want := column + " " + rows[first][column]
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.Join(strings.Fields(line), " ") == want }) {
			t.Errorf("%s does not print %q:\n%s", command, want, printed)
		}
	}
}

func TestReportOnAReadOnlyFolderPrintsTheSummary(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp("/tmp", "shelf") //nolint:usetesting // another user cannot enter t.TempDir
	if err != nil {
		t.Fatal(err)
	}
	w := &workbench{t: t, dir: dir}
	t.Cleanup(func() { _ = errors.Join(os.Chmod(w.path("out"), 0o755), os.RemoveAll(dir)) })
	w.write("study.toml", mixedStudy)
	summary := w.start("run", "study.toml", "--out", "out", "--workers", "1").expect(0).stdout.String()
	w.write("out/report.html", "as it was")
	err = filepath.WalkDir(w.path("out"), func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o444)
	})
	if err := errors.Join(err, os.Chmod(w.path("out"), 0o555), os.Chmod(dir, 0o755)); err != nil {
		t.Fatal(err)
	}

	report := exec.Command("tailbench", "report", "out")
	if os.Geteuid() == 0 { // root may write anywhere, and the folder of its tailbench is closed to others
		const nobody = 65534
		w.startProgram("cp", report.Path, "tailbench").expect(0)
		report.Path, report.SysProcAttr = w.path("tailbench"), &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		if err := os.Chmod(report.Path, 0o755); err != nil {
			t.Fatal(err)
		}
		probe := exec.Command(report.Path, "--version")
		if probe.SysProcAttr = report.SysProcAttr; probe.Run() != nil {
			t.Skip("root cannot run a program in /tmp as another user here")
		}
	}
	got := w.startCommand(report).expect(0, "out is read-only").stdout.String()
	if got != summary || !strings.Contains(got, "RMSE") || w.read("out/report.html") != "as it was" {
		t.Errorf("the folder was changed, or the report is\n%sand the run's summary\n%s", got, summary)
	}
}
