package host

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/tailbench/tailbench/framework"
)

// The hidden subcommands with which the host runs itself.
const (
	ServeCommand  = "serve-plugin" // NAME
	ScriptCommand = "serve-script" // ROLE NAME COMMAND...
)

// Builtin is a plugin inside the host's own executable.
type Builtin struct {
	Name string
	// Offers spares the host from starting plugins that a study does not use.
	Offers []Offer
	// Yields are the offers added since the first release. A user's plugin may
	// already have such a name, and takes precedence.
	Yields []Offer
}

// Offer is a method's role and name.
type Offer struct {
	Role Role
	Name string
}

// External is a third-party plugin as a user names it.
type External struct {
	Label   string   // for messages, such as `plugin "mine"`
	Command []string // of a go-plugin executable, or of a script
	Dir     string   // the working directory; relative paths start here
	Depends []string // further files and folders that its results depend on
	Script  *Offer   // set for a JSON-lines script: the method that it stands for

	Needs, Handles, Gives framework.Traits // of a script's method, which cannot describe itself
}

// Program is something that can be started as a plugin.
type Program struct {
	label   string
	command []string
	shown   []string // the command as the user gave it; nil for a built-in
	dir     string
	files   []string // whose content decides its results
	loose   []string // among files: later arguments, which the program may also write to
	offers  []Offer
	yields  []Offer
	script  bool

	needs, handles, gives framework.Traits // as the user declared them for a script

	started    atomic.Bool // it has once shaken hands
	lacksTLS   atomic.Bool
	describing sync.Mutex
	methods    []*Method
}

// String names the program for a message.
func (p *Program) String() string {
	if p.shown == nil {
		return p.label
	}
	return fmt.Sprintf("%s (%s)", p.label, strings.Join(p.shown, " "))
}

// Script reports whether the program is a script, which does not describe its parameters.
func (p *Program) Script() bool { return p.script }

// Resolve finds the files of a third-party plugin, and starts nothing.
func (h *Host) Resolve(e External) (*Program, error) {
	if len(e.Command) == 0 || e.Command[0] == "" {
		return nil, errors.New("the command is empty")
	}
	dir, err := filepath.Abs(e.Dir)
	if err != nil {
		return nil, err
	}
	executable, err := findExecutable(e.Command[0], dir)
	if err != nil {
		return nil, err
	}
	p := &Program{
		label: e.Label, shown: e.Command, dir: dir, files: []string{executable},
		command: append([]string{executable}, e.Command[1:]...),
	}
	for _, word := range e.Command[1:] {
		path := resolvePath(dir, word)
		info, err := os.Stat(path)
		switch {
		case err == nil && info.Mode().IsRegular():
			if len(p.files) > 1 {
				p.loose = append(p.loose, path)
			}
			p.files = append(p.files, path)
		case err == nil && info.IsDir() && isGoCommand(executable):
			p.files = append(p.files, goSources(path)...)
		case err != nil && looksLikeScript(word):
			return nil, fmt.Errorf("the file %s does not exist; correct the path, which starts at %s", word, dir)
		}
	}
	for _, name := range e.Depends {
		files, err := filesUnder(resolvePath(dir, name))
		if err != nil {
			return nil, fmt.Errorf("depends: %w; correct the path, which starts at %s", err, dir)
		}
		p.files = append(p.files, files...)
	}
	if e.Script != nil {
		p.command = append([]string{h.self, ScriptCommand, e.Script.Role.String(), e.Script.Name}, p.command...)
		p.files = append(p.files, h.self)
		p.offers, p.script = []Offer{*e.Script}, true
		p.needs, p.handles, p.gives = e.Needs, e.Handles, e.Gives
	}
	return p, nil
}

func findExecutable(name, dir string) (string, error) {
	if filepath.Base(name) == name {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return "", fmt.Errorf("%s is not on PATH; write \"./%s\" for the file in %s", name, name, dir)
		}
		if words := strings.Fields(name); len(words) > 1 {
			return "", fmt.Errorf(`%q is not on PATH; give each word by itself, as in ["%s"]`, name, strings.Join(words, `", "`))
		}
		return "", fmt.Errorf("%s is not on PATH; install it, or give its path", name)
	}
	path, err := exec.LookPath(resolvePath(dir, name))
	switch {
	case errors.Is(err, fs.ErrNotExist) || errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("the file %s does not exist; build the plugin, or correct the path, which starts at %s", name, dir)
	case err != nil:
		return "", fmt.Errorf("%s is not an executable file; name a plugin's program (chmod +x makes one executable), or put a script's interpreter first", name)
	}
	return path, nil
}

func resolvePath(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

func isGoCommand(executable string) bool {
	return strings.TrimSuffix(filepath.Base(executable), ".exe") == "go"
}

// looksLikeScript tells a missing script from an argument that is no file at all.
func looksLikeScript(word string) bool {
	return slices.Contains([]string{".py", ".r", ".jl", ".sh", ".js", ".pl", ".rb", ".go"}, strings.ToLower(filepath.Ext(word))) &&
		!strings.HasPrefix(word, "-") && !strings.ContainsAny(word, "\n(=")
}

func goSources(dir string) []string {
	files, _ := filesUnder(dir) // the go command reports what it cannot read
	return slices.DeleteFunc(files, func(path string) bool {
		return !slices.Contains([]string{".go", ".mod", ".sum"}, filepath.Ext(path)) || strings.HasSuffix(path, "_test.go")
	})
}

// filesUnder lists a file, or the files of a folder without hidden ones, caches and tailbench's own results.
func filesUnder(root string) (files []string, err error) {
	if root, err = filepath.EvalSymlinks(root); err != nil {
		return nil, err
	}
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		skipped := path != root && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__pycache__" || isFile(filepath.Join(path, "results.db")))
		if skipped && entry.IsDir() {
			return filepath.SkipDir
		}
		if !skipped && isFile(path) {
			files = append(files, path)
		}
		return nil
	})
	return files, err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// sameAs reports whether two commands are one file, without arguments.
func (p *Program) sameAs(other *Program) bool {
	a, errA := os.Stat(p.command[0])
	b, errB := os.Stat(other.command[0])
	return errA == nil && errB == nil && os.SameFile(a, b) && len(p.command) == 1 && len(other.command) == 1
}
