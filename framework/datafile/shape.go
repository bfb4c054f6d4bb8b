package datafile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// mostShapeRows is more rows than a histogram has that must be told by its shape.
const mostShapeRows = 1 << 20

// smallCount is a count that chance could as well have made 0.
const smallCount = 10

// shape describes two columns, taken as values and their counts.
type shape struct {
	rows       int
	fall       float64 // median count in the first quarter of the values, over that in the last
	drop       float64 // the largest count, over the same
	lastMedian float64
	widening   float64 // mean gap between the values in the last quarter, over that in the first
	trend      float64 // rank correlation of the counts with the values
	smoothness float64 // correlation of the logarithms of neighbouring counts
	smallRows  int     // with a small count
	endsSmall  bool
	bends      bool // on log-log axes the second half of the rows falls much more steeply than the first
	steady     bool // hardly any count is much above the one before
	neverRises bool
	running    bool // the counts are a running total
	sorted     bool // by value, in the file
	gapless    bool // the values go up by 1
}

// shapeOf is zero unless the values are distinct and the counts whole.
func shapeOf(values, unordered []float64) shape {
	n := len(values)
	if n < 4 || n > mostShapeRows || !areWhole(unordered) || !isDistinct(values) {
		return shape{}
	}
	s := shape{rows: n, sorted: slices.IsSorted(values)}
	counts, logs, rises := make([]float64, n), make([]float64, n), 0
	for k, i := range orderOf(values) {
		counts[k], logs[k] = unordered[i], math.Log1p(unordered[i])
		if k > 0 && counts[k] > counts[k-1]+3*math.Sqrt(counts[k-1])+2 {
			rises++
		}
	}
	values = slices.Sorted(slices.Values(values))
	quarter := n / 4
	s.lastMedian = median(counts[n-quarter:])
	s.fall, s.drop = median(counts[:quarter])/max(1, s.lastMedian), slices.Max(counts)/max(1, min(s.lastMedian, median(counts[n-3:])))
	s.widening = (values[n-1] - values[n-1-quarter]) / (values[quarter] - values[0])
	s.trend, s.smoothness = trendOf(values, counts), autocorrelation(logs)
	s.smallRows, s.endsSmall = countFunc(counts, func(c float64) bool { return c <= smallCount }), slices.Min(counts[n-3:]) <= smallCount
	s.steady, s.neverRises, s.running = rises <= n/15, neverRise(counts), isRunningTotal(counts)
	if middle := float64(n/2 + 1); n >= 8 {
		early, late := (logs[0]-logs[n/2])/math.Log(middle), (logs[n/2]-median(logs[n-3:]))/math.Log(float64(n-1)/middle)
		s.bends = late >= 2.2*early
	}
	s.gapless = values[n-1]-values[0] == float64(n-1)
	return s
}

// isRunningTotal is true of counts that move one way only, and mostly by 1 at
// the largest values: the table of a survival or a distribution function. A
// histogram ends in ties instead.
func isRunningTotal(counts []float64) bool {
	const leastRows, ending = 20, 10
	n := len(counts)
	if n < leastRows {
		return false
	}
	direction, ones := math.Copysign(1, counts[1]-counts[0]), 0
	for k := 1; k < n; k++ {
		step := direction * (counts[k] - counts[k-1])
		if step <= 0 {
			return false
		}
		if step == 1 && k >= n-ending {
			ones++
		}
	}
	return 2*ones > ending
}

// isHistogram is true where the columns can hardly be anything else, such as
// identifiers or ranks with their sizes.
func (s shape) isHistogram() bool { return s.thinsOut() || s.fadesOut() }

// thinsOut is true where the values thin out while their counts fall, as in
// the tail of any sample. Identifiers and ranks do not thin out. Few rows can
// do both by chance, so these must also fall further, and steadily.
func (s shape) thinsOut() bool {
	return s.widening >= 2 && (s.rows >= 40 && s.fall >= 3 || s.steady && s.fall >= 8) ||
		s.widening >= 4 && s.rows >= 20 && s.sorted && s.lastMedian == 1 && s.trend <= -0.5
}

// fadesOut is true of a table that ends before it has many gaps: its counts
// change smoothly, by orders of magnitude, and only the last few are small.
// Sizes by identifier are not smooth, sizes by rank never rise, and sizes
// roughly by rank fall as a power, without bending.
func (s shape) fadesOut() bool {
	ranking := s.neverRises && (s.gapless || s.rows >= 20)
	return s.sorted && s.endsSmall && s.smallRows <= max(14, s.rows/10) && !ranking && s.bends &&
		(s.rows >= 12 && s.smoothness >= 0.7 && s.drop >= 100 || s.rows >= 8 && s.trend <= -0.8 && s.fall >= 1000)
}

// mayBeHistogram adds the short and steep table that has no gaps yet.
func (s shape) mayBeHistogram() bool {
	return s.isHistogram() || s.rows < 100 && s.fall >= 20 && s.steady
}

// fades is true of counts that end in zeros, or that fall smoothly but not as a ranking does.
func (s shape) fades() bool {
	return s.sorted && s.drop >= 20 && s.trend < 0 && (s.lastMedian == 0 || s.endsSmall && s.smoothness >= 0.6 && !s.neverRises)
}

// ranks returns the rank of each number from 0, with ties at their mean.
func ranks(numbers []float64) []float64 {
	order, rank := orderOf(numbers), make([]float64, len(numbers))
	for start, end := 0, 0; start < len(order); start = end {
		for end < len(order) && numbers[order[end]] == numbers[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			rank[i] = float64(start+end-1) / 2
		}
	}
	return rank
}

func orderOf(numbers []float64) []int {
	order := make([]int, len(numbers))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(numbers[i], numbers[j]) })
	return order
}

// correlation is Pearson's, and 0 where there is none.
func correlation(x, y []float64) float64 {
	if len(x) < 3 {
		return 0
	}
	if r := stat.Correlation(x, y, nil); !math.IsNaN(r) {
		return r
	}
	return 0
}

// trendOf is Spearman's correlation.
func trendOf(x, y []float64) float64 { return correlation(ranks(x), ranks(y)) }

func autocorrelation(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	return correlation(x[1:], x[:len(x)-1])
}

func median(numbers []float64) float64 { return slices.Sorted(slices.Values(numbers))[len(numbers)/2] }

func areWhole(numbers []float64) bool {
	return !slices.ContainsFunc(numbers, func(x float64) bool { return x < 0 || x != math.Trunc(x) })
}

func neverRise(numbers []float64) bool {
	return slices.IsSortedFunc(numbers, func(a, b float64) int { return cmp.Compare(b, a) })
}

func isDistinct(numbers []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(numbers)))) == len(numbers)
}

// isIndex is true of 0, 1, 2, … and of 1, 2, 3, ….
func isIndex(numbers []float64) bool {
	for i, x := range numbers {
		if x != numbers[0]+float64(i) {
			return false
		}
	}
	return len(numbers) > 1 && (numbers[0] == 0 || numbers[0] == 1)
}
