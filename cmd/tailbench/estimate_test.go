package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
)

// TestEstimateManual runs the commands of the manual's console blocks, and wants
// the output that they show. With TAILBENCH_UPDATE set it rewrites them.
func TestEstimateManual(t *testing.T) {
	t.Parallel()
	shell, _ := testenv.Tool(t, "sh"), testenv.Tool(t, "awk")
	name, dir := filepath.Join(testenv.Root(), "docs", "estimate.md"), t.TempDir()
	page, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(filepath.Join(dir, "benchmarks", "data"), os.DirFS(filepath.Join(testenv.Root(), "benchmarks", "data"))); err != nil {
		t.Fatal(err)
	}
	commands := 0
	replayed := regexp.MustCompile("(?s)```console\n.*?```").ReplaceAllStringFunc(string(page), func(block string) string {
		got := "```console\n"
		for line := range strings.Lines(block) {
			if text, ok := strings.CutPrefix(line, "$ "); ok {
				command := exec.CommandContext(t.Context(), shell, "-c", text)
				command.Dir = dir
				output, err := command.CombinedOutput()
				if commands++; err != nil {
					t.Fatalf("%s: %v\n%s", text, err, output)
				}
				got += line + string(output)
			}
		}
		if got += "```"; got != block && os.Getenv("TAILBENCH_UPDATE") == "" {
			t.Errorf("the manual shows\n%s\nbut the commands print\n%s", block, got)
		}
		return got
	})
	if commands == 0 {
		t.Error("the manual has no commands")
	}
	if os.Getenv("TAILBENCH_UPDATE") != "" {
		if err := os.WriteFile(name, []byte(replayed), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}
