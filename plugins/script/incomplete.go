package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// incomplete reads lists that run beside the reply's values and counts, and
// moves them beside the rows of the sample. counts is nil if each is 1.
func (r reply) incomplete(sample framework.Sample, values []float64, counts []int64) (*framework.Incomplete, error) {
	if !r.gives("incomplete") {
		return nil, nil
	}
	forms, ok := parseReply(r["incomplete"])
	if !ok {
		return nil, errors.New(`give an object, as in {"cap": 1000}`)
	}
	in := &framework.Incomplete{}
	censored, censoredErr := list(forms, "censored", parseCensored)
	upper, upperErr := list(forms, "upper", parseEdge)
	err := cmp.Or(forms.check("censored", "cap", "upper", "ceiling"), censoredErr, upperErr,
		optional(forms, "cap", parseNumber, &in.Cap), optional(forms, "ceiling", parseNumber, &in.Ceiling))
	if err != nil {
		return nil, err
	}
	if censored != nil && len(censored) != len(values) || upper != nil && len(upper) != len(values) {
		return nil, fmt.Errorf(`"censored" and "upper" need an item for each of the %d values`, len(values))
	}
	if censored != nil {
		in.Censored = make([]int64, len(sample.Values))
	}
	if upper != nil {
		in.Upper = slices.Repeat([]float64{math.NaN()}, len(sample.Values))
	}
	for i, value := range values {
		count := int64(1)
		if counts != nil {
			count = counts[i]
		}
		if censored != nil && censored[i] > count {
			return nil, fmt.Errorf("item %d has %d observations, so %d of them cannot be censored", i+1, count, censored[i])
		}
		row, _ := slices.BinarySearch(sample.Values, value)
		if censored != nil && count > 0 {
			in.Censored[row] += censored[i]
		}
		if upper != nil && count > 0 {
			if !math.IsNaN(in.Upper[row]) && in.Upper[row] != upper[i] {
				return nil, fmt.Errorf("the bin that starts at %g ends at both %g and %g", value, in.Upper[row], upper[i])
			}
			in.Upper[row] = upper[i]
		}
	}
	return in, nil
}

func parseCensored(raw []byte) (int64, error) {
	switch string(raw) {
	case "true":
		return 1, nil
	case "false":
		return 0, nil
	}
	return parseCount(raw)
}

// parseEdge takes null for the end of an open bin, since JSON has no infinity.
func parseEdge(raw []byte) (float64, error) {
	if slices.Contains([]string{"null", `"Inf"`, `"Infinity"`}, string(raw)) {
		return math.Inf(1), nil
	}
	return parseNumber(raw)
}
