package datafile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Meaning says what the numbers of a file stand for. Its zero value takes them
// as exact sizes. A source that embeds it takes the parameters that this
// package's errors name, and [framework.Configure] sets it from a command line.
type Meaning struct {
	Degree   string                 `param:"degree" default:"total" words:"total,in,out" help:"which edges of a node count, in an edge list"`
	Tail     string                 `param:"tail" default:"auto" words:"auto,right,left,abs" help:"the side of signed data; the other side counts in n and lies in no tail"`
	Log      framework.NumberOrWord `param:"log" default:"none" words:"none,e" range:"(1,inf)" help:"the values are logarithms to this base"`
	Censored string                 `param:"censored" default:"" help:"column that marks, by 1 or true, the values only known to be at least that"`
	Cap      *float64               `param:"cap" help:"values of this size and more are only known to be at least that"`
	Xmax     *float64               `param:"xmax" help:"nothing above this value could have been recorded"`
	By       string                 `param:"by" default:"" help:"column that parts the rows into groups"`
}

func (m Meaning) signed() bool { return m.Tail != "" && m.Tail != auto }

// base is 0 unless the values are logarithms.
func (m Meaning) base() float64 {
	if m.Log.Word == "e" {
		return math.E
	}
	return m.Log.Number
}

// size returns the size that a number of the file stands for.
func (m Meaning) size(x float64) float64 {
	switch base := m.base(); {
	case base == math.E:
		return math.Exp(x)
	case base != 0:
		return math.Pow(base, x)
	case m.Tail == "left":
		return max(0, -x)
	case m.Tail == "abs":
		return math.Abs(x)
	}
	return max(0, x)
}

// bound returns the size that a cap or a ceiling stands for, and 0 for none.
func (o Options) bound(name string, given *float64) (float64, error) {
	if given == nil {
		return 0, nil
	}
	size, cure := *given, "give a positive size"
	if o.base() != 0 {
		size, cure = o.size(size), "give it as a logarithm, like the values"
	}
	if !(size > 0) || math.IsInf(size, 0) {
		return 0, fmt.Errorf("%s is out of range; %s", o.spellNumber(name, *given), cure)
	}
	return size, nil
}

// interpret turns the numbers of a file into sizes. The sample may hold
// negative values, and its Incomplete the censored counts or the bins.
func (o Options) interpret(s framework.Sample) (framework.Sample, error) {
	top, err := o.bound("cap", o.Cap)
	ceiling, ceilingErr := o.bound("xmax", o.Xmax)
	if err = cmp.Or(err, ceilingErr); err != nil || len(s.Values) == 0 {
		return s, err
	}
	if o.signed() || o.base() != 0 {
		largest := s.Values[len(s.Values)-1]
		if s = remap(s, o.size); math.IsInf(s.Values[len(s.Values)-1], 0) {
			return s, fmt.Errorf("%s is too large for a logarithm; leave out %s", shortNumber(largest), o.spell("log", o.logName()))
		}
	}
	if largest := s.Values[len(s.Values)-1]; ceiling != 0 && largest > ceiling {
		return s, fmt.Errorf("%s says that nothing larger could be recorded, but the largest value is %s, with %s above the bound; raise it, or leave it out",
			o.spellNumber("xmax", *o.Xmax), shortNumber(o.asWritten(largest)), plural(s.CountAbove(ceiling), "observation"))
	}
	if top != 0 {
		s = remap(s, func(x float64) float64 { return min(x, top) })
	}
	if top != 0 || ceiling != 0 {
		if s.Incomplete == nil {
			s.Incomplete = &framework.Incomplete{}
		}
		s.Incomplete.Cap, s.Incomplete.Ceiling = top, ceiling
	}
	return s, s.Validate()
}

// asWritten undoes the logarithm.
func (m Meaning) asWritten(size float64) float64 {
	if m.base() == 0 {
		return size
	}
	return math.Log(size) / math.Log(m.base())
}

func (m Meaning) logName() string { return cmp.Or(m.Log.Word, shortNumber(m.Log.Number)) }

// remap applies f to every observation, and joins the rows that then have one value.
func remap(s framework.Sample, f func(float64) float64) framework.Sample {
	order := make([]int32, len(s.Values))
	for i, x := range s.Values {
		order[i], s.Values[i] = int32(i), f(x)
	}
	for i, x := range s.Series {
		s.Series[i] = f(x)
	}
	slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(s.Values[i], s.Values[j]) })
	out := framework.Sample{Series: s.Series}
	var censored []int64
	for _, i := range order {
		if last := len(out.Values) - 1; last < 0 || out.Values[last] != s.Values[i] {
			out.Values, out.Counts, censored = append(out.Values, s.Values[i]), append(out.Counts, 0), append(censored, 0)
		}
		out.Counts[len(out.Counts)-1] += s.Counts[i]
		censored[len(censored)-1] += s.CensoredAt(int(i))
	}
	if s.Forms()&framework.Censored != 0 {
		out.Incomplete = &framework.Incomplete{Censored: censored}
	}
	return out
}
