package datafile

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// evidence is how strongly a file speaks for a reading.
type evidence uint8

const (
	none      evidence = iota
	possible           // is only ever offered
	plausible          // is read unless there is another as good
	evident            // from the shape of the numbers
	stated             // by the file's header, or by the options
)

// reading is one way to take observations from a table.
type reading struct {
	as      Layout
	value   *column   // or the labels, the times, the bins, or the first end of an edge
	beside  []*column // the other end, the upper edge, the time of day, or more of the label
	count   *column
	marks   *column // of censored values, if the reading and not an option names it
	byShape bool

	evidence   evidence
	why        string    // what speaks for it, in a message of doubt
	explains   []*column // other readings of these columns are then not offered
	mayBeExact bool      // but for values and counts
	unlikely   bool      // it raises doubt, but is not offered
	refusal    error     // if the form is known and cannot be read

	edge      string                    // of bins, if the reading and not an option says it
	rearrange func(rowSource) rowSource // if set, gives the rows to choose from instead
}

// forms is every form that a table can have, in the order in which readings
// with equal evidence are offered. An entry proposes readings of its layout.
func forms() []form {
	return []form{
		{Auto, (*chooser).countsAcross},
		{Edges, (*chooser).edgeList},
		{Bins, (*chooser).rangesWithCounts},
		{Bins, (*chooser).boundsWithCounts},
		{Bins, (*chooser).pointsWithCounts},
		{Counts, (*chooser).valuesWithCounts},
		{Counts, (*chooser).valuesWithShares},
		{Counts, (*chooser).countsAlone},
		{Auto, (*chooser).wrappedList},
		{Times, (*chooser).eventTimes},
		{Items, (*chooser).labels},
		{Values, (*chooser).censoredValues},
		{Values, (*chooser).values},
		{Path, (*chooser).states},
	}
}

type form struct {
	as      Layout // Auto if the entry looks at the options itself
	propose func(*chooser) []reading
}

// chooser holds the options against a table.
type chooser struct {
	*table
	opts Options

	// The columns that the options name.
	given, givenEnd, givenCount, by, marked *column
	aside                                   []*column // by and marked

	candidates []*column // the numeric columns that do not just label the rows
	shapes     map[[2]*column]shape
	passedOver []reading
}

func newChooser(t *table, opts Options) (*chooser, error) {
	c := &chooser{table: t, opts: opts, shapes: map[[2]*column]shape{}}
	from, to := opts.Column, ""
	if opts.As == Edges && from != "" {
		var isPair bool
		if from, to, isPair = strings.Cut(from, ","); !isPair || from == "" || to == "" {
			return nil, fmt.Errorf("an edge has two ends; name both columns, as in %s", opts.spell("column", "1,2"))
		}
	}
	var named []*column
	for _, option := range []struct {
		into        **column
		name, given string
	}{
		{&c.given, "column", from}, {&c.givenEnd, "column", to}, {&c.givenCount, "count_column", opts.CountColumn},
		{&c.by, "by", opts.By}, {&c.marked, "censored", opts.Censored}, {&c.marked, "observed", opts.Observed},
	} {
		if option.given == "" {
			continue
		}
		col, err := t.find(option.name, option.given, opts)
		if err != nil {
			return nil, err
		}
		if slices.Contains(named, col) {
			return nil, fmt.Errorf("column %s is named twice; give %s another", col, opts.spell(option.name, option.given))
		}
		*option.into, named = col, append(named, col)
	}
	c.aside = where([]*column{c.by, c.marked}, func(col *column) bool { return col != nil })
	c.candidates = c.findCandidates()
	return c, nil
}

// free returns the columns that are not set aside for groups or censoring.
func (c *chooser) free() []*column {
	return where(c.columns, func(col *column) bool { return !slices.Contains(c.aside, col) })
}

// ifAsked is the evidence for a reading that the file gives no sign of.
func (c *chooser) ifAsked(as Layout) evidence {
	if c.opts.As == as {
		return plausible
	}
	return possible
}

// readings returns what the forms propose, the strongest first.
func (c *chooser) readings() (all []reading) {
	for _, f := range forms() {
		if f.as != Auto && c.opts.As != Auto && f.as != c.opts.As {
			continue
		}
		// An option of another layout rules a form out, but must not hide what the file states.
		clash := c.opts.checkLayout(f.as)
		for _, r := range f.propose(c) {
			if r.refusal = cmp.Or(clash, r.refusal); clash == nil || r.evidence == stated {
				all = append(all, r)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(b.evidence, a.evidence) })
	return all
}

// isPlain is the one rule for doubt: a reading is taken only if it is plausible
// and no other has as much evidence.
func isPlain(all []reading) bool {
	return len(all) > 0 && all[0].evidence >= plausible && (len(all) == 1 || all[0].evidence > all[1].evidence)
}

func (c *chooser) choose() (reading, error) {
	all := c.readings()
	if !isPlain(all) {
		return reading{}, c.doubt(all)
	}
	c.passedOver = all[1:]
	return all[0], all[0].refusal
}

func (c *chooser) doubt(all []reading) error {
	if len(all) > 0 && all[0].evidence > plausible {
		all = where(all, func(r reading) bool { return r.evidence == all[0].evidence })
	}
	all = where(all, func(r reading) bool {
		return r.explains != nil || !slices.ContainsFunc(all, func(other reading) bool {
			return slices.Contains(other.explains, r.value) && (r.as != Counts || !other.mayBeExact)
		})
	})
	d := &doubt{problem: c.problem(all)}
	if len(c.numeric()) > 0 && c.given == nil && (c.opts.As == Auto || len(all) > 1) {
		d.cure = "; name the column of the observations with " + c.opts.spell("column", "NAME")
	}
	for _, r := range all {
		if r.unlikely {
			continue
		}
		a := alternative{opts: c.optionsFor(r)}
		if r.evidence >= plausible && r.value != nil {
			a.subject = "column " + cmp.Or(r.count, r.value).String()
		}
		d.alternatives = append(d.alternatives, a)
	}
	if !slices.ContainsFunc(all, func(r reading) bool { return r.explains != nil }) {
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
	base := c.opts.with(func(o *Options) { o.Edge = cmp.Or(r.edge, o.Edge) })
	if r.marks != nil && isEventMark(r.marks.name) {
		base.Observed = c.handle(r.marks)
	} else if r.marks != nil {
		base.Censored = c.handle(r.marks)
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
