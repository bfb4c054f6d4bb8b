package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// notes says how the file was read: its layout, then what it held, then what else it could give.
func (c *collector) notes(data Data, decimal byte) []string {
	form := append([]string{c.summary()}, c.source.form...)
	if c.from.turned && c.as == Values {
		form = c.source.form
	}
	if !c.from.typed && len(c.columns) > 1 {
		form = append(form, c.from.sep.String()+"-separated")
	}
	if remark := c.notation.remark(decimal); remark != "" {
		form = append(form, remark)
	}
	if c.source.spanning > 0 {
		form = append(form, plural(c.source.spanning, "row")+" with line breaks in quotes")
	}
	notes := []string{strings.Join(form, "; "), contents(data), c.skipped()}
	if notes[2] == "" {
		notes[1] += "; no rows skipped"
	}
	return where(slices.Concat(notes, c.source.remarks, c.remarks(data), c.hints()), func(note string) bool { return note != "" })
}

// summary names the reading, in a note and in an offer.
func (c *collector) summary() string {
	in := " in column " + c.value.String()
	var text string
	switch {
	case c.as == Path:
		text = "a path, one state a row," + in
	case c.as == Items && (c.beside != nil || len(c.columns) == 1 && c.value.name == ""):
		text = "how often each line occurs"
	case c.as == Items:
		text = "how often each label occurs" + in
	case c.as == Edges:
		kind := map[string]string{"in": "in-degrees", "out": "out-degrees"}[c.opts.Degree]
		text = fmt.Sprintf("%s of the %s from column %s to column %s", cmp.Or(kind, "degrees"), strings.TrimSpace(c.from.graph.format+" edges"), c.value, c.beside[0])
	case c.as == Times:
		text = "gaps between the times in column " + listColumns(append([]*column{c.value}, c.beside...)) + c.calendar.unit()
	case c.as == Bins && c.hasRanges:
		text = "bins in column " + listColumns(append([]*column{c.value}, c.beside...))
	case c.as == Bins:
		text = map[string]string{"lower": "lower edges", "middle": "midpoints", "upper": "upper edges"}[c.opts.edgeOf(c.value)] + " of bins" + in
	case c.opts.First != nil:
		text = fmt.Sprintf("the counts of %s, %s, …%s", shortNumber(*c.opts.First), shortNumber(*c.opts.First+1), in)
	case c.as == Counts:
		text = "values" + in
	case c.from.turned:
		text = "one value a cell"
	case c.from.names != nil && c.value.name == "" && len(c.columns) == 1:
		text = "a list of values"
	case len(c.columns) == 1 && c.value.name == "":
		text = "one value a line"
	default:
		text = "one value a row," + in
	}
	if c.opts.Total != nil && c.count != nil {
		text += " and shares in column " + c.count.String()
	} else if c.count != nil && c.opts.First == nil {
		text += " and counts in column " + c.count.String()
	}
	return strings.Join(append([]string{text}, c.qualifiers()...), ", ")
}

func (c *collector) qualifiers() (all []string) {
	add := func(holds bool, text string) {
		if holds {
			all = append(all, text)
		}
	}
	add(c.byShape, "judged by their shape")
	add(c.opts.Tail == "left", "the left tail")
	add(c.opts.Tail == "right", "the right tail")
	add(c.opts.Tail == "abs", "without their signs")
	add(c.opts.base() != 0, "as logarithms to the base "+cmp.Or(c.opts.Log.Word, shortNumber(c.opts.Log.Number)))
	add(c.opts.Dates == "dmy", "with the day first")
	add(c.opts.Dates == "mdy", "with the month first")
	if c.marked != nil {
		all = append(all, "censored by column "+c.marked.String())
	}
	return all
}

func contents(data Data) string {
	if data.As == Path {
		return fmt.Sprintf("%s from %s to %s, so n = %s", plural(len(data.Path), "state"),
			shortNumber(slices.Min(data.Path)), shortNumber(slices.Max(data.Path)), plural(len(data.Path)-1, "step"))
	}
	s := data.Sample
	least, largest := shortNumber(s.Values[0]), shortNumber(s.Values[len(s.Values)-1])
	text := fmt.Sprintf("n = %d, from %s to %s; no zeros", s.N(), least, largest)
	switch {
	case data.As == Bins:
		text = fmt.Sprintf("n = %d, in %s with lower edges from %s to %s", s.N(), plural(len(s.Values), "bin"), least, largest)
	case s.Values[0] == 0:
		text = fmt.Sprintf("n = %d, from 0 to %s; %s (in n, but in no tail)", s.N(), largest, plural(s.Counts[0], "zero"))
	}
	if s.Forms()&(framework.Censored|framework.Capped) != 0 {
		var censored int64
		for i := range s.Values {
			censored += s.CensoredAt(i)
		}
		text += fmt.Sprintf("; %d only known to be at least their value", censored)
	}
	if len(data.Groups) > 0 {
		text += "; " + plural(len(data.Groups), "group")
	}
	return text
}

func (c *collector) skipped() string {
	var kinds []string
	all := 0
	for _, kind := range []struct {
		rows int
		name string
	}{{c.missing, "empty or NA"}, {c.blank, "blank"}, {c.comments, "comment"}, {c.titles, "title"}, {c.totals, "total"}} {
		if all += kind.rows; kind.rows > 0 {
			kinds = append(kinds, fmt.Sprintf("%d %s", kind.rows, kind.name))
		}
	}
	if all == 0 {
		return ""
	}
	return fmt.Sprintf("%s skipped (%s)", plural(all, "row"), strings.Join(kinds, ", "))
}

// remarks says what was decided on the way.
func (c *collector) remarks(data Data) (all []string) {
	add := func(holds bool, text string) {
		if holds {
			all = append(all, text)
		}
	}
	s := data.Sample
	add(c.valueless > 0, fmt.Sprintf("the rows without a value count %.0f observations, which are not in n", c.valueless))
	add(c.as == Path && c.missing > 0, "the states on both sides of a missing one count as one step apart")
	add(c.as == Edges, plural(c.edges, "edge")+", with "+plural(c.loops, "loop")+"; a loop counts at both ends, and an edge as often as it is listed")
	add(c.as == Edges && c.from.graph.bipartite, "its header says that the two columns number different nodes")
	add(c.calendar.unsorted, "the times were not in order, and have been sorted")
	add(c.notAvailable > 0, "NA is counted as a label, "+plural(c.notAvailable, "time")+"; leave the cells empty if they have none")
	add(c.opts.Tail == "left" || c.opts.Tail == "right", "the values on the other side count as zeros")
	add(len(c.groups) > len(data.Groups), plural(len(c.groups)-len(data.Groups), "group")+" without an observation left out")
	if c.as == Values && endsInItsSum(s) {
		all = append(all, "the largest value, "+shortNumber(s.Values[len(s.Values)-1])+", is the sum of all the others; remove it if it is a total")
	}
	if len(data.Warnings) == 0 && (c.as == Values || c.as == Counts && c.opts.First == nil) {
		all = append(all, c.headerRemark(c.value, c.opts))
	}
	return all
}

func endsInItsSum(s framework.Sample) bool {
	last := len(s.Values) - 1
	rest := 0.0
	for i, x := range s.Values[:last] {
		rest += x * float64(s.Counts[i])
	}
	return s.N() >= 6 && s.Counts[last] == 1 && rest > (1-1e-9)*s.Values[last] && rest < (1+1e-9)*s.Values[last]
}

// hints names what else the file could give.
func (c *collector) hints() (all []string) {
	for _, l := range c.levels {
		if l.areGroups() {
			all = append(all, fmt.Sprintf("column %s parts the rows into %d groups; for an estimate of each give %s", l.col, len(l.rows), c.opts.spell("by", c.handle(l.col))))
		}
	}
	for _, r := range c.passedOver {
		if r.as == Edges && c.as == Values {
			all = append(all, r.why+"; for the degrees give "+c.opts.spellChanges(c.optionsFor(r)))
		}
	}
	return all
}

// warnings are signs against a reading that are too weak to stop it, or that the options overrule.
func (c *collector) warnings(data Data) (all []string) {
	s, name := data.Sample, "column "+c.value.String()
	numbers := s.Series
	if c.complete {
		numbers = c.value.numbers
	}
	bare := !slices.ContainsFunc(c.columns, func(col *column) bool {
		return col != c.value && len(col.cells) > 0 && (!col.numeric || !isIndex(col.numbers))
	})
	if c.as == Values && c.opts.As == Auto && c.opts.checkLayout(Path) == nil && bare && isBareHistogram(numbers) {
		counts := c.opts.with(func(o *Options) { o.As, o.First = Counts, new(0.0) })
		text := "the numbers look like a histogram, not like observations; if each row counts the next whole number, give " + c.opts.spellChanges(counts)
		if numbers[0] != 0 {
			text += " if the first counts the zeros, or " + c.opts.spellChanges(counts.with(func(o *Options) { o.First = new(1.0) })) + " if it counts the ones"
		}
		all = append(all, text+"; if the rows count wider bins, write each bin's lower edge before its count, and give "+c.opts.spell("as", "bins"))
	}
	if c.as == Values && c.opts.base() == 0 && !isSet(c.opts.Tail) && isLogarithm(c.value.name) && c.value.spread() < 10 {
		logs := c.opts.with(func(o *Options) { o.Log = likelyBase(c.value.name) })
		all = append(all, name+" is named like logarithms; if it holds them, give their base, as in "+c.opts.spellChanges(logs))
	}
	if marks := c.censorMarks(); marks != nil && (marks.numeric || saysCensored(marks) || !marks.holdsFlags()) && marks != c.value && c.as == Values {
		all = append(all, "every value is taken as exact; if column "+marks.String()+" says otherwise, give "+c.opts.spellChanges(c.optionsFor(reading{as: Values, value: c.value, more: c.markedBy(marks)})))
	}
	if c.opts.Censored != "" && isEventMark(c.marked.name) && !isCensorMark(c.marked.name) && c.marked.holdsFlags() {
		all = append(all, "a 1 in column "+c.marked.String()+" is taken to mark a censored value; if it marks an exact one, give "+c.opts.spell("observed", c.opts.Censored)+" instead")
	}
	if i := slices.IndexFunc(c.passedOver, func(r reading) bool { return r.as == Bins }); i >= 0 && c.as == Counts {
		all = append(all, c.passedOver[i].why+"; if they do, give "+c.opts.spellChanges(c.optionsFor(c.passedOver[i])))
	}
	if c.count != nil && isWeight(c.count.name) {
		all = append(all, "survey weights are not counts: if column "+c.count.String()+" holds such, n is too large and every interval far too narrow")
	}
	if c.opts.Total != nil && float64(s.N()) != *c.opts.Total {
		all = append(all, fmt.Sprintf("the shares give %d observations with %s; if they were rounded, the rarest values are miscounted", s.N(), c.opts.spellOwn("total")))
	}
	if c.as == Items && slices.Equal(s.Values, []float64{1}) {
		all = append(all, "no label occurs twice; put each word or name on a line of its own, or name their column")
	}
	return all
}
