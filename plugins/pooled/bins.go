package pooled

import (
	"math"
	"slices"
	"sort"

	"github.com/tailbench/tailbench/framework"
)

const (
	cellHazard = 0.4 // β times a grid cell's logarithmic width; grouping then loses 1.3% of the information
	widestCell = 2.0
	leastDrop  = 0.2 // cells are merged until this share of the observations at risk has ended
	fewReturns = 5
)

// bin counts the observations above one threshold by whether they also pass the next.
type bin struct {
	ended, passed float64
	saturated     float64 // the log-likelihood at the observed share
}

func newBin(ended, passed float64) bin {
	b := bin{ended: ended, passed: passed}
	if ended > 0 && passed > 0 {
		b.saturated = -ended*math.Log1p(passed/ended) - passed*math.Log1p(ended/passed)
	}
	return b
}

// lifeTable is a sample reduced to thresholds and the bins between them.
type lifeTable struct {
	cuts   []float64 // increasing; bins[j] lies between cuts[j] and cuts[j+1]
	logs   []float64 // of the cuts
	bins   []bin
	ending []int64 // observations above each bin's lower threshold, without the unfinished one
	span   float64 // of the lattice, or 0
	pilot  float64 // a rough β, which sets the scale of the grid
	chain  bool
}

// tally answers how many observations lie above a threshold.
type tally struct {
	values []float64
	from   []int64 // from[i] counts the observations from values[i] on
}

func newTally(s framework.Sample) tally {
	from := make([]int64, len(s.Values)+1)
	for i, count := range slices.Backward(s.Counts) {
		from[i] = from[i+1] + count
	}
	return tally{s.Values, from}
}

func (t tally) above(x float64) int64 {
	return t.from[sort.Search(len(t.values), func(i int) bool { return t.values[i] > x })]
}

// leaving returns the index of the least value with at most count observations above it.
func (t tally) leaving(count int64) int {
	return sort.Search(len(t.values), func(i int) bool { return t.from[i+1] <= count })
}

// newLifeTable bins a sample whose values are all positive.
func newLifeTable(s framework.Sample) lifeTable {
	grid, counts := findLattice(s), newTally(s)
	first := firstCut(s, grid)
	var unfinished float64
	if s.Chain != nil {
		unfinished = grid.cutAbove(s.Chain.Censored)
	}
	table := lifeTable{span: grid.span, chain: s.Chain != nil, pilot: pilotIndex(s, counts, grid, first, unfinished)}
	table.cuts = placeCuts(counts, grid, first, min(cellHazard/table.pilot, widestCell))
	if at, found := slices.BinarySearch(table.cuts, unfinished); at > 0 && !found {
		table.cuts = slices.Insert(table.cuts, at, unfinished)
	}
	table.logs = table.shiftedLogs(0)
	for j, cut := range table.cuts[1:] {
		passed := counts.above(cut)
		ended := counts.above(table.cuts[j]) - passed
		table.ending = append(table.ending, ended+passed)
		if unfinished >= cut {
			passed++
		}
		table.bins = append(table.bins, newBin(float64(ended), float64(passed)))
	}
	return table
}

// firstCut returns the lowest threshold. A lone smallest value only marks
// where the data start; a chain with few returns cannot spare it, but its
// clock is known to start at 0.
func firstCut(s framework.Sample, grid lattice) float64 {
	least := s.Values[0]
	if start := grid.cutAbove(0); s.Chain != nil && s.N() < fewReturns && start > 0 {
		return start
	}
	if below := least - grid.span/2; s.Counts[0] > 1 && 0 < below && below < least {
		return below
	}
	return grid.cutAbove(least)
}

// pilotIndex is Hill's estimate from about 10 + 2√n observations.
func pilotIndex(s framework.Sample, counts tally, grid lattice, first, unfinished float64) float64 {
	cut := first
	if wanted := 10 + int64(2*math.Sqrt(float64(counts.from[0]))); wanted < counts.from[0] {
		cut = max(first, s.Values[counts.leaving(wanted)]-grid.span/2)
	}
	tail, logCut := s.Above(cut), math.Log(cut)
	exposure := math.Log(max(unfinished, cut)) - logCut
	for i, v := range tail.Values {
		exposure += float64(tail.Counts[i]) * (math.Log(v) - logCut)
	}
	if exposure <= 0 {
		return 1
	}
	return float64(max(tail.N(), 1)) / exposure
}

// placeCuts takes thresholds from the grid first·exp(i·width). It keeps both
// ends of each cell in which the count at risk has dropped enough, so that the
// merging of the cells between them cannot bias the likelihood.
func placeCuts(counts tally, grid lattice, first, width float64) []float64 {
	cuts, logFirst := []float64{first}, math.Log(first)
	for atRisk := counts.above(first); atRisk > 0; atRisk = counts.above(cuts[len(cuts)-1]) {
		v := counts.values[counts.leaving(min(atRisk-1, int64((1-leastDrop)*float64(atRisk))))]
		cell := math.Floor((math.Log(v) - logFirst) / width)
		if lower := grid.cutAbove(math.Exp(logFirst + cell*width)); cell > 0 && cuts[len(cuts)-1] < lower && lower < v {
			cuts = append(cuts, lower)
		}
		upper := grid.cutAbove(math.Exp(logFirst + (cell+1)*width))
		cuts = append(cuts, min(max(upper, v), math.MaxFloat64))
	}
	return cuts
}

// shiftedLogs returns the logarithm of each threshold moved by shift spans;
// −Inf where that is not above 0.
func (t lifeTable) shiftedLogs(shift float64) []float64 {
	logs := make([]float64, len(t.cuts))
	for j, cut := range t.cuts {
		logs[j] = math.Inf(-1)
		if x := cut + shift*t.span; x > latticeTolerance*t.span {
			logs[j] = math.Log(x)
		}
	}
	return logs
}
