package splitchain

import "slices"

func mean(states []float64) (sum float64) {
	share := 1 / float64(len(states))
	for _, x := range states {
		sum += x * share
	}
	return sum
}

// median sorts only the states in the middle bins of a histogram, which is far
// quicker than sorting a long path and needs no copy of it.
func median(states []float64) float64 {
	const bins = 4096
	low, high := states[0], states[0]
	for _, x := range states {
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	perUnit := min((bins-1)/(high-low), 1e300)
	var counts [bins]int
	for _, x := range states {
		counts[int((x-low)*perUnit)]++
	}
	lowRank, highRank := (len(states)-1)/2, len(states)/2
	first, below := 0, 0
	for ; below+counts[first] <= lowRank; first++ {
		below += counts[first]
	}
	last, held := first, counts[first]
	for below+held <= highRank {
		last++
		held += counts[last]
	}
	middle := make([]float64, 0, held)
	for _, x := range states {
		if bin := int((x - low) * perUnit); first <= bin && bin <= last {
			middle = append(middle, x)
		}
	}
	slices.Sort(middle)
	return (middle[lowRank-below] + middle[highRank-below]) / 2
}
