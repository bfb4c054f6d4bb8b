// Package datafile reads observations from the files that people really have:
// text, CSV, TSV and xlsx, packed with gzip or not. Where a file can be read
// in two ways it stops, and its error names the option that decides.
package datafile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tailbench/tailbench/framework"
)

// Data is what a file held.
type Data struct {
	As     Layout           // never Auto
	Sample framework.Sample // of all rows, in every layout but Path; with a Series if they are single, unsorted, and at most 2 million
	Path   []float64        // of Path
	Notes  []string         // how the file was read, for the user

	Groups   []Group  // the parts of Sample under [Meaning.By], sorted by name
	Warnings []string // signs that the file means something else than was read
}

// Group is the rows that have one name in the column [Meaning.By].
type Group struct {
	Name   string
	Sample framework.Sample
}

// limits keep a wrong or hostile file from taking all time or memory.
type limits struct {
	line     int   // bytes in a line, or in a row that spans lines
	unpacked int64 // bytes out of gzip
	workbook int64 // bytes in an xlsx file, packed or not
	rows     int   // distinct values, rows of counts, states of a path, or cells of a sheet
}

func standardLimits() limits {
	return limits{line: 1 << 20, unpacked: 2 << 30, workbook: 512 << 20, rows: 50_000_000}
}

// Open reads the named file.
func Open(name string, opts Options) (Data, error) {
	file, err := os.Open(name)
	if err != nil {
		return Data{}, locate(name, err)
	}
	defer file.Close() //nolint:errcheck // only read
	return Read(file, name, opts)
}

// Read reads r to its end. Errors and notes call it name.
func Read(r io.Reader, name string, opts Options) (Data, error) {
	data, err := read(r, opts, standardLimits())
	if err != nil {
		return Data{}, locate(name, err)
	}
	for i, note := range data.Notes {
		data.Notes[i] = name + ": " + note
	}
	return data, nil
}

func read(r io.Reader, opts Options, limit limits) (Data, error) {
	if err := opts.check(); err != nil {
		return Data{}, err
	}
	content, err := unpack(r, limit)
	if err != nil {
		return Data{}, err
	}
	if content.isWorkbook {
		return readWorkbook(content, opts, limit)
	}
	if opts.Sheet != "" {
		return Data{}, fmt.Errorf("this is text, not a workbook; leave out %s", opts.spell("sheet", opts.Sheet))
	}
	text, err := newText(content, opts, limit)
	if err != nil {
		return Data{}, err
	}
	return readTable(text, opts, limit)
}

// placed is an error at one line of text or row of a sheet.
type placed struct {
	place string
	error
}

func (p placed) Unwrap() error { return p.error }

func locate(name string, err error) error {
	if p, ok := errors.AsType[placed](err); ok {
		return fmt.Errorf("%s, %s: %w", name, p.place, p.error)
	}
	if p, ok := errors.AsType[*fs.PathError](err); ok {
		err = p.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}
