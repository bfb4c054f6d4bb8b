// Package scenario reads scenario files. It knows their form, and nothing of methods.
package scenario

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/usage"
)

// Limits, far above real use. Past one, a file is refused at once.
const (
	MaxReplicates  = 100_000_000
	MaxDiagnostics = 10_000
	MaxN           = 1 << 53 // the largest size that every number format on the way holds exactly
	MaxCells       = 20_000
	MaxEntries     = 200_000 // cells times their estimators
	maxFileSize    = 1 << 20
	maxNesting     = 16
)

// File is a scenario file.
type File struct {
	Path string
	Text string // in UTF-8 with LF line ends

	Name    string
	Seed    int64
	Level   float64
	Timeout time.Duration

	Scale     string  // of the scores; empty for β
	Precision float64 // 0 when not given

	Estimators []*Estimator // the top-level ones
	Scenarios  []Scenario
	Plugins    []Plugin
	Notes      []string // on how the file was read
}

// Scenario is a [[scenario]] table, with the study's defaults filled in.
type Scenario struct {
	At          Place
	Name        string
	Source      string
	Sizes       []int64 // a single 0 when the file gives no n
	Params      Sweep
	Replicates  int64
	Diagnostics int64
	Truth       float64 // 0 when not given
	TruthParam  string  // the parameter that holds the truth, in place of a number
	Exceedance  []float64
	Estimators  []*Estimator
	Own         bool // the estimators are the scenario's, not the top-level ones
}

// Estimator is an [[estimator]] table.
type Estimator struct {
	At     Place
	Name   string
	Method string
	Params Sweep
}

// Plugin is a [[plugin]] table.
type Plugin struct {
	At      Place
	Name    string
	Command []string
	Script  bool // Command is a JSON-lines program
	Source  bool // of a script: its role is "source"
	Depends []string

	Needs, Handles, Gives framework.Traits // of a script
}

// Load reads and checks a scenario file. Its errors are the user's to mend.
func Load(path string) (*File, error) {
	content, err := readAtMost(path, maxFileSize+1)
	if os.IsNotExist(err) {
		return nil, usage.Wrap(fmt.Errorf("%s: no such file; give the path of a scenario file", path))
	} else if err != nil {
		return nil, usage.Wrap(fmt.Errorf("%w; give the path of a readable scenario file", err))
	}
	return Parse(path, content)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	return io.ReadAll(io.LimitReader(file, limit))
}

// Parse checks the content of the scenario file at path.
func Parse(path string, content []byte) (*File, error) {
	doc, notes, err := parseDocument(path, content)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	base := filepath.Base(path)
	f := &File{Path: path, Text: doc.text, Notes: notes, Name: strings.TrimSuffix(base, filepath.Ext(base))}
	if f.Name == "" {
		f.Name = base
	}
	f.read(doc.root())
	if doc.mistake != nil {
		return nil, doc.mistake
	}
	return f, nil
}

// Dir is the folder at which the file's paths start.
func (f *File) Dir() string { return filepath.Dir(f.Path) }
