package datafile

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// store keeps the numbers of one layout until the file's decimal mark is known.
type store interface {
	add(value, count number, line int)
	size() int // of what it keeps, in units
	unit() string
	// finish returns the line at fault with an error, where there is one.
	finish(decimal byte) (data Data, line int, err error)
}

func newStore(as Layout) store {
	switch as {
	case Counts:
		return &countStore{}
	case Path:
		return &pathStore{}
	}
	return &valueStore{sure: newTally(), doubtful: map[byte]*tally{}}
}

type valueStore struct {
	sure     *tally
	doubtful map[byte]*tally // by mark; at most 10^6 distinct values each
}

func (s *valueStore) add(value, _ number, _ int) {
	if value.doubt == 0 {
		s.sure.add(value.value)
		return
	}
	if s.doubtful[value.doubt] == nil {
		s.doubtful[value.doubt] = newTally()
	}
	s.doubtful[value.doubt].add(value.value)
}

func (s *valueStore) size() int    { return len(s.sure.sorted.Values) }
func (s *valueStore) unit() string { return "distinct values" }

func (s *valueStore) finish(decimal byte) (Data, int, error) {
	sample := s.sure.sample()
	for mark, doubtful := range s.doubtful {
		part := doubtful.sample()
		for i, digits := range part.Values {
			part.Values[i] = number{value: digits, doubt: mark}.under(decimal)
		}
		sample = merge(sample, part)
	}
	return Data{As: Values, Sample: sample}, 0, nil
}

// series is numbers in the order of the file.
type series struct {
	values []float64
	doubts []byte
}

func (s *series) add(x number) {
	s.values, s.doubts = append(s.values, x.value), append(s.doubts, x.doubt)
}

func (s *series) under(decimal byte) []float64 {
	for i, doubt := range s.doubts {
		s.values[i], s.doubts[i] = number{value: s.values[i], doubt: doubt}.under(decimal), 0
	}
	return s.values
}

type pathStore struct{ states series }

func (s *pathStore) add(value, _ number, _ int) { s.states.add(value) }
func (s *pathStore) size() int                  { return len(s.states.values) }
func (s *pathStore) unit() string               { return "states" }

func (s *pathStore) finish(decimal byte) (Data, int, error) {
	return Data{As: Path, Path: s.states.under(decimal)}, 0, nil
}

type countStore struct {
	values, counts series
	lines          []int
}

func (s *countStore) add(value, count number, line int) {
	s.values.add(value)
	s.counts.add(count)
	s.lines = append(s.lines, line)
}

func (s *countStore) size() int    { return len(s.lines) }
func (s *countStore) unit() string { return "rows of counts" }
func (s *countStore) turn()        { s.values, s.counts = s.counts, s.values }

func (s *countStore) columns(decimal byte) (values, counts []float64) {
	return s.values.under(decimal), s.counts.under(decimal)
}

func (s *countStore) finish(decimal byte) (Data, int, error) {
	values, counts := s.columns(decimal)
	whole := make([]int64, len(counts))
	for i, count := range counts {
		if count < 0 || count != math.Trunc(count) || count >= 1<<53 {
			return Data{}, s.lines[i], fmt.Errorf("the count %s is not a whole number from 0 to 2^53", framework.Number(count).Text)
		}
		if values[i] < 0 {
			return Data{}, s.lines[i], fmt.Errorf("the value %s is negative", framework.Number(values[i]).Text)
		}
		whole[i], values[i] = int64(count), math.Abs(values[i]) // no −0
	}
	sample, err := framework.NewSample(values, whole)
	return Data{As: Counts, Sample: sample}, 0, err
}
