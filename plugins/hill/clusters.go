package hill

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
)

// clusterLevel is the p-value below which extremes are said to cluster. It is
// small because every data file is tested, and most are no series at all.
const clusterLevel = 0.005

// clusters describes when a series of n values is above a threshold.
type clusters struct {
	n              int
	times          []int
	blocks         int
	mean, variance float64 // of the counts in the blocks
	inflation      float64
}

// pValue tests that the times are a random choice, by Bonferroni's bound on
// two tests: one for short clusters, and one for long spells.
func (c clusters) pValue() float64 {
	k := len(c.times)
	share := float64(k) / float64(c.n)
	p := 0.5

	// A gap is short with a probability of about a tenth, or is a gap of 1.
	window, short := max(1, c.n/(10*max(k, 1))), 0
	for i := 1; i < k; i++ {
		if c.times[i]-c.times[i-1] <= window {
			short++
		}
	}
	if short > 0 {
		p = min(p, mathext.RegIncBeta(float64(short), float64(k-short), 1-math.Pow(1-share, float64(window))))
	}

	// The dispersion of the counts is near its χ² law unless most are 0.
	if df := float64(c.blocks - 1); c.mean >= 1 {
		p = min(p, mathext.GammaIncRegComp(df/2, df/2*c.variance/(c.mean*(1-share))))
	}
	return 2 * p
}

func (c clusters) warning() string {
	size := ","
	if c.inflation >= 1.15 {
		size = fmt.Sprintf(": the variance of β is about %.1f times that for independent values,", c.inflation)
	}
	return "the extremes cluster in time" + size + " so intervals that assume independence are too narrow."
}

// looksSorted reports whether the order of a series comes from its values: it
// follows a trend, is sorted within groups, or has equal values together.
func looksSorted(sample framework.Sample) bool {
	series, distinct := sample.Series, len(sample.Values)
	trend, median := trendOf(series)
	var moves, leaps [2]int // falls and rises, and those of them that cross the median
	for i := 1; i < len(series); i++ {
		if from, to := series[i-1], series[i]; from != to {
			way := 0
			if to > from {
				way = 1
			}
			moves[way]++
			if (from > median) != (to > median) {
				leaps[way]++
			}
		}
	}
	all, rare := moves[0]+moves[1], slices.Index(moves[:], min(moves[0], moves[1]))
	// Each sorted group starts with a leap against the usual way. A maximum that decays
	// also has few rises, but more than groups do, and they often stay on one side of the median.
	few := [2]bool{3*moves[0] <= all, 5*moves[1] <= all}
	restarts := 100*moves[rare] <= all || few[rare] && 10*leaps[rare] >= 9*moves[rare]
	together := len(series) > 2*distinct && 5*all < 6*distinct
	return math.Abs(trend) >= 0.8 || restarts || together
}

// trendOf returns the covariance of rank and time, as a share of that of the
// sorted series, and the median. It reads a few thousand evenly spaced values.
func trendOf(series []float64) (trend, median float64) {
	var values, times []float64
	for i := 0; i < len(series); i += len(series)/4096 + 1 {
		values, times = append(values, series[i]), append(times, float64(i))
	}
	sorted := slices.Sorted(slices.Values(values))
	for i, x := range values {
		below, _ := slices.BinarySearch(sorted, x)
		upTo, _ := slices.BinarySearch(sorted, math.Nextafter(x, math.Inf(1)))
		values[i] = float64(below + upTo)
	}
	actual := stat.Covariance(values, times, nil)
	slices.Sort(values)
	return actual / stat.Covariance(values, times, nil), sorted[len(sorted)/2]
}
