package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/spell"
)

// Layout says what the rows of a file are.
type Layout uint8

// The layouts.
const (
	Auto   Layout = iota // whichever the file makes plain, of Values, Counts, Edges and Bins
	Values               // one observation a row
	Counts               // a value and how often it occurs
	Path                 // the states of a trajectory, in order
	Items                // a label a row; the observations are how often each occurs
	Edges                // an edge a row; the observations are the degrees of the nodes
	Times                // the time or date of an event a row; the observations are the gaps
	Bins                 // a range, or its lower edge, and how many observations lie in it
)

const auto = "auto"

func layoutNames() []string {
	return []string{auto, "values", "counts", "path", "items", "edges", "times", "bins"}
}

// ParseLayout returns the layout called auto, values, counts, path, items,
// edges, times or bins.
func ParseLayout(name string) (Layout, error) {
	i := slices.Index(layoutNames(), name)
	if i < 0 {
		return Auto, fmt.Errorf("%q is not a layout%s", name, spell.Hint(name, layoutNames()))
	}
	return Layout(i), nil
}

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	As          Layout
	Column      string // of the values: a name in any letter case, or a number from 1; for Edges two, as in "from,to"
	CountColumn string // of the counts, given likewise; implies Counts, or Bins if the values are ranges
	Dialect
	Flags bool // errors name command-line flags, not a scenario's parameters
	Meaning
}

// Dialect is how a file is written; what is left empty is found from the file.
// A source that embeds it takes the parameters that this package's errors name.
type Dialect struct {
	Sheet     string `param:"sheet" default:"" help:"sheet of a workbook, by name or number"`
	Separator string `param:"separator" default:"auto" words:"auto,comma,semicolon,tab,space,bar,none" help:"what stands between columns"`
	Decimal   string `param:"decimal" default:"auto" words:"auto,point,comma" help:"the decimal mark"`
	Header    string `param:"header" default:"auto" words:"auto,yes,no" help:"whether the first row names the columns"`
}

// setting is an option by the name that users know.
type setting struct {
	name     string
	value    string   // empty if it is not set
	isNumber bool     // and so needs no quotes in a scenario
	layouts  []Layout // to which it applies; nil for all
}

func (o Options) settings() []setting {
	word := func(name, value string, layouts ...Layout) setting {
		if value == auto {
			value = ""
		}
		return setting{name, value, false, layouts}
	}
	number := func(name string, x *float64, layouts ...Layout) setting {
		if x == nil {
			return setting{name: name}
		}
		return setting{name, framework.Number(*x).Text, true, layouts}
	}
	log, degree := setting{name: "log"}, o.Degree
	if o.base() != 0 {
		log = setting{"log", cmp.Or(o.Log.Word, shortNumber(o.Log.Number)), o.Log.Word == "", []Layout{Values, Counts, Bins}}
	}
	if degree == "total" {
		degree = ""
	}
	sizes := []Layout{Values, Counts, Items, Edges, Times, Bins}
	return []setting{
		{name: "sheet", value: o.Sheet}, word("separator", o.Separator), word("decimal", o.Decimal), word("header", o.Header),
		word("comments", o.Comments), word("as", layoutNames()[o.As]), {name: "column", value: o.Column},
		{"count_column", o.CountColumn, false, []Layout{Counts, Bins}},
		number("first", o.First, Counts), number("total", o.Total, Counts, Bins),
		word("degree", degree, Edges), word("dates", o.Dates, Times), word("edge", o.Edge, Bins),
		word("tail", o.Tail, Values, Counts), log,
		{"censored", o.Censored, false, []Layout{Values, Counts}}, {"observed", o.Observed, false, []Layout{Values, Counts}},
		number("cap", o.Cap, Values, Counts, Items, Edges, Times), number("xmax", o.Xmax, sizes...), {"by", o.By, false, sizes},
	}
}

func (o Options) check() error {
	if o.As > Bins {
		return fmt.Errorf("the layout %d is unknown", o.As)
	}
	schema, err := framework.SchemaOf(o)
	if err != nil {
		return err
	}
	for _, s := range o.settings() {
		i := slices.IndexFunc(schema.Params, func(p framework.Param) bool { return p.Name == s.name })
		if i < 0 || s.value == "" {
			continue
		}
		p := schema.Params[i]
		if !s.isNumber && p.Words != nil && !slices.Contains(p.Words, s.value) {
			return fmt.Errorf("%s is unknown%s", o.spellSetting(s), spell.Hint(s.value, p.Words))
		}
		if _, err := schema.Check(framework.Params{s.name: framework.ParseValue(s.value)}); err != nil {
			return fmt.Errorf("%s is out of range; give %s", o.spellSetting(s), p.Accepts())
		}
	}
	if err := o.checkMeaning(); err != nil {
		return err
	}
	return o.checkLayout(o.layout())
}

// checkLayout refuses an option that the layout would ignore.
func (o Options) checkLayout(as Layout) error {
	for _, s := range o.settings() {
		if as != Auto && s.value != "" && s.layouts != nil && !slices.Contains(s.layouts, as) {
			return fmt.Errorf("%s does not go with %s; leave it out", o.spellSetting(s), o.spell("as", layoutNames()[as]))
		}
	}
	return nil
}

// layout is As, or else what an option implies that applies to one layout only.
func (o Options) layout() Layout {
	for _, s := range o.settings() {
		if o.As == Auto && s.value != "" && len(s.layouts) == 1 {
			return s.layouts[0]
		}
	}
	return o.As
}

func (o Options) wantsCounts() bool {
	return o.As == Counts || o.As == Bins || o.CountColumn != "" || o.Total != nil
}

func isSet(word string) bool { return word != "" && word != auto }

// with returns a copy of o after the change.
func (o Options) with(change func(*Options)) Options {
	change(&o)
	return o
}

// spellChanges writes what the user must add to o to get the other options.
func (o Options) spellChanges(other Options) string {
	var changes []string
	before := o.settings()
	for i, s := range other.settings() {
		if s.value != "" && s.value != before[i].value && (s.name != "as" || other.As != o.layout()) {
			changes = append(changes, o.spellSetting(s))
		}
	}
	if o.Flags {
		return strings.Join(changes, " ")
	}
	return strings.Join(changes, ", ")
}

// spellOwn writes one of the options that are set.
func (o Options) spellOwn(name string) string {
	settings := o.settings()
	return o.spellSetting(settings[slices.IndexFunc(settings, func(s setting) bool { return s.name == name })])
}

// spell writes an option as its user would type it.
func (o Options) spell(name, value string) string {
	return o.spellSetting(setting{name: name, value: value})
}

func (o Options) spellNumber(name, value string) string {
	return o.spellSetting(setting{name: name, value: value, isNumber: true})
}

func (o Options) spellSetting(s setting) string {
	quoted := strconv.Quote(s.value)
	switch {
	case !o.Flags && s.isNumber:
		return s.name + " = " + s.value
	case !o.Flags:
		return s.name + " = " + quoted
	case strings.ContainsAny(s.value, "$`!"): // a shell expands these between double quotes
		s.value = shellquote.Join(s.value)
	case quoted != `"`+s.value+`"` || strings.ContainsAny(s.value, " '()<>|&;*?#[]{}~"):
		s.value = quoted
	}
	return "--" + strings.ReplaceAll(s.name, "_", "-") + " " + s.value
}
