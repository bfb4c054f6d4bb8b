package checks

import (
	"math"
	"slices"
	"sync"

	"github.com/tailbench/tailbench/framework"
)

// awkward is a sample on which a method must answer or say why it cannot.
type awkward struct {
	name   string
	sample framework.Sample
}

func table(values []float64, counts ...int64) framework.Sample {
	sample := framework.Sample{Values: values, Counts: counts}
	if sample.N() <= lawSize {
		for i, value := range values {
			sample.Series = append(sample.Series, slices.Repeat([]float64{value}, int(counts[i]))...)
		}
	}
	return sample
}

func tiedSamples() []awkward {
	return []awkward{
		{"one observation", table([]float64{7}, 1)},
		{"a thousand 1s", table([]float64{1}, 1000)},
		{"a thousand 5s", table([]float64{5}, 1000)},
		{"fifty 1000s and one 1001", table([]float64{1000, 1001}, 50, 1)},
		{"0 0 0 5 5 2", table([]float64{0, 2, 5}, 3, 1, 2)},
	}
}

// hugeSamples keeps to what a series can hold where the method needs one.
func hugeSamples(needs framework.Traits) []awkward {
	samples := slices.Clone(hugeSeries())
	if !needs.Has(framework.TimeOrder) {
		samples = append(samples, awkward{"a table of 10^12 observations, too many to expand", hugeCounts()})
	}
	return samples
}

var hugeSeries = sync.OnceValue(func() []awkward {
	random := framework.NewStream("checks", "huge").Rand(1)
	nearLimit := func(x float64) float64 { return min(x, 1e6) * 1e294 }
	return []awkward{
		{"values near 1e300", pareto(random, 0.5, 1000, nearLimit)},
		{"Pareto values with β = 0.1", pareto(random, 0.1, 1000, math.Floor)},
		{"20,000 distinct values", pareto(random, 1, 20_000, math.Abs)},
	}
})

// hugeCounts is so large that expanding its first row fails at once, where 10^9
// would first fill the machine's memory.
func hugeCounts() framework.Sample {
	var sample framework.Sample
	for j := 1.0; j <= 200; j++ {
		sample.Values = append(sample.Values, j)
		sample.Counts = append(sample.Counts, int64(1e12/(j*(j+1))))
	}
	return sample
}

func emptyChains() []awkward { return []awkward{{"a chain that never returns", chain(nil, 1000)}} }

func tiedChains() []awkward {
	return []awkward{
		{"a chain that returns once", chain([]float64{7}, 1000)},
		{"a chain that never leaves", chain(slices.Repeat([]float64{1}, 1000), 1000)},
		{"a chain of period 5", chain(slices.Repeat([]float64{5}, 200), 1002)},
	}
}

var longPath = sync.OnceValue(func() framework.Sample { return chain([]float64{1, 2, 5e5}, 1e6) })

// hugeChains keeps to what a path can hold where the method needs one.
func hugeChains(needs framework.Traits) []awkward {
	samples := []awkward{{"a chain of 10^6 steps", longPath()}}
	if !needs.Has(framework.Path) {
		long := table([]float64{1, 1e300}, 1, 1)
		long.Chain = &framework.Chain{Horizon: 2e300, Visits: 3, Censored: 1e300, Times: []float64{0, 1, 1e300}}
		samples = append(samples, awkward{"a chain of 2e300 steps", long})
	}
	return samples
}
