package framework

import (
	"errors"
	"fmt"
)

// Incomplete says in which ways a sample's observations are not exact. Its
// slices run beside Sample.Values. A field left at zero says nothing.
type Incomplete struct {
	Censored []int64   // how many of a row's observations are only known to be at least its value
	Cap      float64   // observations of this size and more were recorded as this value
	Upper    []float64 // a row's observations lie in [value, upper); +Inf for an open last bin
	Ceiling  float64   // nothing above it could have been recorded
}

// Forms returns the ways in which the sample is incomplete: 0 if it is exact.
func (s Sample) Forms() (forms Traits) {
	in := s.Incomplete
	if in == nil {
		return 0
	}
	if len(in.Censored) > 0 {
		forms |= Censored
	}
	if in.Cap != 0 {
		forms |= Capped
	}
	if len(in.Upper) > 0 {
		forms |= Binned
	}
	if in.Ceiling != 0 {
		forms |= Truncated
	}
	return forms
}

// CensoredAt returns how many observations of a row are only known to be at
// least its value, whether by censoring or by the cap.
func (s Sample) CensoredAt(row int) int64 {
	switch in := s.Incomplete; {
	case in == nil:
		return 0
	case in.Cap != 0 && s.Values[row] == in.Cap:
		return s.Counts[row]
	case len(in.Censored) > 0:
		return in.Censored[row]
	}
	return 0
}

// from returns what is said of the rows from the given one on.
func (in *Incomplete) from(row int) *Incomplete {
	if in == nil {
		return nil
	}
	rest := *in
	rest.Censored, rest.Upper = in.Censored[min(row, len(in.Censored)):], in.Upper[min(row, len(in.Upper)):]
	return &rest
}

func (in *Incomplete) validate(values []float64, counts []int64) error {
	if in == nil {
		return nil
	}
	if len(in.Censored) > 0 && len(in.Censored) != len(values) || len(in.Upper) > 0 && len(in.Upper) != len(values) {
		return errors.New("censored counts and upper edges, where given, need one entry for each value")
	}
	for _, limit := range [...]Extra{{"cap", in.Cap}, {"ceiling", in.Ceiling}} {
		if !finite(limit.Value) || limit.Value < 0 {
			return fmt.Errorf("the %s must be a positive number, not %g", limit.Name, limit.Value)
		}
		if last := len(values) - 1; limit.Value != 0 && last >= 0 && values[last] > limit.Value {
			return fmt.Errorf("the value %g lies above the %s of %g", values[last], limit.Name, limit.Value)
		}
	}
	for i, censored := range in.Censored {
		if censored < 0 || censored > counts[i] {
			return fmt.Errorf("the value %g occurs %d times, so %d of them cannot be censored", values[i], counts[i], censored)
		}
	}
	for i, upper := range in.Upper {
		if !(upper > values[i]) || i+1 < len(values) && upper > values[i+1] {
			return fmt.Errorf("the bin [%g, %g) is empty or overlaps the next", values[i], upper)
		}
	}
	return nil
}
