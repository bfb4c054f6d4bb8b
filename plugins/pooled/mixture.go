package pooled

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

const (
	negligible = 1e-5 // of the largest weight
	caution    = 0.8  // the power that flattens the weights for the interval
)

// component is a normal law for ln β.
type component struct {
	weight, mean, sd float64
	start            int
}

// mixture is a law for ln β whose weights add up to 1.
type mixture []component

// bestGuess weighs the candidates for the estimate, leaning toward the precise ones.
func bestGuess(candidates []candidate) mixture {
	return mix(candidates, func(c candidate) float64 { return c.logWeight - math.Log(c.variance) })
}

// cautious weighs the candidates for the interval. Its weights are flatter and
// lean toward those that assume less, since a bias too small to be seen in the
// fit is still as large as the standard error.
func cautious(candidates []candidate, power float64) mixture {
	return mix(candidates, func(c candidate) float64 { return power*c.logWeight + math.Log(c.variance)/2 })
}

func mix(candidates []candidate, logWeight func(candidate) float64) mixture {
	m, largest := make(mixture, len(candidates)), math.Inf(-1)
	for i, c := range candidates {
		m[i] = component{logWeight(c), c.logBeta, math.Sqrt(c.variance), c.start}
		largest = max(largest, m[i].weight)
	}
	m = slices.DeleteFunc(m, func(c component) bool { return c.weight < largest+math.Log(negligible) })
	var total float64
	for i := range m {
		m[i].weight = math.Exp(m[i].weight - largest)
		total += m[i].weight
	}
	for i := range m {
		m[i].weight /= total
	}
	return m
}

func (m mixture) moments() (mean, variance float64) {
	for _, c := range m {
		mean += c.weight * c.mean
	}
	for _, c := range m {
		variance += c.weight * (c.sd*c.sd + (c.mean-mean)*(c.mean-mean))
	}
	return mean, variance
}

// quantile finds by bisection the point below which lies as much as lies below z in a standard normal law.
func (m mixture) quantile(z float64) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, c := range m {
		low, high = min(low, c.mean+z*c.sd), max(high, c.mean+z*c.sd)
	}
	wanted := math.Erfc(-z / math.Sqrt2)
	for range 22 {
		middle, below := (low+high)/2, 0.0
		for _, c := range m {
			below += c.weight * math.Erfc((c.mean-middle)/(c.sd*math.Sqrt2))
		}
		if below < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// weightByStart returns the weight of each of n starting thresholds.
func (m mixture) weightByStart(n int) []float64 {
	weights := make([]float64, n)
	for _, c := range m {
		weights[c.start] += c.weight
	}
	return weights
}

// medianStart returns the start that halves the weight.
func (m mixture) medianStart(n int) int {
	var sum float64
	return slices.IndexFunc(m.weightByStart(n), func(w float64) bool {
		sum += w
		return sum >= 0.5
	})
}

// pooling holds what turns candidates into an estimate.
type pooling struct {
	doubt          float64
	stoppedByClock bool
	level          float64
}

func (p pooling) pool(candidates []candidate) framework.Estimate {
	// From k observations of a Pareto law the variance is 1/k, and maximum
	// likelihood is too large by about that share. Where a clock stops the
	// sample, few observations mean a long wait, and it is too small.
	mean, variance := bestGuess(candidates).moments()
	beta := math.Exp(mean) / (1 + variance)
	if p.stoppedByClock {
		beta = math.Exp(mean) * (1 + variance)
	}
	// If the tail may be light, β may be larger than it looks, but not smaller.
	lower, upper := cautious(candidates, caution), cautious(candidates, caution/(1+p.doubt))
	z, z95 := framework.CriticalValue(p.level), framework.CriticalValue(0.95)
	return framework.Estimate{
		Beta:  beta,
		SE:    beta * (upper.quantile(z95) - lower.quantile(-z95)) / (2 * z95),
		Lower: min(beta, math.Exp(lower.quantile(-z))),
		Upper: max(beta, math.Exp(upper.quantile(z))),
	}
}

// bounded reports whether all the numbers of e are positive and finite.
func bounded(e framework.Estimate) bool { return e.Validate() == nil && e.Lower > 0 && e.SE > 0 }
