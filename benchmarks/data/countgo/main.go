// Countgo writes the tables benchmarks/data/go-*.csv from the source tree of the
// installed Go distribution, whose version they name:
//
//	go run ./benchmarks/data/countgo benchmarks/data
package main

import (
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: countgo FOLDER")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(folder string) error {
	env, err := exec.Command("go", "env", "GOVERSION", "GOROOT").Output()
	if err != nil {
		return fmt.Errorf("finding the Go distribution: %w", err)
	}
	version, root, _ := strings.Cut(strings.TrimSpace(string(env)), "\n")
	tables, err := count(os.DirFS(filepath.Join(root, "src")))
	if err != nil {
		return err
	}
	for _, t := range tables {
		out := fmt.Appendf(nil, "# %s.\n# Counted by benchmarks/data/countgo in src/ of %s, by the Go Authors (BSD 3-Clause licence).\nvalue,count\n", t.meaning, version)
		sample := framework.Tabulate(t.values)
		for i, value := range sample.Values {
			out = fmt.Appendf(out, "%.0f,%d\n", value, sample.Counts[i])
		}
		if err := os.WriteFile(filepath.Join(folder, "go-"+t.name+".csv"), out, 0o644); err != nil { //nolint:gosec // public data
			return err
		}
	}
	return nil
}

type table struct {
	name, meaning string
	values        []float64
}

// census is what has been seen so far.
type census struct {
	identifiers                   map[string]float64
	pairs                         map[[2]string]float64
	files, functions, stringSizes []float64
}

// count takes the size of every file, and reads the Go files outside testdata, where some are broken on purpose.
func count(tree fs.FS) ([]table, error) {
	c := census{identifiers: map[string]float64{}, pairs: map[[2]string]float64{}}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		text, err := fs.ReadFile(tree, name)
		c.files = append(c.files, float64(len(text)))
		if strings.HasSuffix(name, ".go") && !strings.Contains("/"+name, "/testdata/") {
			c.addTokens(text)
			c.addFunctions(string(text))
		}
		return err
	})
	return []table{
		{"identifiers", "How often each identifier occurs in Go code", slices.Collect(maps.Values(c.identifiers))},
		{"identifier-pairs", "How often each pair of successive identifiers occurs in Go code", slices.Collect(maps.Values(c.pairs))},
		{"function-lines", "Lines of each Go function that has more than one", c.functions},
		{"string-sizes", "Bytes of each string literal in Go code, with its quotes", c.stringSizes},
		{"file-sizes", "Bytes of each file", c.files},
	}, err
}

func (c *census) addTokens(text []byte) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, 0)
	previous := ""
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		switch kind {
		case token.STRING:
			c.stringSizes = append(c.stringSizes, float64(len(literal)))
		case token.IDENT:
			if c.identifiers[literal]++; previous != "" {
				c.pairs[[2]string{previous, literal}]++
			}
			previous = literal
		}
	}
}

// addFunctions relies on gofmt's layout: a function ends at a brace in the first column.
func (c *census) addFunctions(text string) {
	start := -1
	for i, line := range strings.Split(text, "\n") {
		if strings.HasPrefix(line, "func ") && strings.HasSuffix(line, "{") {
			start = i
		} else if line == "}" && start >= 0 {
			c.functions, start = append(c.functions, float64(i-start+1)), -1
		}
	}
}
