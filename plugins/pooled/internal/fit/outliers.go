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

// Lump is some of the largest values, which may be gross outliers. The zero value is none.
type Lump struct {
	Rows    int
	Count   float64
	Adjoins bool // it begins within a factor of 2 of the other values

	// Log-likelihood ratios of the lump: against one power law in the top 4%, against one
	// among its nearest neighbours, and against a power tail of its own.
	Wide, Narrow, Own float64
}

func (l Lump) clear() bool { return l.Wide > wideEvidence && l.Narrow > narrowEvidence && l.Own > 0 }

// findLump returns the likeliest of the clear lumps, or failing that of all.
//
// Values in the wrong unit are a copy of the sample, far to the right. So the top
// 4% are either one power law, or a power law and a lognormal lump of at most 1%
// that is about as wide as the sample. A clear lump also stands out from its
// nearest neighbours alone, and is no power tail of its own, or a tail that
// emerges from a light bulk would pass for one.
func findLump(s framework.Sample) (best Lump) {
	tail := s.Above(0)
	n, rows := tail.N(), len(tail.Values)
	if n < fewestToScreen {
		return best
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
		return best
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
	wide := len(top) - 1
	for i := 1; i < wide && top[i].count <= float64(n/100+2) && top[i].sum >= top[i].count*math.Log(grossFactor); i++ {
		narrow := sort.Search(wide, func(j int) bool { return top[j].count >= 2*top[i].count+8 })
		lump := Lump{
			Rows: i, Count: top[i].count, Adjoins: logAt(i)-logAt(i+1) < math.Ln2,
			Wide: evidence(top[i], wide), Narrow: evidence(top[i], narrow), Own: normal(top[i]) - power(top[i].count, top[i].sum, logAt(i+1)),
		}
		if i == 1 || lump.clear() && !best.clear() || lump.clear() == best.clear() && lump.Wide > best.Wide {
			best = lump
		}
	}
	return best
}
