package checks

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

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

// drawn lets all methods that one program checks share their samples. Each method gets a copy.
var drawn sync.Map

type address struct {
	stream    framework.Stream
	replicate int64
}

func (l law) inputs(beta float64, count int) []Input {
	inputs := make([]Input, count)
	for i := range inputs {
		replicate := int64(i + 1)
		stream := framework.NewStream("checks", l.name, framework.Number(beta).Text)
		draw, _ := drawn.LoadOrStore(address{stream, replicate}, sync.OnceValue(func() framework.Sample { return l.draw(stream.Rand(replicate), beta) }))
		inputs[i] = Input{draw.(func() framework.Sample)(), replicate}
	}
	return inputs
}

func paretoDraw(random *rand.Rand, beta float64) float64 {
	return math.Pow(1-random.Float64(), -1/beta)
}

func pareto(random *rand.Rand, beta float64, n int, observe func(float64) float64) framework.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = observe(paretoDraw(random, beta))
	}
	return series(values)
}

func series(values []float64) framework.Sample {
	sample := framework.Tabulate(slices.Clone(values))
	sample.Series = values
	return sample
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
	sample := series(returns)
	sample.Chain = &framework.Chain{Horizon: float64(horizon), Visits: int64(len(times)), Censored: path[horizon], Times: times, Path: path}
	return sample
}

// incompleteForm is a law whose samples mislead a method that takes them for exact.
type incompleteForm struct {
	name  string // of its check
	trait framework.Traits
	law   law
}

const (
	incompleteBeta = 0.6
	capSize        = 100 // 6% of the law lies above it
	binRatio       = 4
)

func incompleteForms() []incompleteForm {
	return []incompleteForm{
		{"censored", framework.Censored, law{name: "censored Pareto values", draw: censoredPareto}},
		{"capped", framework.Capped, law{name: "capped Pareto values", draw: cappedPareto}},
		{"binned", framework.Binned, law{name: "binned Pareto values", draw: binnedPareto}},
		{"truncated", framework.Truncated, law{name: "truncated Pareto values", draw: truncatedPareto}},
	}
}

// censoredPareto censors half of the values, so that what is seen has the index 2β.
func censoredPareto(random *rand.Rand, beta float64) framework.Sample {
	var censored []float64
	sample := pareto(random, beta, lawSize, func(x float64) float64 {
		if end := paretoDraw(random, beta); end < x {
			censored, x = append(censored, end), end
		}
		return x
	})
	sample.Incomplete = &framework.Incomplete{Censored: make([]int64, len(sample.Values))}
	for _, value := range censored {
		row, _ := slices.BinarySearch(sample.Values, value)
		sample.Incomplete.Censored[row]++
	}
	return sample
}

func cappedPareto(random *rand.Rand, beta float64) framework.Sample {
	sample := pareto(random, beta, lawSize, func(x float64) float64 { return min(x, capSize) })
	sample.Incomplete = &framework.Incomplete{Cap: capSize}
	return sample
}

// binnedPareto's edges are not whole numbers, whose bins a method may read as those of a discrete law.
func binnedPareto(random *rand.Rand, beta float64) framework.Sample {
	const scale = 1.1
	sample := pareto(random, beta, lawSize, func(x float64) float64 {
		return scale * math.Pow(binRatio, math.Floor(math.Log(x)/math.Log(binRatio)))
	})
	sample.Incomplete = &framework.Incomplete{}
	for _, lower := range sample.Values {
		sample.Incomplete.Upper = append(sample.Incomplete.Upper, binRatio*lower)
	}
	return sample
}

func truncatedPareto(random *rand.Rand, beta float64) framework.Sample {
	const ceiling = 10 * capSize // a longer range than a cap's, since nothing tells what lies beyond
	sample := pareto(random, beta, lawSize, func(x float64) float64 {
		for x > ceiling {
			x = paretoDraw(random, beta)
		}
		return x
	})
	sample.Incomplete = &framework.Incomplete{Ceiling: ceiling}
	return sample
}
