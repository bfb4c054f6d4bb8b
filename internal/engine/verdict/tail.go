package verdict

import "github.com/tailbench/tailbench/framework"

// tailShape is what the largest values of a sample show.
type tailShape uint8

const (
	unknown  tailShape = iota // too few observations to look
	powerLaw                  // heavier than exponential, and no cut-off
	light                     // not shown to be heavier than exponential
	cutOff                    // heavier at first, and then lighter than a power law
)

// The cut-offs are for twice the log-likelihood ratio. A goodness-of-fit test
// would let small light-tailed samples pass for want of power, so here the power
// law bears the burden of proof. TestRates holds the constants to their rates.
const (
	heavyEvidence  = 10.0
	strongEvidence = 30.0
	cutOffEvidence = 9.0

	// Light tails can look heavy further in, so the proof must lie in this many values.
	provingTail = 300

	longestTail, shortestTail = 9 * provingTail, 10
)

// judgeTail compares three laws on ever shorter tails: the exponential, the
// shifted power law (s + x)^−β, which has the first as its limit, and their
// product. It returns the size of the tail that showed a cut-off.
func judgeTail(sample framework.Sample) (shape tailShape, size int64) {
	positive := sample.Above(0)
	n := positive.N()
	if n < shortestTail {
		return unknown, 0
	}
	unfinished := 0.0
	if sample.Chain != nil {
		unfinished = sample.Chain.Censored
	}
	shape = light
	for want := int64(longestTail); want >= shortestTail; want /= 3 {
		tail := top(positive, min(want, n))
		if len(tail.Values) < 3 || want/3 >= n || want > provingTail && tail.N() == top(positive, want/3).N() {
			continue
		}
		heavy, bent := newLifeTable(tail, unfinished).evidence()
		switch {
		case bent > cutOffEvidence:
			shape, size = cutOff, tail.N()
		case shape == light && heavy > heavyEvidence && min(want, n) <= provingTail,
			// A hump in the bulk also spoils the shifted power law, but leaves the far tail heavy.
			shape == cutOff && heavy > strongEvidence && 5*tail.N() <= size:
			shape, size = powerLaw, 0
		}
	}
	return shape, size
}

// top returns the fewest last rows that hold n observations.
func top(s framework.Sample, n int64) framework.Sample {
	i := len(s.Values)
	for n > 0 {
		i--
		n -= s.Counts[i]
	}
	return framework.Sample{Values: s.Values[i:], Counts: s.Counts[i:]}
}
