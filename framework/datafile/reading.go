package datafile

import (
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
	byShape bool

	evidence   evidence
	why        string    // what speaks for it, in a message of doubt
	explains   []*column // other readings of these columns are then not offered
	mayBeExact bool      // but for values and counts
	unlikely   bool      // it raises doubt, but is not offered
	refusal    error     // if the form is known and cannot be read

	more      func(*Options)            // sets what it needs beyond a layout and columns
	rearrange func(rowSource) rowSource // if set, gives the rows to choose from instead
}

// forms is every form that a table can have, in the order in which readings
// with equal evidence are offered. An entry proposes readings of its layout.
func forms() []form {
	return []form{
		{Auto, (*chooser).countsAcross},
		{Auto, (*chooser).wrappedList},
		{Edges, (*chooser).edgeList},
		{Bins, (*chooser).rangesWithCounts},
		{Bins, (*chooser).boundsWithCounts},
		{Bins, (*chooser).pointsWithCounts},
		{Counts, (*chooser).valuesWithCounts},
		{Counts, (*chooser).valuesWithShares},
		{Counts, (*chooser).countsAlone},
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

	candidates  []*column // the numeric columns that do not just label the rows
	isCandidate map[*column]bool
	shapes      map[[2]*column]shape
	passedOver  []reading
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
	c.candidates, c.isCandidate = c.findCandidates(), map[*column]bool{}
	for _, col := range c.candidates {
		c.isCandidate[col] = true
	}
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
			if r.rearrange != nil && r.evidence == stated {
				return []reading{r} // its cells, perhaps a million, are no columns for other forms to weigh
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
