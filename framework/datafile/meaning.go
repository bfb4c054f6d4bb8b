package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// Meaning says what the cells of a file stand for. Its zero value takes them as
// exact sizes. A source that embeds it takes the parameters that this package's
// errors name, and [framework.Configure] sets it from a command line.
//
// Under Log, Cap and Xmax are logarithms like the values.
type Meaning struct {
	Degree   string                 `param:"degree" default:"total" words:"total,in,out" help:"which edges of a node count, in an edge list"`
	Tail     string                 `param:"tail" default:"auto" words:"auto,right,left,abs" help:"the side of signed data; the other side counts in n and lies in no tail"`
	Log      framework.NumberOrWord `param:"log" default:"none" words:"none,e" range:"(1,inf)" help:"the values are logarithms to this base"`
	Censored string                 `param:"censored" default:"" help:"column that marks, by 1 or true, the values only known to be at least that"`
	Observed string                 `param:"observed" default:"" help:"column that marks such values by 0 or false, as an event indicator does"`
	Cap      *float64               `param:"cap" help:"values of this size and more are only known to be at least that"`
	Xmax     *float64               `param:"xmax" help:"nothing above this value could have been recorded"`
	By       string                 `param:"by" default:"" help:"column that parts the rows into groups"`
	Total    *float64               `param:"total" range:"[1,1e15]" help:"the number of observations, where shares stand in place of counts"`
	First    *float64               `param:"first" range:"[0,1e15]" help:"the value that the first row counts, where a file holds only counts"`
	Edge     string                 `param:"edge" default:"auto" words:"auto,lower,middle,upper" help:"where in its bin a single number lies"`
	Dates    string                 `param:"dates" default:"auto" words:"auto,dmy,mdy" help:"the order of day and month in a date such as 01/02/2024"`
	Comments string                 `param:"comments" default:"auto" words:"auto,yes,no" help:"whether a line that starts with # is a comment"`
}

// base is 0 unless the values are logarithms.
func (m Meaning) base() float64 {
	if m.Log.Word == "e" {
		return math.E
	}
	return m.Log.Number
}

// onSide returns the size of x in the chosen tail: 0 if it lies on the other side.
func (m Meaning) onSide(x float64) float64 {
	switch m.Tail {
	case "left":
		return max(0, -x)
	case "abs":
		return math.Abs(x)
	}
	return max(0, x)
}

// size undoes the logarithm, if the values are logarithms.
func (m Meaning) size(x float64) float64 {
	switch m.base() {
	case 0:
		return x
	case math.E:
		return math.Exp(x)
	}
	return math.Pow(m.base(), x)
}

// parseOutcome reads a word that says by itself whether a value is censored.
func parseOutcome(cell []byte) (censored, ok bool) {
	switch strings.Join(wordsOf(string(cell)), " ") {
	case "censored", "censor", "cens", "right censored", "alive", "living", "ongoing":
		return true, true
	case "uncensored", "not censored", "observed", "exact", "event", "dead", "death", "died", "deceased", "failed", "failure", "relapse", "ended", "completed":
		return false, true
	}
	return false, false
}

// holdsOneTwo is true of the coding of R's package survival: 1 for censored, 2 for an event.
func holdsOneTwo(col *column) bool {
	head := col.numbers[:min(len(col.numbers), headRows)]
	return col.numeric && slices.Contains(head, 2) && !slices.ContainsFunc(head, func(x float64) bool { return x != 1 && x != 2 })
}

// holdsMarks is true of a column that may say which values are censored: by
// its name above flags, or by its words.
func holdsMarks(col *column) bool {
	if (isCensorMark(col.name) || isEventMark(col.name)) && (col.holdsFlags() || holdsOneTwo(col)) {
		return true
	}
	isOutcome := func(cell []byte) bool { _, ok := parseOutcome(cell); return ok }
	isOpen := func(cell []byte) bool { censored, _ := parseOutcome(cell); return censored }
	return col.isText() && (saysCensored(col) || mostly(col.cells, isOutcome) && slices.ContainsFunc(col.cells, isOpen))
}

// saysCensored is true if the word is in the name, or is one of a few in the cells.
func saysCensored(col *column) bool {
	const mostOutcomes = 5
	isWord := func(cell []byte) bool { return hasWord(string(cell), "censored censor cens") }
	return isCensorMark(col.name) && col.holdsFlags() || col.isText() && col.distinct(nil) <= mostOutcomes && col.repeats() && slices.ContainsFunc(col.cells, isWord)
}

func (o Options) checkMeaning() error {
	for _, bound := range []struct {
		name  string
		value *float64
	}{{"cap", o.Cap}, {"xmax", o.Xmax}} {
		switch {
		case bound.value == nil || o.size(*bound.value) > 0 && !math.IsInf(o.size(*bound.value), 0):
		case o.base() != 0:
			return fmt.Errorf("%s is out of range; give it as a logarithm, like the values", o.spellOwn(bound.name))
		default:
			return fmt.Errorf("%s is out of range; give a positive size", o.spellOwn(bound.name))
		}
	}
	switch {
	case o.Cap != nil && o.Xmax != nil && *o.Cap > *o.Xmax:
		return fmt.Errorf("%s lies above %s, where nothing could be recorded; leave one out", o.spellOwn("cap"), o.spellOwn("xmax"))
	case isSet(o.Tail) && o.base() != 0:
		return fmt.Errorf("%s makes every value a positive size, so there is no side to choose; for log returns give %s alone", o.spellOwn("log"), o.spellOwn("tail"))
	case o.Censored != "" && o.Observed != "":
		return fmt.Errorf("%s and %s both say which values are censored; leave one out", o.spellOwn("censored"), o.spellOwn("observed"))
	}
	return nil
}

func (o Options) checkCeiling(s framework.Sample) error {
	if largest := s.Values[len(s.Values)-1]; o.Xmax != nil && largest > *o.Xmax {
		return fmt.Errorf("%s says that nothing larger could be recorded, but it is exceeded by %s, and the largest is %s; raise it, or leave it out",
			o.spellOwn("xmax"), plural(s.CountAbove(*o.Xmax), "observation"), shortNumber(largest))
	}
	return nil
}

// checkCap is for all the data, since a single group may well lie above the cap.
func (o Options) checkCap(s framework.Sample) error {
	if o.Cap != nil && s.Values[0] > *o.Cap {
		return fmt.Errorf("%s lies below every value, the least of which is %s, so none would be known; raise it, or leave it out", o.spellOwn("cap"), shortNumber(s.Values[0]))
	}
	return nil
}

// interpret turns logarithms into sizes, and applies the cap and the ceiling.
// It changes the slices of s.
func (o Options) interpret(s framework.Sample) (framework.Sample, error) {
	largest := s.Values[len(s.Values)-1]
	if err := o.checkCeiling(s); err != nil {
		return s, err
	}
	if math.IsInf(o.size(largest), 0) {
		return s, fmt.Errorf("%s is too large for a logarithm; leave out %s", shortNumber(largest), o.spellOwn("log"))
	}
	if o.Cap != nil {
		s = remap(s, func(x float64) float64 { return min(x, *o.Cap) })
	}
	if o.base() != 0 {
		s = remap(s, o.size)
	}
	if s.Incomplete == nil && (o.Cap != nil || o.Xmax != nil) {
		s.Incomplete = &framework.Incomplete{}
	}
	if o.Cap != nil {
		s.Incomplete.Cap = o.size(*o.Cap)
	}
	if o.Xmax != nil {
		s.Incomplete.Ceiling = o.size(*o.Xmax)
	}
	return s, s.Validate()
}

// remap applies an increasing function to every observation, in place, and
// joins the rows that then have one value.
func remap(s framework.Sample, f func(float64) float64) framework.Sample {
	var in framework.Incomplete
	if s.Incomplete != nil {
		in = *s.Incomplete
	}
	last := -1
	for i, x := range s.Values {
		joins := last >= 0 && s.Values[last] == f(x)
		if !joins {
			last++
		}
		s.Values[last] = f(x)
		for _, counts := range [][]int64{s.Counts, in.Censored} {
			if counts != nil && joins {
				counts[last] += counts[i]
			} else if counts != nil {
				counts[last] = counts[i]
			}
		}
		if in.Upper != nil {
			in.Upper[last] = f(in.Upper[i])
		}
	}
	for i, x := range s.Series {
		s.Series[i] = f(x)
	}
	rows := last + 1
	s.Values, s.Counts = s.Values[:rows], s.Counts[:rows]
	if s.Incomplete != nil {
		s.Incomplete.Censored, s.Incomplete.Upper = in.Censored[:min(rows, len(in.Censored))], in.Upper[:min(rows, len(in.Upper))]
	}
	return s
}
