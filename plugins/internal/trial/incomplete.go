package trial

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Censor gives each observation of s an independent Pareto limit with index
// beta, rounded down for whole numbers. One that reaches its limit is censored there.
func Censor(s framework.Sample, beta float64, seed int) framework.Sample {
	rng, values, whole := framework.NewStream("censor").Rand(int64(seed)), Expand(s), s.Whole()
	var limits []float64
	for i, x := range values {
		limit := math.Exp(rng.ExpFloat64() / beta)
		if whole {
			limit = math.Floor(limit)
		}
		if x >= limit {
			values[i], limits = limit, append(limits, limit)
		}
	}
	s = framework.Tabulate(values)
	s.Incomplete = &framework.Incomplete{Censored: make([]int64, len(s.Values))}
	for _, limit := range limits {
		row, _ := slices.BinarySearch(s.Values, limit)
		s.Incomplete.Censored[row]++
	}
	return s
}

// Cap records the values of s from limit on as limit.
func Cap(s framework.Sample, limit float64) framework.Sample {
	s = recode(s, func(x float64) float64 { return min(x, limit) })
	s.Incomplete = &framework.Incomplete{Cap: limit}
	return s
}

// Truncate drops the values of s above ceiling.
func Truncate(s framework.Sample, ceiling float64) framework.Sample {
	rows := len(s.Values) - len(s.Above(ceiling).Values)
	return framework.Sample{Values: s.Values[:rows], Counts: s.Counts[:rows], Incomplete: &framework.Incomplete{Ceiling: ceiling}}
}

// Bin counts the values of s, which are at least 1, between the powers of a whole ratio.
func Bin(s framework.Sample, ratio float64) framework.Sample {
	s = recode(s, func(x float64) float64 {
		edge := 1.0
		for edge*ratio <= x {
			edge *= ratio
		}
		return edge
	})
	s.Incomplete = new(framework.Incomplete)
	for _, edge := range s.Values {
		s.Incomplete.Upper = append(s.Incomplete.Upper, edge*ratio)
	}
	return s
}

func recode(s framework.Sample, code func(float64) float64) framework.Sample {
	values := make([]float64, len(s.Values))
	for i, x := range s.Values {
		values[i] = code(x)
	}
	s, _ = framework.NewSample(values, s.Counts) // the counts are those of a valid sample
	return s
}
