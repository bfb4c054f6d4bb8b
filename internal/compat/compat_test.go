package compat

import (
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

func execute(t *testing.T, dir string, command ...string) {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
}

func readCSV(t *testing.T, dir, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// expectRows checks that a file keeps the release's rows and columns, but for the cells that mayDiffer excuses.
func expectRows(t *testing.T, name string, was, is [][]string, mayDiffer func(row []string, column int, now string) bool) {
	t.Helper()
	if len(is) != len(was) {
		t.Fatalf("%s has %d rows, and had %d", name, len(is), len(was))
	}
	for i, row := range was {
		for j, cell := range row {
			if is[i][j] != cell && (i == 0 || !mayDiffer(row, j, is[i][j])) {
				t.Fatalf("%s, row %d, column %s:\nwas %q\nis  %q", name, i+1, was[0][j], row, is[i])
			}
		}
	}
}

func TestTheReleasesStudiesPluginsAndResults(t *testing.T) {
	release := os.Getenv("TAILBENCH_RELEASE")
	if release == "" {
		t.Skip("it needs the release's source in TAILBENCH_RELEASE, as .ci/released gives it")
	}
	programs := t.TempDir()
	released, current := filepath.Join(programs, "released"), filepath.Join(programs, "current")
	execute(t, release, "go", "build", "-o", released, "./cmd/tailbench")
	execute(t, testenv.Root(), "go", "build", "-o", current, "./cmd/tailbench")

	for _, file := range []string{
		"scenarios.toml", "plugins/go/scenarios.toml", "plugins/python/scenarios.toml", "plugins/r/scenarios.toml",
		"paper/table1.toml", "paper/figure1-curves.toml", "accuracy/iid.toml", "accuracy/hard.toml",
	} {
		t.Run(file, func(t *testing.T) {
			before, after := t.TempDir(), t.TempDir()
			execute(t, release, released, "run", "benchmarks/"+file, "--replicates", "12", "--out", before)
			execute(t, release, current, "run", "benchmarks/"+file, "--replicates", "12", "--out", after)
			was := readCSV(t, before, "estimates.csv")
			column := func(name string) int { return slices.Index(was[0], name) }
			expectRows(t, "estimates.csv", was, readCSV(t, after, "estimates.csv"), func(row []string, j int, now string) bool {
				lower, _ := strconv.ParseFloat(row[column("lower")], 64) // 0 where there is none
				return row[column("method")] == "pooled" && j >= column("status") || j == column("lower") && lower < 0 && now == "0"
			})

			files := map[string][][]string{}
			for _, name := range []string{"estimates.csv", "extras.csv", "summary.csv", "head-to-head.csv", "ranking.csv", "timings.csv"} {
				files[name] = readCSV(t, before, name)
			}
			execute(t, release, current, "report", before)
			for name, was := range files {
				expectRows(t, "the rebuilt "+name, was, readCSV(t, before, name), func([]string, int, string) bool { return false })
			}
			execute(t, release, current, "report", before, "--scale", "xi")
		})
	}
}
