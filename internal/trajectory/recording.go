package trajectory

import (
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
)

// Recording is a path in a file, which is read once. The zero value is unread.
type Recording struct{ data *datafile.Data }

// Steps returns the first n steps of the path, or all for n = 0.
func (r *Recording) Steps(file framework.File, column string, dialect datafile.Dialect, n int64) ([]float64, error) {
	if r.data == nil {
		var data datafile.Data
		var err error
		if data.Path, err = readStates(string(file)); data.Path == nil && err == nil {
			data, err = datafile.Open(string(file), datafile.Options{As: datafile.Path, Column: column, Dialect: dialect})
		}
		if err != nil {
			return nil, err
		}
		r.data = &data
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
	return framework.Plan{Size: int64(len(r.data.Path) - 1), Once: true, Notes: append(slices.Clip(r.data.Notes), note)}
}
