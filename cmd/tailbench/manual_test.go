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

// TestManual runs the commands of the manual's console blocks, and wants the
// output that they show. With TAILBENCH_UPDATE set it rewrites them.
func TestManual(t *testing.T) {
	t.Parallel()
	for _, page := range []string{"guide.md", "estimate.md"} {
		t.Run(page, func(t *testing.T) { replayPage(t, page) })
	}
}

func replayPage(t *testing.T, base string) {
	t.Parallel()
	shell, _ := testenv.Tool(t, "sh"), testenv.Tool(t, "awk")
	name, dir := filepath.Join(testenv.Root(), "docs", base), t.TempDir()
	page, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.CopyFS(filepath.Join(dir, "benchmarks", "data"), os.DirFS(filepath.Join(testenv.Root(), "benchmarks", "data"))); err != nil {
		t.Fatal(err)
	}
	// A TOML block whose first line names a file is that file.
	for _, block := range regexp.MustCompile("(?s)```toml\n# (\\w+\\.toml)\n(.*?)```").FindAllSubmatch(page, -1) {
		if err := os.WriteFile(filepath.Join(dir, string(block[1])), block[2], 0o600); err != nil {
			t.Fatal(err)
		}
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
