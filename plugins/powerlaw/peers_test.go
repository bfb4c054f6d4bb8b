package powerlaw

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

var mobyFromR = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("Rscript", "-e", `data(moby, package = "poweRlaw"); cat(moby, sep = "\n")`).Output() //nolint:noctx // shared by tests
})

// published returns a data set of Clauset, Shalizi and Newman. R's poweRlaw
// ships the words of Moby Dick, so their figures can be checked from a clone.
func published(t *testing.T, name string) framework.Sample {
	t.Helper()
	if text, err := mobyFromR(); err == nil && name == "moby-words.txt" {
		data, err := datafile.Read(bytes.NewReader(text), name, datafile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return data.Sample
	}
	return trial.File(t, name)
}

// plfitFits are what `plfit -b` 0.9.4 prints for trial.Draw(law, 5000, 1).
var plfitFits = []struct {
	law                   string
	alpha, xmin, distance float64
}{
	{"zeta:beta=0.8", 1.81311, 1, 0.00531376},
	{"yule:beta=2", 2.7088, 3, 0.0186606},
	{"burr:beta=1.5,scale=10", 2.24589, 23, 0.0282846},
	{"logpareto:beta=0.5", 1.40654, 1120, 0.0168125},
	{"pareto:beta=1.5,digits=6", 2.53404, 1.00647, 0.00703434},
}

func TestPinnedFitsOfPlfit(t *testing.T) {
	for _, want := range plfitFits {
		e := trial.Run(t, PowerLaw{}, "", trial.Draw(t, want.law, 5000, 1))
		trial.Near(t, "xmin of "+want.law, e.Threshold, want.xmin, 1e-5*want.xmin)
		trial.Near(t, "α of "+want.law, e.Beta+1, want.alpha, 2e-5)
		trial.Near(t, "the distance of "+want.law, trial.Extra(t, e, "distance"), want.distance, 2e-6)
	}
}

// peerLines runs a program on one file for each sample, and returns the fields of its line for each.
func peerLines(t *testing.T, samples []framework.Sample, program string, args ...string) [][]string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = t.TempDir()
	for i, sample := range samples {
		var text []byte
		for _, x := range trial.Expand(sample) {
			text = append(strconv.AppendFloat(text, x, 'f', -1, 64), '\n')
		}
		name := fmt.Sprint("sample", i)
		if err := os.WriteFile(filepath.Join(command.Dir, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
		command.Args = append(command.Args, name)
	}
	output, err := command.Output()
	var lines [][]string
	for line := range strings.Lines(string(output)) {
		lines = append(lines, strings.Fields(line))
	}
	if err != nil || len(lines) != len(samples) {
		t.Fatalf("%s printed %q: %v", program, output, err)
	}
	return lines
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// Where the two differ, ours must be nearer the data than the best fit at plfit's xmin.
func TestAgreesWithPlfit(t *testing.T) {
	plfit := testenv.Tool(t, "plfit")
	var samples []framework.Sample
	for seed := range 4 {
		for _, law := range []string{
			"zeta:beta=0.8", "zeta:beta=1.5", "pareto:beta=0.5", "yule:beta=2", "burr:beta=1.5,scale=10", "logpareto:beta=0.5", "contaminated:beta=1.2",
		} {
			samples = append(samples, trial.Draw(t, law, 100<<(2*seed), seed))
		}
		samples = append(samples, trial.Continuous(1.5, 0.9, 500, seed))
	}
	same := 0
	for i, fields := range peerLines(t, samples, plfit, "-b") { // name, kind, α, xmin, …; six digits each
		beta, xmin := number(t, fields[2])-1, number(t, fields[3])
		e := trial.Run(t, PowerLaw{}, "", samples[i])
		if math.Abs(e.Threshold/xmin-1) < 1e-5 {
			trial.Near(t, fmt.Sprint("β of sample ", i), e.Beta, beta, 0.001)
			same++
			continue
		}
		table := loaded(samples[i], samples[i].Whole())
		row, _ := slices.BinarySearch(table.Values, xmin*(1-1e-5))
		if theirs := plainDistance(table, table.fitFrom(row, table.Values[row])); trial.Extra(t, e, "distance") >= theirs {
			t.Errorf("sample %d: plfit has the distance %g at xmin = %g, and we have %+v", i, theirs, xmin, e)
		}
	}
	if same < len(samples)*9/10 {
		t.Errorf("only %d of %d samples have plfit's xmin", same, len(samples))
	}
}

func TestAgreesWithPoweRlaw(t *testing.T) {
	rscript := testenv.Tool(t, "Rscript")
	if _, err := mobyFromR(); err != nil {
		testenv.Missing(t, "R's poweRlaw is not installed")
	}
	const script = `for (f in commandArgs(TRUE)) { e <- poweRlaw::estimate_xmin(poweRlaw::displ$new(scan(f, quiet = TRUE))); cat(e$xmin, e$pars, fill = TRUE) }`
	var samples []framework.Sample
	for seed := range 2 {
		samples = append(samples, trial.Draw(t, "zeta:beta=1.5", 1000, seed), trial.Draw(t, "yule:beta=2", 1000, seed))
	}
	for i, fields := range peerLines(t, samples, rscript, "-e", script) {
		e := trial.Run(t, PowerLaw{}, "", samples[i])
		trial.Near(t, fmt.Sprint("xmin of sample ", i), e.Threshold, number(t, fields[0]), 0)
		trial.Near(t, fmt.Sprint("β of sample ", i), e.Beta, number(t, fields[1])-1, 0.001)
	}
}
