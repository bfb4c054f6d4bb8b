package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func expectOnly(t *testing.T, path, content string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != content {
		t.Errorf("the file holds %q (%v), want %q", got, err, content)
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestReadersMeetTheOldContentUntilTheEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.csv")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	full := errors.New("disk full")
	for _, outcome := range []struct {
		err  error
		want string
	}{{full, "old"}, {nil, "new"}} {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			if got, _ := os.ReadFile(path); string(got) != "old" {
				t.Errorf("halfway, the file holds %q", got)
			}
			return errors.Join(err, outcome.err)
		})
		if !errors.Is(err, outcome.err) || err != nil && !strings.Contains(err.Error(), path) {
			t.Errorf("got the error %v, want %v with the path", err, outcome.err)
		}
		expectOnly(t, path, outcome.want)
	}
}

func TestTheTemporaryOfAKilledRunIsCleared(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.csv")
	var temporary string
	_ = Write(path, func(io.Writer) error {
		files, _ := os.ReadDir(dir)
		temporary = files[0].Name()
		return io.EOF
	})
	if !IsTemporary(temporary) || IsTemporary("a.csv") {
		t.Fatalf("IsTemporary does not tell %q from a.csv", temporary)
	}
	if err := os.WriteFile(filepath.Join(dir, temporary), []byte("half of a long file"), 0o400); err != nil {
		t.Fatal(err)
	}
	if err := WriteBytes(path, []byte("new")); err != nil {
		t.Fatal(err)
	}
	expectOnly(t, path, "new")
}
