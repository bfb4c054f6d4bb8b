package checks

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// law draws samples whose tail index is known exactly.
type law struct {
	name  string
	betas [2]float64 // so far apart that no constant is within the tolerance of both
	draw  func(random *rand.Rand, beta float64) framework.Sample
}

const (
	lawSize    = 5000
	lawHorizon = 100_000
)

func wholePareto() law {
	return law{"whole Pareto values", [2]float64{0.6, 1.3}, func(random *rand.Rand, beta float64) framework.Sample {
		return pareto(random, beta, lawSize, math.Floor)
	}}
}

func realPareto() law {
	return law{"real Pareto values", [2]float64{0.6, 1.3}, func(random *rand.Rand, beta float64) framework.Sample {
		return pareto(random, beta, lawSize, math.Abs)
	}}
}

// paretoChain stays below β = 1, where the tail and regularity indices agree.
func paretoChain() law {
	return law{"a chain with Pareto return times", [2]float64{0.45, 0.9}, func(random *rand.Rand, beta float64) framework.Sample {
		var returns []float64
		for time := 0.0; ; {
			next := math.Floor(paretoDraw(random, beta))
			if time += next; time > lawHorizon {
				return chain(returns, lawHorizon)
			}
			returns = append(returns, next)
		}
	}}
}

func (l law) inputs(beta float64, count int) []Input {
	inputs := make([]Input, count)
	for i := range inputs {
		replicate := int64(i + 1)
		random := framework.NewStream("checks", l.name, framework.Number(beta).Text).Rand(replicate)
		inputs[i] = Input{l.draw(random, beta), replicate}
	}
	return inputs
}

func paretoDraw(random *rand.Rand, beta float64) float64 {
	return math.Pow(1-random.Float64(), -1/beta)
}

func pareto(random *rand.Rand, beta float64, n int, round func(float64) float64) framework.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = round(paretoDraw(random, beta))
	}
	return framework.Tabulate(values)
}

// chain returns the path that starts in the atom and has these return times.
// Its state is the time since the last visit.
func chain(returns []float64, horizon int) framework.Sample {
	times := []float64{0}
	for _, length := range returns {
		times = append(times, times[len(times)-1]+length)
	}
	path, visit := make([]float64, horizon+1), 0
	for t := range path {
		if visit+1 < len(times) && times[visit+1] == float64(t) {
			visit++
		}
		path[t] = float64(t) - times[visit]
	}
	sample := framework.Tabulate(slices.Clone(returns))
	sample.Chain = &framework.Chain{Horizon: float64(horizon), Visits: int64(len(times)), Censored: path[horizon], Times: times, Path: path}
	return sample
}

// awkward is a sample on which a method must answer or say why it cannot.
type awkward struct {
	name   string
	sample framework.Sample
}

func table(values []float64, counts ...int64) framework.Sample {
	return framework.Sample{Values: values, Counts: counts}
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

func hugeSamples() []awkward {
	random := framework.NewStream("checks", "huge").Rand(1)
	nearLimit := func(x float64) float64 { return min(x, 1e6) * 1e294 }
	return []awkward{
		{"values near 1e300", pareto(random, 0.5, 1000, nearLimit)},
		{"Pareto values with β = 0.1", pareto(random, 0.1, 1000, math.Floor)},
		{"20,000 distinct values", pareto(random, 1, 20_000, math.Abs)},
		{"a table of 10^12 observations, too many to expand", hugeCounts()},
	}
}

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

// hugeChains keeps to what a path can hold where the method needs one.
func hugeChains(needs framework.Traits) []awkward {
	const steps = 1_000_000
	samples := []awkward{{"a chain of 10^6 steps", chain([]float64{1, 2, steps / 2}, steps)}}
	if !needs.Has(framework.Path) {
		long := table([]float64{1, 1e300}, 1, 1)
		long.Chain = &framework.Chain{Horizon: 2e300, Visits: 3, Censored: 1e300, Times: []float64{0, 1, 1e300}}
		samples = append(samples, awkward{"a chain of 2e300 steps", long})
	}
	return samples
}

// Restrict returns a copy of sample that holds no more of a chain than traits.
func Restrict(sample framework.Sample, traits framework.Traits) framework.Sample {
	clone := framework.Sample{Values: slices.Clone(sample.Values), Counts: slices.Clone(sample.Counts)}
	if c := sample.Chain; c != nil {
		clone.Chain = &framework.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored}
		if traits.Has(framework.VisitTimes) {
			clone.Chain.Times = slices.Clone(c.Times)
		}
		if traits.Has(framework.Path) {
			clone.Chain.Path = slices.Clone(c.Path)
		}
	}
	return clone
}

// Same reports whether two samples are equal in every part.
func Same(a, b framework.Sample) bool {
	if !slices.Equal(a.Values, b.Values) || !slices.Equal(a.Counts, b.Counts) {
		return false
	}
	x, y := a.Chain, b.Chain
	if x == nil || y == nil {
		return x == y
	}
	return x.Horizon == y.Horizon && x.Visits == y.Visits && x.Censored == y.Censored &&
		slices.Equal(x.Times, y.Times) && slices.Equal(x.Path, y.Path)
}
