package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

// needLanguage skips the test unless plugins in that language can run.
func needLanguage(t *testing.T, lang string, packages ...string) {
	t.Helper()
	tool := testenv.Tool(t, map[string]string{"go": "go", "python": "python3", "r": "Rscript"}[lang])
	if lang != "r" {
		return
	}
	packages = append(packages, "jsonlite")
	if exec.Command(tool, append([]string{"-e", "invisible(find.package(commandArgs(TRUE)[1]))"}, packages...)...).Run() != nil {
		testenv.Missing(t, "the R package "+packages[0]+" is not installed")
	}
}

// expectAllOK also wants rows of the named estimator.
func expectAllOK(t *testing.T, rows map[string][]map[string]string, estimator string) {
	t.Helper()
	if len(rows[estimator]) == 0 {
		t.Errorf("%s has no rows", estimator)
	}
	for _, row := range rows[estimator] {
		if row["status"] != "ok" {
			t.Fatalf("%s: %v", estimator, row)
		}
	}
}

func cellNumber(t *testing.T, row map[string]string, column string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(row[column], 64)
	if err != nil {
		t.Fatalf("%s of %v: %v", column, row, err)
	}
	return x
}

// TestScaffoldsRunUnedited types the very commands that `plugin new` prints, with fewer replicates.
func TestScaffoldsRunUnedited(t *testing.T) {
	t.Parallel()
	for _, lang := range []string{"go", "python", "r"} {
		for role, estimator := range map[string]string{"estimator": "random", "source": "pooled"} {
			t.Run(lang+" "+role, func(t *testing.T) {
				t.Parallel()
				needLanguage(t, lang)
				w := newWorkbench(t, "")
				w.env = []string{"GOPROXY=off", "GOFLAGS=-mod=readonly -vet=off"} // go.mod and go.sum must be complete
				// The name is that of a module which the Python scaffolds import.
				advice := w.start("plugin", "new", "random", "--lang", lang, "--role", role, "--sdk", testenv.Root()).expect(0).stdout.String()
				_, steps, found := strings.Cut(advice, "  cd random\n")
				if !found || strings.Count(steps, "\n") != 3 {
					t.Fatalf("want three steps in:\n%s", advice)
				}
				w.dir = w.path("random")
				for step := range strings.Lines(steps) {
					words := strings.Fields(step)
					if words[1] == "run" {
						words = append(words, "--replicates", "2", "--workers", "1")
					}
					if output := w.startProgram(words[0], words[1:]...).expect(0).stdout.String(); words[1] == "plugin" &&
						(!strings.Contains(output, "pass  accuracy") || !strings.HasSuffix(output, " 0 warnings\n")) {
						t.Errorf("%s printed:\n%s", step, output)
					}
				}
				expectAllOK(t, w.estimates("results/random"), estimator)
			})
		}
	}
}

func TestGoScaffoldFindsACloneWithAnAwkwardPath(t *testing.T) {
	t.Parallel()
	needLanguage(t, "go")
	w := newWorkbench(t, "")
	if err := os.Symlink(testenv.Root(), w.path("the clone")); err != nil {
		t.Skip(err)
	}
	w.start("plugin", "new", "mine", "--sdk", "the clone").expect(0)
	list := w.startProgram("go", "-C", "mine", "list", "-f", "{{.Dir}}", "github.com/tailbench/tailbench/framework").expect(0)
	if got := strings.TrimSpace(list.stdout.String()); !strings.HasSuffix(got, filepath.Join("the clone", "framework")) {
		t.Errorf("the framework is taken from %s", got)
	}
}

func TestAnErrorInAScaffoldNamesItsLine(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ lang, file, before, fault, place string }{
		{"python", "plugin.py", "    k = ", "    json.loads('[')\n", `plugin.py", line %d`},
		{"r", "plugin.R", "  k <- ", "  solve(matrix(0, 2, 2))\n", "plugin.R:%d"},
	} {
		t.Run(c.lang, func(t *testing.T) {
			t.Parallel()
			needLanguage(t, c.lang)
			w := newWorkbench(t, "")
			w.start("plugin", "new", "mine", "--lang", c.lang).expect(0)
			w.dir = w.path("mine")
			head, rest, _ := strings.Cut(w.read(c.file), "\n"+c.before)
			w.write(c.file, head+"\n"+c.fault+c.before+rest)
			row := w.start("replay", "scenarios.toml", "--estimator", "mine:k=50").expect(3).stdout.String()
			if place := fmt.Sprintf(c.place, strings.Count(head, "\n")+2); !strings.Contains(row, place) {
				t.Errorf("the note lacks %s:\n%s", place, row)
			}
		})
	}
}

func runExample(t *testing.T, lang string, flags ...string) (w *workbench, dir string, rows map[string][]map[string]string) {
	w, dir = newWorkbench(t, ""), filepath.Join(testenv.Root(), "benchmarks", "plugins", lang)
	w.start(append([]string{"run", filepath.Join(dir, "scenarios.toml"), "--out", "out", "--workers", "1"}, flags...)...).expect(0)
	return w, dir, w.estimates("out")
}

// expectCoverage allows 95% intervals four Monte Carlo errors at 200 replicates.
func expectCoverage(t *testing.T, rows []map[string]string) {
	t.Helper()
	covered := 0.0
	for _, row := range rows {
		if truth := cellNumber(t, row, "truth"); cellNumber(t, row, "lower") <= truth && truth <= cellNumber(t, row, "upper") {
			covered++
		}
	}
	if share := covered / float64(len(rows)); !(share >= 0.95-4*math.Sqrt(0.95*0.05/200)) {
		t.Errorf("the intervals cover %g of the time", share)
	}
}

func TestGoExample(t *testing.T) {
	t.Parallel()
	needLanguage(t, "go")
	w, dir, rows := runExample(t, "go")
	expectAllOK(t, rows, "rank-size")
	expectCoverage(t, rows["rank-size"])
	w.startProgram("go", "-C", dir, "test", "-vet=off").expect(0)
}

func TestPythonExample(t *testing.T) {
	t.Parallel()
	needLanguage(t, "python")
	w, dir, rows := runExample(t, "python")
	expectAllOK(t, rows, "harmonic")
	expectCoverage(t, rows["harmonic"])
	w.start("plugin", "test", "--script", "python3", filepath.Join(dir, "harmonic.py")).expect(0)
	w.start("plugin", "test", "--script", "--role", "source", "--params", "beta=1.5", "--truth", "1.5", "python3", filepath.Join(dir, "frechet.py")).expect(0)
}

func TestPowerlawMatchesTheRPackage(t *testing.T) {
	t.Parallel()
	needLanguage(t, "r", "poweRlaw")
	_, _, rows := runExample(t, "r", "--replicates", "2") // poweRlaw takes a third of a second for each
	expectAllOK(t, rows, "poweRlaw")
	worst := 0.0
	for i, theirs := range rows["poweRlaw"] {
		ours := rows["powerlaw"][i]
		gap := math.Abs(cellNumber(t, ours, "estimate") - cellNumber(t, theirs, "estimate"))
		// poweRlaw stops its optimiser at R's default tolerance.
		if worst = max(worst, gap); gap > 1e-3 || ours["threshold"] != theirs["threshold"] || ours["used"] != theirs["used"] {
			t.Errorf("%s, replicate %s: ours is %s above %s, poweRlaw's %s above %s", ours["scenario"], ours["replicate"],
				ours["estimate"], ours["threshold"], theirs["estimate"], theirs["threshold"])
		}
	}
	t.Logf("the largest difference in %d samples is %.1e", len(rows["poweRlaw"]), worst)
}

// The examples that need the Python or R package run in .ci/clients.
func TestFirstPluginsOfTheManual(t *testing.T) {
	t.Parallel()
	block := func(page, lang string) string {
		manual, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", page))
		if err != nil {
			t.Fatal(err)
		}
		_, rest, _ := strings.Cut(string(manual), "```"+lang+"\n")
		code, _, _ := strings.Cut(rest, "```")
		return code
	}
	study := block("plugins.md", "toml")
	const python = `script = ["python3", "plugin.py"]`
	for _, c := range []struct{ lang, code, file, key string }{
		{"python", block("protocol.md", "python"), "plugin.py", python},
		{"r", block("protocol.md", "r"), "plugin.R", `script = ["Rscript", "plugin.R"]`},
		{"go", block("plugins.md", "go"), "main.go", `command = ["go", "run", "."]`},
	} {
		t.Run(c.lang, func(t *testing.T) {
			t.Parallel()
			needLanguage(t, c.lang)
			w := newWorkbench(t, "")
			w.start("plugin", "new", "mine", "--lang", c.lang, "--sdk", testenv.Root()).expect(0)
			w.dir = w.path("mine")
			w.write(c.file, c.code)
			w.write("study.toml", strings.Replace(study, python, c.key, 1))
			w.start("run", "study.toml", "--out", "out", "--workers", "1").expect(0)
			rows := w.estimates("out")
			expectAllOK(t, rows, "mine")
			for _, row := range rows["mine"] {
				// About 160 observations lie above 100, so 0.35 is over five standard errors.
				if beta := cellNumber(t, row, "estimate"); math.Abs(beta-0.8) > 0.35 {
					t.Errorf("β is %g, not near 0.8", beta)
				}
			}
		})
	}
}
