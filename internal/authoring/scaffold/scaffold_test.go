package scaffold

import (
	"go/format"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/internal/usage"
)

func TestRefusalsWriteNothing(t *testing.T) {
	other := t.TempDir()
	if err := os.WriteFile(filepath.Join(other, "go.mod"), []byte("module "+sdkModule+"-not\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for plugin, phrase := range map[Plugin]string{
		{"mine", "go", "estimator", ""}:         "add --sdk DIR",
		{"mine", "go", "estimator", other}:      "another module",
		{"mine", "go", "source", t.TempDir()}:   "is not a clone of tailbench",
		{"mine", "pyton", "estimator", ""}:      `did you mean "python"`,
		{"mine", "r", "sorce", ""}:              `did you mean "source"`,
		{"", "r", "source", ""}:                 "cannot name",
		{"../up", "r", "source", ""}:            "cannot name",
		{`a"b`, "r", "source", ""}:              "cannot name",
		{"a\n", "r", "source", ""}:              "cannot name",
		{strings.Repeat("a", 65), "r", "", "."}: "cannot name",
	} {
		parent := t.TempDir()
		err := plugin.Write(parent)
		if entries, _ := os.ReadDir(parent); !usage.Is(err) || !strings.Contains(err.Error(), phrase) || len(entries) > 0 {
			t.Errorf("%v: got %v and %d files; want %q and none", plugin, err, len(entries), phrase)
		}
	}
}

func TestNothingIsOverwritten(t *testing.T) {
	parent, plugin := t.TempDir(), Plugin{Name: "mine", Lang: "python", Role: "estimator"}
	if err := plugin.Write(parent); err != nil {
		t.Fatal(err)
	}
	code := filepath.Join(parent, "mine", "plugin.py")
	if err := os.WriteFile(code, []byte("my work"), 0o666); err != nil {
		t.Fatal(err)
	}
	err := plugin.Write(parent)
	if content, _ := os.ReadFile(code); !usage.Is(err) || string(content) != "my work" {
		t.Errorf("got %v, and the file holds %q", err, content)
	}
}

func TestGoFilesAreFormatted(t *testing.T) {
	for _, role := range []string{"estimator", "source"} {
		files, err := Plugin{"mine", "go", role, testenv.Root()}.files()
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"main.go", "main_test.go"} {
			if formatted, err := format.Source(files[name]); err != nil || string(formatted) != string(files[name]) {
				t.Errorf("gofmt would change %s of the %s (%v)", name, role, err)
			}
		}
	}
}
