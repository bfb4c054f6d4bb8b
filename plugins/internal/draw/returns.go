package draw

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
)

const (
	// maxListed limits the visit times and the path, which take 8 bytes an entry.
	maxListed = 20_000_000
	// maxListedIfWanted is the limit where they would only serve a curve.
	maxListedIfWanted = 2_000_000
)

// Returns draws a chain whose return times are period times the law's values,
// without the steps between them. req.N counts its steps, or else its returns.
func (l *Law) Returns(req framework.DrawRequest, period int64, countsReturns bool) (sample framework.Sample, err error) {
	if countsReturns {
		sample, err = l.Table(req.Rand, req.N)
	} else {
		sample, err = l.Renewals(req.Rand, req.N/period)
	}
	if err != nil {
		return sample, err
	}
	for i := range sample.Values {
		sample.Values[i] *= float64(period)
	}
	lastVisit := Sum(sample)
	if lastVisit > math.MaxFloat64 {
		return framework.Sample{}, ErrOverflow
	}
	sample.Chain = &framework.Chain{Horizon: lastVisit, Visits: sample.N() + 1}
	if !countsReturns {
		sample.Chain.Horizon, sample.Chain.Censored = float64(req.N), float64(req.N)-lastVisit
	}
	if sample.Chain.Visits <= ListLimit(req, framework.VisitTimes) {
		sample.Chain.Times = shuffledTimes(req.Rand, sample)
	} else if req.Need.Has(framework.VisitTimes) {
		return framework.Sample{}, TooLongToList("visit times")
	}
	return sample, nil
}

// shuffledTimes returns the visit times of a chain with the given return
// times. Given the table and the summary, all their orders are equally likely.
func shuffledTimes(r *rand.Rand, sample framework.Sample) []float64 {
	times := make([]float64, 1, sample.Chain.Visits)
	for i, value := range sample.Values {
		for range sample.Counts[i] {
			times = append(times, value)
		}
	}
	gaps := times[1:]
	r.Shuffle(len(gaps), func(i, j int) { gaps[i], gaps[j] = gaps[j], gaps[i] })
	// Beyond 2^53 a sum depends on its order, and must still end at the last visit.
	lastVisit := sample.Chain.Horizon - sample.Chain.Censored
	for i := range gaps {
		gaps[i] = min(times[i]+gaps[i], lastVisit)
	}
	times[len(gaps)] = lastVisit
	return times
}

// ListLimit returns the most entries of the visit times or the path to give.
func ListLimit(req framework.DrawRequest, list framework.Traits) int64 {
	switch {
	case req.Need.Has(list):
		return maxListed + 1 // time 0 is free
	case req.Want.Has(list):
		return maxListedIfWanted + 1
	}
	return 0
}

// TooLongToList is the error for a list that is needed but passes [ListLimit].
func TooLongToList(what string) error {
	return fmt.Errorf("an estimator needs the chain's %s, of which the limit is %d entries; use a smaller n", what, maxListed)
}
