package datafile

import (
	"bytes"
	"math/bits"
)

// labels proposes the columns whose cells could be counted.
func (c *chooser) labels() (all []reading) {
	asked := c.opts.As == Items
	if c.given != nil {
		if !asked && c.given.numeric || !asked && c.given.holdsDates() {
			return nil
		}
		return []reading{{as: Items, value: c.given, evidence: c.ifAsked(Items)}}
	}
	columns := where(c.free(), func(col *column) bool { return !c.isRowNames(col) && (len(col.cells) > 0 || len(c.columns) == 1) })
	names := where(columns, func(col *column) bool { return col.isText() && !col.holdsDates() || isIdentifier(col.name) })
	if len(names) == 0 && asked {
		names = columns
	}
	if repeating := where(names, (*column).repeats); len(repeating) > 0 {
		names = repeating
	}
	if asked && len(columns) > 1 && !c.hasNames() && !c.from.typed && c.by == nil && c.rowsRepeat() {
		all = append(all, reading{as: Items, value: columns[0], beside: columns[1:], evidence: evident})
	}
	for _, col := range names {
		r := reading{as: Items, value: col, evidence: c.ifAsked(Items)}
		if len(columns) == 1 && col.numeric && isIdentifier(col.name) && !isIndex(col.numbers) {
			r.evidence, r.why = plausible, "column "+col.String()+" seems to hold identifiers"
		} else if !asked && len(c.candidates) > 0 {
			continue
		}
		all = append(all, r)
	}
	return all
}

func (c *chooser) rowsRepeat() bool {
	seen := map[string]bool{}
	for _, r := range c.body {
		seen[string(bytes.Join(r.cells, []byte{0}))] = true
	}
	return len(seen) < len(c.body)
}

// frequencies counts how often each label occurs. Only an empty cell is
// missing, since "null" and "none" are words.
type frequencies struct {
	*collector
	labels counter
}

func (f *frequencies) add(r *row) error {
	label := r.cell(f.value.index)
	if len(label) == 0 && f.beside == nil {
		f.missing++
		return nil
	}
	if string(label) == "NA" {
		f.notAvailable++
	}
	key := fingerprint(label)
	for _, col := range f.beside {
		key = 3*bits.RotateLeft64(key, 1) ^ fingerprint(r.cell(col.index))
	}
	f.labels.add(key, true)
	return f.checkKinds(r, f.value)
}

func (f *frequencies) size() int                         { return f.labels.used }
func (f *frequencies) finish(byte) (observations, error) { return f.labels.observations() }
