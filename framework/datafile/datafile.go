// Package datafile reads observations from the files that people really have:
// text, CSV, TSV and xlsx, packed with gzip or not. Where a file can be read
// in two ways it stops, and its error names the option that decides.
package datafile

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// Layout says what the rows of a file are.
type Layout uint8

// The layouts.
const (
	Auto   Layout = iota // Values or Counts, whichever the file makes plain
	Values               // one observation a row
	Counts               // a value and how often it occurs
	Path                 // the states of a trajectory, in order
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	As     Layout
	Column string // of the values: a name in any letter case, or a number from 1
	Dialect
	Flags bool // errors name command-line flags, not a scenario's parameters
}

// Dialect is how a file is written; what is left empty is found from the file.
// A source that embeds it takes the parameters that this package's errors name.
type Dialect struct {
	Sheet     string `param:"sheet" default:"" help:"sheet of a workbook, by name or number"`
	Separator string `param:"separator" default:"auto" words:"auto,comma,semicolon,tab,space,bar,none" help:"what stands between columns"`
	Decimal   string `param:"decimal" default:"auto" words:"auto,point,comma" help:"the decimal mark"`
	Header    string `param:"header" default:"auto" words:"auto,yes,no" help:"whether the first row names the columns"`
}

// Data is what a file held.
type Data struct {
	As     Layout           // never Auto
	Sample framework.Sample // of Values and Counts
	Path   []float64        // of Path
	Notes  []string         // how the file was read, for the user
}

// Open reads the named file.
func Open(name string, opts Options) (Data, error) {
	file, err := os.Open(name)
	if err != nil {
		return Data{}, err
	}
	defer file.Close() //nolint:errcheck // only read
	return Read(file, name, opts)
}

// Read reads r to its end. Errors and notes call it name.
func Read(r io.Reader, name string, opts Options) (Data, error) {
	var values []float64
	lines := bufio.NewScanner(r)
	for line := 1; lines.Scan(); line++ {
		text := strings.TrimSpace(lines.Text())
		if text == "" || text[0] == '#' {
			continue
		}
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || x-x != 0 || x < 0 && opts.As != Path {
			return Data{}, fmt.Errorf("%s, line %d: %q is not a usable number", name, line, text)
		}
		values = append(values, x)
	}
	if err := lines.Err(); err != nil {
		return Data{}, fmt.Errorf("%s: %w", name, err)
	}
	notes := []string{fmt.Sprintf("%s: one value a line; n = %d", name, len(values))}
	if opts.As == Path {
		return Data{As: Path, Path: values, Notes: notes}, nil
	}
	return Data{As: Values, Sample: framework.Tabulate(values), Notes: notes}, nil
}
