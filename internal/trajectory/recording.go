package trajectory

import (
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/lazy"
)

// Recording is a path in a file, which is read once. The zero value is unread.
type Recording struct {
	loaded lazy.Value[origin, *datafile.Data]
	data   *datafile.Data // as last asked for
}

// origin says where a path is, and how it is read.
type origin struct {
	file, column string
	dialect      datafile.Dialect
}

func (o origin) read() (*datafile.Data, error) {
	if states, err := readStates(o.file); states != nil || err != nil {
		return &datafile.Data{Path: states}, err
	}
	data, err := datafile.Open(o.file, datafile.Options{As: datafile.Path, Column: o.column, Dialect: o.dialect})
	return &data, err
}

// Steps returns the first n steps of the path, or all for n = 0.
func (r *Recording) Steps(file framework.File, column string, dialect datafile.Dialect, n int64) (_ []float64, err error) {
	from := origin{string(file), column, dialect}
	if r.data, err = r.loaded.Try(&from, from.read); err != nil {
		return nil, err
	}
	path := r.data.Path
	switch steps := int64(len(path)) - 1; {
	case steps < 1:
		return nil, fmt.Errorf("%s: a path needs at least 2 states, not %d", file, len(path))
	case n > steps:
		return nil, fmt.Errorf("%s: the path has %d steps, fewer than n = %d; leave n out to use them all", file, steps, n)
	case n > 0:
		return path[:n+1], nil
	}
	return path, nil
}

// Plan returns the plan of a recording that has been read, with the source's note after the reader's.
func (r *Recording) Plan(note string) framework.Plan {
	return framework.Plan{Size: int64(len(r.data.Path) - 1), Once: true, Notes: slices.Concat(r.data.Notes, r.data.Warnings, []string{note})}
}
