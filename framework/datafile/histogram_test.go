package datafile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// histogramOf counts as numpy.histogram does: in even bins from the least value to the largest.
func histogramOf(values []float64, bins int) []float64 {
	least, largest, counts := slices.Min(values), slices.Max(values), make([]float64, bins)
	for _, x := range values {
		counts[min(bins-1, int((x-least)/(largest-least)*float64(bins)))]++
	}
	return counts
}

func TestCountsWithoutTheirBinsAreToldFromSamples(t *testing.T) {
	checkFlagged(t, []flagged{
		{"ten even bins", lineEach("298 0 1 0 0 0 0 0 0 1"), "", "0×7 1×2 298", "lower edge before its count, and give --as bins"},
		{"beside an empty column", lineEach("count, 298, 0, 1, 0, 0, 0, 0, 0, 0, 1,"), "", "0×7 1×2 298", "look like a histogram"},
	})

	r := rand.New(rand.NewPCG(3, 4))
	const trials = 300
	var even, logarithmic, samples int
	for range trials {
		beta, logs, sizes := pick(r, 0.5, 1, 2, 3), make([]float64, pick(r, 1000, 3000)), []float64{}
		for i := range logs {
			logs[i] = r.ExpFloat64() / beta
			sizes = append(sizes, math.Exp(logs[i]))
		}
		if isBareHistogram(histogramOf(sizes, pick(r, 10, 20, 50, 1000))) {
			even++
		}
		if isBareHistogram(histogramOf(logs, pick(r, 10, 20, 50))) {
			logarithmic++
		}
		sample, lowest := sizes[:pick(r, 20, 50, 200, 1000)], pick(r, 0.0, 1)
		for i, x := range sample {
			sample[i] = math.Floor(x) - 1 + lowest
		}
		if isBareHistogram(sample) {
			samples++
		}
	}
	if even < 0.98*trials || logarithmic < 0.85*trials || samples > 0.02*trials {
		t.Errorf("of %d each, %d even histograms, %d logarithmic ones and %d samples were taken for histograms", trials, even, logarithmic, samples)
	}
}
