package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/spell"
)

// Layout says what the rows of a file are.
type Layout uint8

// The layouts.
const (
	Auto   Layout = iota // Values or Counts, whichever the file makes plain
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

// ParseLayout returns the layout called auto, values, counts, path, items, edges, times or bins.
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
	Column      string // of the values: a name in any letter case, or a number from 1
	CountColumn string // of the counts, given likewise; implies Counts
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

func (o Options) check() error {
	for _, option := range []struct {
		name, value string
		words       []string
	}{
		{"separator", o.Separator, []string{auto, "comma", "semicolon", "tab", "space", "bar", "none"}},
		{"decimal", o.Decimal, []string{auto, "point", "comma"}},
		{"header", o.Header, []string{auto, "yes", "no"}},
	} {
		if option.value != "" && !slices.Contains(option.words, option.value) {
			return fmt.Errorf("%s is unknown%s", o.spell(option.name, option.value), spell.Hint(option.value, option.words))
		}
	}
	if o.As > Bins {
		return fmt.Errorf("the layout %d is unknown", o.As)
	}
	if o.As > Path {
		return fmt.Errorf("%s cannot be read yet", o.spell("as", layoutNames()[o.As]))
	}
	if o.CountColumn != "" && o.As != Auto && o.As != Counts {
		return fmt.Errorf("%s has no counts; leave out %s", o.spell("as", layoutNames()[o.As]), o.spell("count_column", o.CountColumn))
	}
	return nil
}

func (o Options) wantsCounts() bool { return o.As == Counts || o.CountColumn != "" }

func (o Options) spellNumber(name string, x float64) string {
	if o.Flags {
		return o.spell(name, framework.Number(x).Text)
	}
	return name + " = " + framework.Number(x).Text
}

// spell writes an option as its user would type it.
func (o Options) spell(name, value string) string {
	if !o.Flags {
		return name + " = " + strconv.Quote(value)
	}
	if quoted := strconv.Quote(value); quoted != `"`+value+`"` || strings.ContainsAny(value, " '()<>|&;*?$#") {
		value = quoted
	}
	return "--" + strings.ReplaceAll(name, "_", "-") + " " + value
}
