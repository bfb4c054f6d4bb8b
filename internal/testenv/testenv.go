// Package testenv finds what tests need from outside the module.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Tool returns the path of the first of the named programs that is installed.
func Tool(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(tb, names[0]+" is not installed")
	return ""
}

// Missing skips the test, or fails it where TAILBENCH_FULL_TESTS says that
// everything should be installed.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("TAILBENCH_FULL_TESTS") != "" {
		tb.Fatal(reason + ", but TAILBENCH_FULL_TESTS is set")
	}
	tb.Skip(reason)
}

// Root returns the module's root folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Shared returns the path of a reference file, such as "data/moby-words.txt".
// These are others' work, so they live beside the clone and may be absent.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(Root(), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("the reference file ../shared/%s is absent", name)
	}
	return path
}
