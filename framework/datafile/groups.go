package datafile

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

const mostSeries = 2_000_000

type part struct {
	exact, censored store
	order           series
}

type parts struct {
	as     Layout
	all    part
	groups map[string]*part
}

func (p *part) add(as Layout, value, count number, line int, censored bool) {
	into := &p.exact
	if censored {
		into = &p.censored
	}
	if *into == nil {
		*into = newStore(as)
	}
	(*into).add(value, count, line)
	if as == Values && len(p.order.values) <= mostSeries {
		p.order.add(value)
	}
}

func (c *collector) keep(r row, value, count number) error {
	censored := false
	if c.censored != nil {
		switch cell := r.cell(c.censored.index); string(bytes.ToLower(cell)) {
		case "1", "true":
			censored = true
		case "0", "false":
		default:
			return fmt.Errorf("%s in column %s is not 1, 0, true or false", quote(cell), c.censored)
		}
	}
	c.parts.all.add(c.as, value, count, r.line, censored)
	if c.by != nil {
		name := string(r.cell(c.by.index))
		if c.parts.groups[name] == nil {
			c.parts.groups[name] = &part{}
		}
		c.parts.groups[name].add(c.as, value, count, r.line, censored)
	}
	return nil
}

func (p *part) finish(opts Options, decimal byte) (data Data, line int, err error) {
	if p.exact != nil {
		if data, line, err = p.exact.finish(decimal); err != nil || data.As == Path {
			return data, line, err
		}
	}
	if p.censored != nil {
		open, line, err := p.censored.finish(decimal)
		if err != nil {
			return data, line, err
		}
		data.As, data.Sample = open.As, merge(data.Sample, open.Sample)
		censored := make([]int64, len(data.Sample.Values))
		for i, x := range open.Sample.Values {
			at, _ := slices.BinarySearch(data.Sample.Values, x)
			censored[at] = open.Sample.Counts[i]
		}
		data.Sample.Values = slices.Clone(data.Sample.Values)
		data.Sample.Incomplete = &framework.Incomplete{Censored: censored}
	}
	order := p.order.under(decimal)
	falls := slices.IsSortedFunc(order, func(a, b float64) int { return cmp.Compare(b, a) })
	if int64(len(order)) == data.Sample.N() && len(order) <= mostSeries && !slices.IsSorted(order) && !falls {
		data.Sample.Series = order
	}
	data.Sample, err = opts.interpret(data.Sample)
	return data, 0, err
}

func (p *parts) finish(opts Options, decimal byte) (Data, int, error) {
	data, line, err := p.all.finish(opts, decimal)
	for _, name := range slices.Sorted(maps.Keys(p.groups)) {
		if err != nil {
			break
		}
		var group Data
		group, line, err = p.groups[name].finish(opts, decimal)
		data.Groups = append(data.Groups, Group{name, group.Sample})
	}
	return data, line, err
}
