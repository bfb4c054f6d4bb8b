package framework

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// Sample is a frequency table. An estimator neither changes its slices nor
// keeps them after its call.
type Sample struct {
	Values []float64 // finite, distinct and increasing; those up to 0 lie in no tail
	Counts []int64   // how often each value occurs, at least once
	Chain  *Chain    // set when the values are a chain's completed return times

	Series     []float64   // the observations in time order; only for an estimator that needs or uses TimeOrder
	Incomplete *Incomplete // nil when every observation is exact
}

// Chain is what a path of a Markov chain shows beyond its return times. Times
// are float64 because a chain stopped at a return can run past 2^63 steps.
type Chain struct {
	Horizon  float64 // steps taken
	Visits   int64   // visits to the atom; a start in it counts
	Censored float64 // steps since the last visit: the unfinished excursion is longer than this

	Times []float64 // increasing times of the visits; only for an estimator that needs VisitTimes
	Path  []float64 // states at times 0 to Horizon; only for an estimator that needs Path
}

// Tabulate returns the frequency table of values, which it sorts in place.
func Tabulate(values []float64) Sample {
	slices.Sort(values)
	var s Sample
	for _, v := range values {
		s.add(v, 1)
	}
	return s
}

// NewSample returns the frequency table of values that occur counts times.
// The values may come in any order and may repeat, and a count may be 0.
func NewSample(values []float64, counts []int64) (Sample, error) {
	if len(values) != len(counts) {
		return Sample{}, fmt.Errorf("%d values but %d counts", len(values), len(counts))
	}
	type row struct {
		value float64
		count int64
	}
	rows := make([]row, 0, len(values))
	var total int64
	for i, c := range counts {
		if c < 0 {
			return Sample{}, fmt.Errorf("the value %g has the negative count %d", values[i], c)
		}
		if total += c; total < 0 {
			return Sample{}, errTooMany
		}
		if c > 0 {
			rows = append(rows, row{values[i], c})
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.value, b.value) })
	var s Sample
	for _, r := range rows {
		s.add(r.value, r.count)
	}
	return s, s.Validate()
}

var errTooMany = errors.New("the counts add up to more than 2^63")

func (s *Sample) add(value float64, count int64) {
	if last := len(s.Values) - 1; last >= 0 && s.Values[last] == value {
		s.Counts[last] += count
		return
	}
	s.Values = append(s.Values, value)
	s.Counts = append(s.Counts, count)
}

// N returns the number of observations.
func (s Sample) N() int64 { return sum(s.Counts) }

// CountAbove returns the number of observations strictly above x.
func (s Sample) CountAbove(x float64) int64 { return sum(s.Above(x).Counts) }

// Above returns the part of the table strictly above x. It shares memory with s.
func (s Sample) Above(x float64) Sample {
	i := sort.Search(len(s.Values), func(i int) bool { return s.Values[i] > x })
	return Sample{Values: s.Values[i:], Counts: s.Counts[i:], Incomplete: s.Incomplete.from(i)}
}

// Whole reports whether every value is a whole number.
func (s Sample) Whole() bool {
	return !slices.ContainsFunc(s.Values, func(v float64) bool { return v != math.Trunc(v) })
}

// Validate reports the first way in which s breaks the rules of its type.
func (s Sample) Validate() error {
	if len(s.Values) != len(s.Counts) {
		return fmt.Errorf("%d values but %d counts", len(s.Values), len(s.Counts))
	}
	var total int64
	for i, v := range s.Values {
		total += s.Counts[i]
		switch {
		case !finite(v):
			return fmt.Errorf("the value %g is not a finite number", v)
		case i > 0 && v <= s.Values[i-1]:
			return fmt.Errorf("the values must be distinct and increasing, but %g follows %g", v, s.Values[i-1])
		case s.Counts[i] < 1:
			return fmt.Errorf("the value %g has the count %d; counts start at 1", v, s.Counts[i])
		case total < 0:
			return errTooMany
		}
	}
	if c := s.Chain; c != nil && (!finite(c.Horizon) || c.Visits < 0 || !(0 <= c.Censored && c.Censored <= c.Horizon)) {
		return fmt.Errorf("no chain has a horizon of %g, %d visits and %g steps since the last", c.Horizon, c.Visits, c.Censored)
	}
	if len(s.Series) > 0 && int64(len(s.Series)) != total {
		return fmt.Errorf("the series has %d observations, but its table has %d", len(s.Series), total)
	}
	return s.Incomplete.validate(s.Values, s.Counts)
}

func sum(counts []int64) (total int64) {
	for _, c := range counts {
		total += c
	}
	return total
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
