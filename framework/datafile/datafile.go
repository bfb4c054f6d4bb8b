// Package datafile reads observations from the files that people really have:
// text, CSV, JSON and xlsx, compressed or not. Where a file can be read in two
// ways it stops, and its error shows both, with the options that give each.
//
// A file is unpacked into an input, which yields rows. The first rows are
// surveyed into a table of columns, each entry of the list of forms proposes
// readings of that table, and a collector reads every row by the one chosen.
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
	As Layout // never Auto

	// Sample is all observations, in every layout but Path. It has a Series if
	// they come one by one, unsorted and ungrouped, and number at most 2 million.
	Sample framework.Sample
	Path   []float64 // of Path
	Notes  []string  // how the file was read, for the user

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
	kept     int   // bytes at the start of a text that can be read again
	unpacked int64 // bytes out of a compressed file
	workbook int64 // bytes in an xlsx file, packed or not
	json     int64 // bytes of JSON
	rows     int   // distinct values or labels, times, states of a path, or cells
	series   int   // observations whose order is kept
	groups   int
	bins     int
}

func standardLimits() limits {
	return limits{
		line: 1 << 20, kept: 16 << 20, unpacked: 2 << 30, workbook: 512 << 20, json: 256 << 20,
		rows: 50_000_000, series: 2_000_000, groups: 100_000, bins: 1_000_000,
	}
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
	for _, texts := range [][]string{data.Notes, data.Warnings} {
		for i, text := range texts {
			texts[i] = name + ": " + text
		}
	}
	return data, nil
}

func read(r io.Reader, opts Options, limit limits) (Data, error) {
	if err := opts.check(); err != nil {
		return Data{}, err
	}
	u := unpacker{limit: limit}
	defer u.close()
	in, err := u.open(r)
	if err != nil {
		return Data{}, err
	}
	got, err := readInput(in, opts, limit, true)
	if d, ok := errors.AsType[*doubt](err); ok {
		d.try(in, opts, limit)
	}
	return got.Data, err
}

// result is data, with what it takes to offer their reading to the user.
type result struct {
	Data
	reading string
	partial bool // only the start of the file was read
}

// readInput reads all of the input if whole is set, which can be done once, and
// otherwise as much as is kept in memory.
func readInput(in input, opts Options, limit limits, whole bool) (result, error) {
	opts.As = opts.layout()
	t, err := survey(in, opts)
	if err != nil {
		return result{}, err
	}
	c, err := newChooser(t, opts)
	if err != nil {
		return result{}, err
	}
	chosen, err := c.choose()
	if err != nil {
		return result{}, err
	}
	if chosen.rearrange != nil {
		return readInput(rearranged{in, chosen.rearrange}, opts, limit, whole)
	}
	source, err := in.rows(opts, whole)
	if err != nil {
		return result{}, err
	}
	return newCollector(c, chosen, source.describe(), limit).collect(source)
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
