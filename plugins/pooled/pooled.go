package pooled

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

const (
	fewestObservations = 5
	leastRange         = 1.2 // the largest value over the smallest
)

// Estimator is the method `pooled`. It has no parameters.
type Estimator struct{}

// Describe implements [framework.Estimator].
func (Estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name:    "pooled",
		Version: "1",
		Help:    "average over thresholds and tail models, each weighted by its fit; needs no tuning",
	}
}

// Estimate implements [framework.Estimator]. It uses no randomness.
func (Estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	positive := sample.Above(0)
	positive.Chain = sample.Chain
	if reason := whyNoTail(positive); reason != "" {
		return framework.Undefined(reason), nil
	}
	table := newLifeTable(positive)
	candidates := fitAll(table, modelsFor(table, sample.Chain != nil))
	if len(candidates) == 0 {
		return framework.Undefined("the values are too few or too close together to show a slope"), nil
	}
	estimate := combine(candidates, unfinishedLength(sample) > 0, opts.Level)
	start := bestGuess(candidates).medianStart(len(table.bins))
	estimate.Threshold, estimate.Used = positive.Above(table.cuts[start]).Values[0], table.ending[start]
	return estimate, nil
}

func unfinishedLength(s framework.Sample) float64 {
	if s.Chain == nil {
		return 0
	}
	return s.Chain.Censored
}

// whyNoTail returns what keeps a sample of positive values from having an estimate, or "".
func whyNoTail(s framework.Sample) string {
	switch {
	case len(s.Values) == 0 && s.Chain != nil:
		return "the chain never returned"
	case len(s.Values) == 0:
		return "no value is above 0"
	}
	least, largest := s.Values[0], max(s.Values[len(s.Values)-1], unfinishedLength(s))
	switch {
	case s.N() < fewestObservations && unfinishedLength(s) == 0:
		return "fewer than 5 values are above 0"
	case largest == least:
		return "all values above 0 are equal"
	case largest/least < leastRange:
		return "the values above 0 lie within 20% of each other, which is too narrow to show a tail"
	}
	return ""
}

// combine turns the candidates into an estimate with its interval.
func combine(candidates []candidate, stoppedByClock bool, level float64) framework.Estimate {
	mean, variance := bestGuess(candidates).moments()
	beta := math.Exp(mean) / (1 + variance)
	if stoppedByClock {
		beta = math.Exp(mean) * (1 + variance)
	}
	wide, z, z95 := cautious(candidates), framework.CriticalValue(level), framework.CriticalValue(0.95)
	return framework.Estimate{
		Beta:  beta,
		SE:    beta * (wide.quantile(z95) - wide.quantile(-z95)) / (2 * z95),
		Lower: min(beta, math.Exp(wide.quantile(-z))),
		Upper: max(beta, math.Exp(wide.quantile(z))),
	}
}
