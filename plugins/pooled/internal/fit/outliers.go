package fit

import (
	"math"
	"sort"

	"github.com/tailbench/tailbench/framework"
)

const (
	fewestToScreen = 50
	grossFactor    = 150 // outliers are on average at least this many times the median

	// Log-likelihood ratios. A Pareto sample reaches the first less than once in 100.
	wideEvidence   = 4.0
	narrowEvidence = 1.5
)

// moments are sums over the logarithms of the largest values.
type moments struct{ count, sum, squares float64 }

// firstOutlier returns the first row of the gross outliers, or the number of rows.
//
// Values in the wrong unit are a copy of the sample, far to the right. So the top
// 4% are either one power law, or a power law and a lognormal lump of at most 1%
// that is about as wide as the sample. The lump must also stand out from its
// nearest neighbours alone, and be no power tail of its own, or a tail that
// emerges from a light bulk would pass for one.
func firstOutlier(s framework.Sample) int {
	tail, first := s.Above(0), len(s.Values)
	n, rows := tail.N(), len(tail.Values)
	if n < fewestToScreen {
		return first
	}
	logOfRank := func(rank int64) float64 {
		row := rows - 1
		for rank -= tail.Counts[row]; rank > 0; rank -= tail.Counts[row] {
			row--
		}
		return math.Log(tail.Values[row])
	}
	median := logOfRank(n / 2)
	logAt := func(fromTop int) float64 { return math.Log(tail.Values[rows-fromTop]) - median }
	if logAt(1) < math.Log(grossFactor) {
		return first
	}
	width := max(0.2, (logOfRank(n/10)-logOfRank(n-n/10))/2.3) // a little over a normal law's σ, for the skew

	top := []moments{{}} // of the largest 0, 1, 2, … rows
	for m := top[0]; m.count < float64(min(n/2, max(50, n/25))) && len(top) < rows; {
		count, log := float64(tail.Counts[rows-len(top)]), logAt(len(top))
		m = moments{m.count + count, m.sum + count*log, m.squares + count*log*log}
		top = append(top, m)
	}
	power := func(count, sum, origin float64) float64 { return count * (math.Log(count/(sum-count*origin)) - 1) }
	normal := func(m moments) float64 {
		return -m.count*math.Log(width*math.Sqrt(2*math.Pi)) - (m.squares-m.sum*m.sum/m.count)/(2*width*width)
	}
	evidence := func(lump moments, window int) float64 {
		all, origin := top[window], (logAt(window)+logAt(window+1))/2
		rest := all.count - lump.count
		return normal(lump) + power(rest, all.sum-lump.sum, origin) - power(all.count, all.sum, origin) +
			rest*math.Log(rest/all.count) + lump.count*math.Log(lump.count/all.count)
	}
	wide, best := len(top)-1, wideEvidence
	for i := 1; i < wide && top[i].count <= float64(n/100+2) && top[i].sum >= top[i].count*math.Log(grossFactor); i++ {
		if found := evidence(top[i], wide); found > best && normal(top[i]) > power(top[i].count, top[i].sum, logAt(i+1)) {
			narrow := sort.Search(wide, func(j int) bool { return top[j].count >= 2*top[i].count+8 })
			if evidence(top[i], narrow) > narrowEvidence {
				best, first = found, len(s.Values)-i
			}
		}
	}
	return first
}
