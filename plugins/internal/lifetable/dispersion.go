package lifetable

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

// Dispersion returns by what factor the variance of the counts exceeds that of
// independent draws from a smooth law, as it does for clustered or heaped data.
// It is 1 unless the slope clearly zigzags from bin to bin.
func (t *Table) Dispersion() float64 {
	changes := t.slopeChanges()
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
func (t *Table) slopeChanges() []float64 {
	measure := func(j int) (slope, exposure float64) {
		b := t.Bins[j]
		return (t.Cuts[j+1].Hazard - t.Cuts[j].Hazard) / t.Width(j), t.Width(j) * (b.Exposure + b.Ended*b.Cell/2)
	}
	var changes []float64
	for j := 1; j < len(t.Bins) && t.Cuts[j+1].AtRisk > 0; j++ {
		if ended := t.Bins[j-1].Ended + t.Bins[j].Ended; ended >= fewestForChange {
			lower, lowerExposure := measure(j - 1)
			upper, upperExposure := measure(j)
			changes = append(changes, (upper-lower)*math.Sqrt(lowerExposure*upperExposure/ended))
		}
	}
	return changes
}

// Discount lets each observation count for 1/factor of one in the bins and cuts.
func (t *Table) Discount(factor float64) {
	for j := range t.Bins {
		b := &t.Bins[j]
		b.Ended, b.Exposure, b.Lost = b.Ended/factor, b.Exposure/factor, b.Lost/factor
	}
	for j := range t.Cuts {
		c := &t.Cuts[j]
		c.AtRisk, c.Beyond, c.Variance = c.AtRisk/factor, c.Beyond/factor, c.Variance*factor
	}
}
