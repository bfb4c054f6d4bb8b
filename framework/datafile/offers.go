package datafile

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

func (c *chooser) doubt(all []reading) error {
	if len(all) > 0 && all[0].evidence > plausible {
		all = where(all, func(r reading) bool { return r.evidence == all[0].evidence })
	}
	explaining := where(all, func(r reading) bool { return r.explains != nil })
	all = where(all, func(r reading) bool {
		return r.explains != nil || !slices.ContainsFunc(explaining, func(other reading) bool {
			return slices.Contains(other.explains, r.value) && (r.as != Counts || !other.mayBeExact)
		})
	})
	d := &doubt{problem: c.problem(all)}
	if len(c.numeric()) > 0 && c.given == nil && (c.opts.As == Auto || len(all) > 1) {
		d.cure = "; name the column of the observations with " + c.opts.spell("column", "NAME")
	}
	for _, r := range all {
		if r.unlikely || len(d.alternatives) == mostOffers+mostFailures {
			continue
		}
		a := alternative{opts: c.optionsFor(r)}
		if r.evidence >= plausible && r.value != nil {
			a.subject = "column " + cmp.Or(r.count, r.value).String()
		}
		d.alternatives = append(d.alternatives, a)
	}
	if len(explaining) == 0 {
		d.alternatives = append(d.alternatives, c.asOneNumber()...)
	}
	return d
}

// asOneNumber is for columns that may be the halves of one number.
func (c *chooser) asOneNumber() []alternative {
	changes := []func(*Options){func(o *Options) { o.Separator = unseparated.String() }}
	if c.from.sep == commas {
		changes = []func(*Options){
			func(o *Options) { o.Decimal = markName(',') },
			func(o *Options) { o.Separator, o.Decimal = unseparated.String(), markName('.') },
		}
	}
	if !c.from.alsoNumbers || c.hasNames() && len(c.columns) > 1 {
		return nil
	}
	return newDoubt("", c.opts, changes...).alternatives
}

// problem says why no reading is plain.
func (c *chooser) problem(all []reading) string {
	numeric := where(c.free(), func(col *column) bool { return col.numeric })
	var reasons []string
	switch {
	case c.given != nil && !c.given.numeric && c.opts.As == Auto:
		reasons = []string{"column " + c.given.String() + " holds no numbers"}
	case c.opts.Total != nil && len(all) == 0:
		reasons = []string{"no column adds up to 1 or 100, as shares do; leave out " + c.opts.spellOwn("total")}
	case c.opts.wantsCounts() && len(c.free()) > 1:
		reasons = []string{"it is not plain which columns hold the values and the counts"}
		if len(all) == 0 {
			reasons[0] += "; give " + c.opts.spell("column", "NAME") + " and " + c.opts.spell("count_column", "NAME")
		}
	case c.opts.wantsCounts() && len(all) == 0:
		reasons = []string{"it needs a column of counts beside the values or the edges of the bins"}
	case c.opts.As == Times && len(all) == 0:
		reasons = []string{"no column holds times or dates; name one with " + c.opts.spell("column", "NAME")}
	case c.opts.As == Edges && len(all) == 0:
		reasons = []string{"an edge needs two columns; if there are two, give " + c.opts.spell("separator", "NAME")}
	case c.opts.As == Items, c.opts.As == Edges, c.opts.As == Times && len(all) > 0:
		reasons = []string{"it is not plain which column holds the " + layoutNames()[c.opts.As]}
	case len(numeric) == 0 && len(c.body) > 0:
		first := c.body[min(1, len(c.body)-1)]
		reasons = []string{fmt.Sprintf("%s, only rows like %s", errNoNumbers, quote(bytes.Join(first.cells, []byte(" "))))}
	case len(numeric) == 0:
		reasons = []string{errNoNumbers.Error() + ", only a header"}
	case len(c.candidates) == 0:
		reasons = []string{"the only numbers are in column " + listColumns(numeric) + ", which seems to label the rows"}
	case len(c.candidates) > 1 && c.given == nil:
		reasons = []string{"the columns " + listColumns(c.candidates) + " hold numbers"}
	}
	for _, r := range all {
		if r.why != "" && !slices.Contains(reasons, r.why) && (r.evidence >= plausible || len(reasons) == 0) {
			reasons = append(reasons, r.why)
		}
	}
	return cmp.Or(strings.Join(reasons, "; "), "it can be read in more than one way")
}

// optionsFor returns the fewest options that make a reading the plain one.
func (c *chooser) optionsFor(r reading) Options {
	base := c.opts
	if r.more != nil {
		r.more(&base)
	}
	layout := base.with(func(o *Options) { o.As = r.as })
	switch {
	case r.rearrange != nil:
		return layout
	case r.as == Items && r.beside != nil:
		return layout.with(func(o *Options) { o.Separator = unseparated.String() })
	}
	name := func(o *Options) {
		if o.Column = cmp.Or(o.Column, c.handle(r.value)); r.as == Edges && c.given == nil {
			o.Column = strings.Join([]string{c.handle(r.value), c.handle(r.beside[0])}, ",")
		}
	}
	full := layout.with(name)
	if r.count != nil && c.givenCount == nil {
		full.CountColumn = c.handle(r.count)
	}
	shorter := []Options{layout, layout.with(name)}
	if r.as == Values {
		shorter = []Options{base, base.with(name)}
	}
	for _, opts := range shorter {
		if other, err := newChooser(c.table, opts); err == nil {
			other.shapes = c.shapes
			if all := other.readings(); isPlain(all) && all[0].as == r.as && all[0].value == r.value && all[0].count == r.count {
				return opts
			}
		}
	}
	return full
}
