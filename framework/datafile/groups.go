package datafile

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/framework"
)

// finishGroups also returns the observations of all groups together. A group without any is left out.
func (c *collector) finishGroups(decimal byte) (all observations, groups []Group, err error) {
	var parts []observations
	var names []string
	for _, name := range slices.SortedFunc(maps.Keys(c.groups), compareNames) {
		part, err := c.groups[name].finish(decimal)
		if err != nil {
			return all, nil, err
		}
		if len(part.all.Values) > 0 {
			parts, names = append(parts, part), append(names, name)
		}
	}
	if len(parts) == 0 {
		return all, nil, nil
	}
	all = pool(parts)
	if err := c.opts.checkCeiling(all.all); err != nil {
		return all, nil, err
	}
	for i, part := range parts {
		s, err := c.sample(part)
		if err != nil {
			return all, nil, err
		}
		groups = append(groups, Group{cmp.Or(c.from.label([]byte(names[i])), "(empty)"), s})
	}
	return all, groups, nil
}

// compareNames puts numbers first, in their order, and "g9" before "g10".
func compareNames(a, b string) int {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	switch {
	case errX == nil && errY == nil:
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	case errX == nil:
		return -1
	case errY == nil:
		return 1
	}
	return cmp.Or(bytes.Compare(padDigits(a), padDigits(b)), cmp.Compare(a, b))
}

// padDigits gives every run of digits one length.
func padDigits(name string) (padded []byte) {
	const zeros = "00000000000000000000"
	for rest := []byte(name); len(rest) > 0; {
		run := leadingDigits(rest)
		if len(run) == 0 {
			run = rest[:1]
		} else {
			padded = append(padded, zeros[min(len(run), len(zeros)):]...)
		}
		padded, rest = append(padded, run...), rest[len(run):]
	}
	return padded
}

// pool merges by halves, into slices of its own.
func pool(parts []observations) observations {
	if len(parts) == 1 {
		clone := func(s framework.Sample) framework.Sample {
			return framework.Sample{Values: slices.Clone(s.Values), Counts: slices.Clone(s.Counts)}
		}
		return observations{all: clone(parts[0].all), censored: clone(parts[0].censored)}
	}
	a, b := pool(parts[:len(parts)/2]), pool(parts[len(parts)/2:])
	return observations{all: merge(a.all, b.all), censored: merge(a.censored, b.censored)}
}

// levels counts the names in a column that may part the rows into groups.
type levels struct {
	col  *column
	rows map[string]*int // nil once there are too many
}

const mostLevels, leastInLevel = 30, 20

func (c *collector) likelyGroups() (all []*levels) {
	const mostColumns = 3
	for _, col := range c.free() {
		isName := col.isText() || col.role == labelRole && !c.isRowNames(col) || hasWord(col.name, "group")
		if c.by == nil && c.opts.Flags && c.as == Values && col != c.value && isName && col.distinct(nil) <= mostLevels && len(all) < mostColumns {
			all = append(all, &levels{col, map[string]*int{}})
		}
	}
	return all
}

func (l *levels) observe(r *row) {
	switch rows := l.rows[string(r.cell(l.col.index))]; {
	case rows != nil:
		*rows++
	case len(l.rows) == mostLevels:
		l.rows = nil
	case l.rows != nil:
		l.rows[string(r.cell(l.col.index))] = new(1)
	}
}

// areGroups is true if at least two names have enough rows for an estimate.
func (l *levels) areGroups() bool {
	return countFunc(slices.Collect(maps.Values(l.rows)), func(rows *int) bool { return *rows >= leastInLevel }) >= 2
}
