package paper

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// figures says how few replicates draw each figure, and gives patterns that the files must match.
var figures = map[string]struct {
	replicates int64
	shown      [][2]string
}{
	"figure1-curves.toml": {1, [][2]string{
		{"report.html", `<title>[^<]*\(exponential k=stable\); zeta`},
		{"report.html", "<title>Hill plot"},
	}},
	"figure2-slow-variation.toml": {20, [][2]string{
		{"figures/estimate-by-k-exponential-constant-l-n-10000.svg", ">true β<"},
		{"figures/estimate-by-k-exponential-logarithmic-l-n-10000.pdf", "^%PDF"},
	}},
	"figure3-occupation.toml": {20, [][2]string{
		{"figures/diagnostic-occupation-visits-simple-walk-n-100000.svg", ">95% of 20 replicates<"},
	}},
	"figure4-distributions.toml": {40, [][2]string{
		{"figures/distribution-short-path-n-10000.svg", ">density<"},
		{"figures/distribution-long-path-n-1000000.svg", ">density<"},
	}},
	"figure5-split-chain.toml": {1, [][2]string{
		{"figures/diagnostic-epsilon-gaussian-walk-n-1000000.pdf", "^%PDF"},
		{"figures/estimate-by-k-exponential-gaussian-walk-n-1000000.pdf", "^%PDF"},
		{"figures/diagnostic-trajectory-gaussian-walk-n-1000000.svg", ">regenerations<"},
	}},
}

func TestEveryFileRunsAndDrawsItsFigure(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("*.toml")
	if err != nil {
		t.Fatal(err)
	}
	drawn := 0
	for _, file := range files {
		if file == "table1.toml" || file == "theorems.toml" {
			continue // they run in full in their own tests
		}
		figure, isFigure := figures[file]
		if isFigure {
			drawn++
		} else {
			figure.replicates = 2
		}
		dir, rows := run(t, file, figure.replicates)
		if len(estimates(rows)) == 0 {
			t.Errorf("%s gives no estimate", file)
		}
		for _, want := range figure.shown {
			if content, err := os.ReadFile(filepath.Join(dir, want[0])); err != nil || !regexp.MustCompile(want[1]).Match(content) {
				t.Errorf("%s: %s does not match %s: %v", file, want[0], want[1], err)
			}
		}
	}
	if drawn != len(figures) {
		t.Errorf("only %d of the %d figures have a scenario file", drawn, len(figures))
	}
}
