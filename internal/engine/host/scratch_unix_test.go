//go:build unix

package host

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestUnusableTemporaryFolderIsPassedOver(t *testing.T) {
	long := filepath.Join(t.TempDir(), strings.Repeat("a long name ", 15))
	if err := os.Mkdir(long, 0o777); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{long, "/no/such/folder", "/proc"} { // not even root can make a folder in /proc
		t.Setenv("TMPDIR", dir)
		if _, err := newFixture(t).Method(t.Context(), Source, "rich"); err != nil {
			t.Errorf("%s: %v", dir, err)
		}
	}
}

func TestOnlyAbandonedFoldersAreRemoved(t *testing.T) {
	root := must(os.MkdirTemp("/tmp", "s"))(t) //nolint:usetesting // t.TempDir is too long to hold a socket
	t.Cleanup(func() { _ = os.RemoveAll(root) })
	t.Setenv("TMPDIR", root)
	running := newFixture(t)
	inUse := running.pools[running.setup(Source, "rich", 1).Method.Program].idle[0].scratch.path
	abandoned, foreign := filepath.Join(root, scratchPrefix()+"1", "socket"), filepath.Join(root, "plugin-dir1")
	if os.MkdirAll(abandoned, 0o700) != nil || os.Mkdir(foreign, 0o700) != nil {
		t.Fatal("cannot make the folders")
	}
	next := newFixture(t)
	next.setup(Source, "rich", 1)
	next.Close()
	if left := must(filepath.Glob(root + "/*"))(t); len(left) != 2 || left[0] != foreign || left[1] != inUse || !strings.Contains(inUse, scratchPrefix()) {
		t.Errorf("left: %v", left)
	}
}
