package splitchain

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// largestState leaves room for sums of a few steps in a float64.
const largestState = 1e300

// recorded returns the first n steps of the file's path.
func (s *Source) recorded(n int64) ([]float64, error) {
	path, err := s.recording.Steps(*s.File, s.Column, s.Dialect, n)
	switch {
	case err != nil:
		return nil, err
	case slices.ContainsFunc(path, func(x float64) bool { return math.Abs(x) > largestState }):
		return nil, fmt.Errorf("%s: a state is beyond ±%g; rescale the path", *s.File, largestState)
	case (framework.Sample{Values: path}).Whole():
		return nil, s.noDensity("the path is all whole numbers")
	}
	return path, nil
}

func (s *Source) noDensity(why string) error {
	return fmt.Errorf("%s: %s, so it has no transition density to split; name the states that it returns to with --set LO:HI "+
		"(in a scenario, use the source visits)", *s.File, why)
}
