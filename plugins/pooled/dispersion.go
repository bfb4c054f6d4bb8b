package pooled

import (
	"math"
	"slices"
)

const (
	clearChange     = 3.0 // in standard errors
	fewestReversals = 5   // a smooth law with a bump in its bulk shows up to 3
	changesUsed     = 15
	fewestForChange = 20     // observations in two bins
	medianSquare    = 0.4549 // of a standard normal
)

// dispersion returns by what factor the variance of the counts exceeds that of
// independent draws from a smooth law, as it does for clustered or heaped data.
// It is 1 unless the slope clearly zigzags from bin to bin.
func dispersion(t lifeTable) float64 {
	changes := slopeChanges(t)
	reversals, last := 0, 0.0
	for _, z := range changes {
		if math.Abs(z) > clearChange {
			if z*last < 0 {
				reversals++
			}
			last = z
		}
	}
	if reversals < fewestReversals {
		return 1
	}
	highest := changes[max(0, len(changes)-changesUsed):]
	for i, z := range highest {
		highest[i] = z * z
	}
	slices.Sort(highest)
	return max(1, highest[len(highest)/2]/medianSquare)
}

// slopeChanges returns the differences between the log-log slopes of
// neighbouring bins, in standard errors.
func slopeChanges(t lifeTable) []float64 {
	measure := func(j int) (slope, exposure float64) {
		b, width := t.bins[j], t.logs[j+1]-t.logs[j]
		return math.Log1p(b.ended/b.passed) / width, width * (b.passed + b.ended/2)
	}
	var changes []float64
	for j := 1; j < len(t.bins) && t.bins[j].passed > 0; j++ {
		if ended := t.bins[j-1].ended + t.bins[j].ended; ended >= fewestForChange {
			lower, lowerExposure := measure(j - 1)
			upper, upperExposure := measure(j)
			changes = append(changes, (upper-lower)*math.Sqrt(lowerExposure*upperExposure/ended))
		}
	}
	return changes
}

// discount lets each observation count for 1/factor of one.
func (t lifeTable) discount(factor float64) lifeTable {
	t.bins = slices.Clone(t.bins)
	for j, b := range t.bins {
		t.bins[j] = newBin(b.ended/factor, b.passed/factor)
	}
	return t
}
