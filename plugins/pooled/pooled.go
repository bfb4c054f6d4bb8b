package pooled

import (
	"fmt"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

const (
	fewestObservations = 5
	leastRange         = 1.2 // of the largest value to the smallest
	shortTail          = 20
)

// Estimator is the method `pooled`. It has no parameters.
type Estimator struct{}

// Describe implements [framework.Estimator].
func (Estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name:        "pooled",
		Version:     "1",
		Help:        "average over thresholds and tail models, each weighted by its fit; needs no tuning",
		Recommended: true,
	}
}

// Estimate implements [framework.Estimator]. It uses no randomness and returns no error.
func (Estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	positive := sample.Above(0)
	positive.Chain = sample.Chain
	if reason := whyNoTail(positive); reason != "" {
		return framework.Undefined(reason), nil
	}
	table := newLifeTable(positive)
	excess := dispersion(table)
	table = table.discount(excess)
	candidates := fitAll(table, heavyModels(table), len(table.bins))
	if len(candidates) == 0 {
		return framework.Undefined("the values are too few or too close together to show a slope"), nil
	}

	rival := bestLightLaw(table, candidates)
	rewardWhole(table, candidates)
	if rival.rulesOut(candidates) {
		return framework.Undefined(fmt.Sprintf("the tail falls faster than a power, as that of a %s law does", rival.name)), nil
	}
	p := pooling{doubt: rival.doubt(), stoppedByClock: unfinishedLength(sample) > 0, level: opts.Level}
	estimate := p.pool(candidates)
	if !bounded(estimate) {
		return framework.Undefined("no model fits the sample well enough to set limits on β"), nil
	}
	start := bestGuess(candidates).medianStart(len(table.bins))
	tail := positive.Above(table.cuts[start])
	estimate.Threshold, estimate.Used = tail.Values[0], tail.N()
	estimate.Note = remarks(estimate, excess, rival)
	estimate.Extras = []framework.Extra{{Name: "lattice", Value: table.span}, {Name: "dispersion", Value: excess}}
	if opts.Diagnose {
		estimate.Diagnostics = diagnostics(positive, table, candidates, p, estimate)
	}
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
	case s.Chain != nil && s.N() < fewReturns && (s.N() > 1 || s.Chain.Censored > 0):
		return "" // the time that passed without a return is evidence too
	case s.N() < fewestObservations:
		return fmt.Sprintf("fewer than %d values are above 0", fewestObservations)
	case largest == least:
		return "all values above 0 are equal"
	case largest/least < leastRange:
		return fmt.Sprintf("the largest value is under %g times the smallest, which is too narrow a range to show a tail", leastRange)
	}
	return ""
}

func remarks(e framework.Estimate, excess float64, rival lightLaw) string {
	var notes []string
	if rival.doubt() > 0 {
		notes = append(notes, fmt.Sprintf("a %s law, which has no power tail, fits better", rival.name))
	} else if e.Upper > steepest {
		notes = append(notes, "the sample does not rule out a light tail")
	}
	if excess >= 2 {
		notes = append(notes, fmt.Sprintf("the counts vary %.0f times as much as independent draws would, which the interval allows for", excess))
	}
	if e.Used < shortTail {
		notes = append(notes, fmt.Sprintf("the tail is short (under %d observations)", shortTail))
	}
	return strings.Join(notes, "; ")
}
