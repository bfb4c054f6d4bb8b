package checks

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// The slope of the survival function is measured between these ranks from the
// top, which gives it a standard error of about 4%.
const (
	lowRank, highRank = 1000, 100
	fewestObserved    = 4 * lowRank
	lightestTail      = 3 // beyond it, the ranks fall on a handful of tied values
)

func (c *sourceChecks) accuracy() (string, error) {
	truth := cmp.Or(c.Truth, c.plan.Beta)
	switch {
	case truth == 0:
		return "", skip("the source states no β; give the truth to check it")
	case truth > lightestTail:
		return "", skip("a tail with β = %g is too light to measure", truth)
	case c.huge == nil:
		return "", skip("there is no huge sample to measure")
	case c.huge.Forms() != 0:
		return "", skip("the slope of %s is not β", c.huge.Forms())
	}
	pool, err := c.pooled()
	if err != nil {
		return "", err
	}
	if pool.N() < fewestObserved {
		return "", skip("%d observations are too few to measure β", pool.N())
	}
	low, lowCount := fromTop(pool, lowRank)
	high, highCount := fromTop(pool, highRank)
	if low <= 0 || low == high {
		return "", fmt.Errorf("the source states β = %g, but its values of rank %d and %d from the top are %g and %g", truth, lowRank, highRank, low, high)
	}
	slope := math.Log(lowCount/highCount) / math.Log(high/low)
	detail := fmt.Sprintf("the tail has slope %.2f for β = %g", slope, truth)
	if !roughly(slope, truth) {
		return "", fmt.Errorf("%s, between the values %g and %g; β is the exponent of P(S > x), not of the density", detail, low, high)
	}
	return detail, nil
}

// pooled adds further paths to a chain's, which returns far less often than it steps.
func (c *sourceChecks) pooled() (framework.Sample, error) {
	if c.huge.N() >= hugeSize/10 || c.plan.Once {
		return *c.huge, nil
	}
	const paths = 20 // few enough that the ranks stay far below the horizon
	var replicates []int64
	for replicate := int64(2); replicate <= paths; replicate++ {
		replicates = append(replicates, replicate)
	}
	samples, err := c.drawSized(hugeSize, replicates...)
	if err != nil {
		return framework.Sample{}, err
	}
	pool := Restrict(*c.huge, 0)
	for _, sample := range samples {
		pool.Values, pool.Counts = append(pool.Values, sample.Values...), append(pool.Counts, sample.Counts...)
	}
	return framework.NewSample(pool.Values, pool.Counts)
}

// fromTop returns the rank-th largest observation, and how many are at least as large.
func fromTop(sample framework.Sample, rank int64) (value, atLeast float64) {
	i, count := len(sample.Values), int64(0)
	for count < rank {
		i--
		count += sample.Counts[i]
	}
	return sample.Values[i], float64(count)
}

// quantiles holds a stated quantile to the huge sample, loosely, since a series may be dependent.
func (c *sourceChecks) quantiles() (string, error) {
	size, err := c.Quantile(hugeSize, askedExceedance)
	if err != nil || c.huge == nil || c.huge.Forms() != 0 || c.huge.N() < hugeSize/10 {
		return "", skip("the source states none, or has no huge exact sample to show them")
	}
	share := func(x float64) float64 { return float64(c.huge.CountAbove(x)) / float64(c.huge.N()) }
	above, atLeast := share(size), share(math.Nextafter(size, math.Inf(-1)))
	detail := fmt.Sprintf("a share of %.2g exceeds %g, the quantile for %g", above, size, askedExceedance)
	if above > (1+tolerance)*askedExceedance || atLeast < (1-tolerance)*askedExceedance {
		return "", fmt.Errorf("%s; a quantile is the least x with P(S > x) ≤ exceedance", detail)
	}
	return detail, nil
}
