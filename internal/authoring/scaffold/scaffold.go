// Package scaffold writes the folder of a new plugin: a working method, its
// test, and a scenario file that races it against the built-in methods.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"

	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/internal/usage"
)

//go:embed templates
var templates embed.FS

// Plugin is what to write.
type Plugin struct {
	Name string
	Lang string // go, python or r
	Role string // estimator or source
	SDK  string // a clone of tailbench, for Go
}

// Layout tells the author where things are.
type Layout struct {
	Code, Test string   // file names
	Command    []string // starts the plugin
	Script     bool
	RunTest    string // a command line
}

// Layout is empty for an unknown language. A script is not named after its
// plugin, since a random.py or json.py would hide Python's own module.
func (p Plugin) Layout() Layout {
	switch p.Lang {
	case "go":
		return Layout{Code: "main.go", Test: "main_test.go", Command: []string{"go", "run", "."}, RunTest: "go test"}
	case "python":
		python := "python3"
		if runtime.GOOS == "windows" {
			python = "python"
		}
		return Layout{Code: "plugin.py", Test: "test_plugin.py", Command: []string{python, "plugin.py"}, Script: true, RunTest: python + " test_plugin.py"}
	case "r":
		return Layout{Code: "plugin.R", Test: "test_plugin.R", Command: []string{"Rscript", "plugin.R"}, Script: true, RunTest: "Rscript test_plugin.R"}
	}
	return Layout{}
}

// Check returns the `tailbench plugin test` command line for the plugin.
func (p Plugin) Check() string {
	layout, flags := p.Layout(), ""
	if layout.Script {
		flags = "--script "
	}
	if layout.Script && p.Role == "source" {
		flags += "--role source --truth 0.8 "
	}
	return "tailbench plugin test " + flags + strings.Join(layout.Command, " ")
}

// NextSteps tells the author what to type once the folder is written.
func (p Plugin) NextSteps() string {
	return fmt.Sprintf("Wrote a working %s in %s. Try it, then put your method in %s:\n\n  cd %[2]s\n  tailbench run scenarios.toml\n  %[4]s\n  %s\n",
		p.Role, p.Name, p.Layout().Code, p.Check(), p.Layout().RunTest)
}

// Write creates the folder p.Name in parent. It touches nothing that exists,
// and leaves nothing behind if it fails.
func (p Plugin) Write(parent string) error {
	if err := p.validate(); err != nil {
		return usage.Wrap(err)
	}
	files, err := p.files()
	if err != nil {
		return err
	}
	dir := filepath.Join(parent, p.Name)
	if err := os.Mkdir(dir, 0o777); errors.Is(err, fs.ErrExist) {
		return usage.Wrap(fmt.Errorf("%s already exists; choose another name, or move it away", dir))
	} else if err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o666); err != nil {
			return errors.Join(err, os.RemoveAll(dir))
		}
	}
	return nil
}

func (p Plugin) validate() error {
	langs, roles := []string{"go", "python", "r"}, []string{"estimator", "source"}
	switch {
	case !regexp.MustCompile(`^[A-Za-z][\w-]{0,63}$`).MatchString(p.Name):
		return fmt.Errorf("%q cannot name a plugin and its folder; start with a letter, and use at most 64 of a-z, A-Z, 0-9, - and _", p.Name)
	case !slices.Contains(langs, p.Lang):
		return fmt.Errorf("unknown --lang %q%s", p.Lang, spell.Hint(p.Lang, langs))
	case !slices.Contains(roles, p.Role):
		return fmt.Errorf("unknown --role %q%s", p.Role, spell.Hint(p.Role, roles))
	}
	return nil
}

func (p Plugin) files() (files map[string][]byte, err error) {
	layout := p.Layout()
	files = map[string][]byte{}
	if !layout.Script {
		if files["go.mod"], files["go.sum"], err = goModule(p.Name, p.SDK); err != nil {
			return nil, usage.Wrap(err)
		}
	}
	parsed, err := template.ParseFS(templates, "templates/*.tmpl")
	if err != nil {
		return nil, err
	}
	extension := filepath.Ext(layout.Code)
	for name, source := range map[string]string{
		layout.Code:      p.Role + extension,
		layout.Test:      p.Role + "_test" + extension,
		"scenarios.toml": "scenarios.toml",
	} {
		var content bytes.Buffer
		if err := parsed.ExecuteTemplate(&content, source+".tmpl", p); err != nil {
			return nil, err
		}
		files[name] = content.Bytes()
	}
	return files, nil
}
