package powerlaw

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// incomplete is what the likelihood needs of a sample that is censored, capped, binned or truncated.
type incomplete struct {
	ranges      []knownRange // in the order of their rows
	exact       []int64      // exact observations from each row on
	exactLogSum []float64    // their sum of ln(x/Values[row])
}

// knownRange is the observations of a row that are only known to lie from its value up to upper.
type knownRange struct {
	row   int
	upper float64
	count float64
}

func (t *tails) binned() bool { return t.Forms()&framework.Binned != 0 }

// whole reports whether the values, and the edges of any bins, are whole numbers.
func (t *tails) whole() bool {
	return t.Whole() && (!t.binned() || framework.Sample{Values: t.Incomplete.Upper}.Whole())
}

// end returns the least size that could not be recorded.
func (t *tails) end() float64 {
	switch ceiling := t.Incomplete.Ceiling; {
	case ceiling == 0:
		return math.Inf(1)
	case t.discrete:
		return math.Floor(ceiling) + 1
	default:
		return ceiling
	}
}

// loadIncomplete also makes t.above the estimate of Kaplan and Meier.
func (t *tails) loadIncomplete() {
	t.incomplete = nil
	if t.Forms() == 0 {
		return
	}
	rows := len(t.Values)
	in := &incomplete{exact: make([]int64, rows), exactLogSum: make([]float64, rows)}
	for row := range rows {
		censored := t.CensoredAt(row)
		ended := t.Counts[row] - censored
		if censored > 0 {
			in.ranges = append(in.ranges, knownRange{row, math.Inf(1), float64(censored)})
		}
		if !t.binned() {
			in.exact[row] = ended
		} else if ended > 0 {
			in.ranges = append(in.ranges, knownRange{row, t.Incomplete.Upper[row], float64(ended)})
		}
		// "At least x" says nothing on whether the value is x, so it is not at risk there.
		t.above[row+1] = t.above[row] * (1 - float64(ended)/float64(max(1, t.size[row]-censored)))
	}
	for row := rows - 2; row >= 0; row-- {
		in.exactLogSum[row] = in.exactLogSum[row+1] + float64(in.exact[row+1])*logRatio(t.Values[row+1], t.Values[row])
		in.exact[row] += in.exact[row+1]
	}
	if len(in.ranges) > 0 || t.Incomplete.Ceiling != 0 {
		t.incomplete = in
	}
}

// lawAt returns the law with the given β from xmin up to the sample's ceiling.
func (t *tails) lawAt(beta, xmin float64) law {
	l := law{beta: beta, xmin: xmin, discrete: t.discrete}
	if l.discrete {
		l.mass = special.Hurwitz(beta, xmin).Mass
	}
	l.beyond = math.Exp(l.logAtLeast(t.end()))
	return l
}

// logLikelihood is that of the rows from row on. An exact value counts with its
// density, and any other with the probability of its range (Virkar and Clauset 2014).
func (t *tails) logLikelihood(l law, row int) float64 {
	in, end := t.incomplete, t.end()
	logEnd := l.logAtLeast(end)
	sum := float64(in.exact[row])*l.logProbability(t.Values[row]) - (l.beta+1)*in.exactLogSum[row]
	first, _ := slices.BinarySearchFunc(in.ranges, row, func(r knownRange, row int) int { return r.row - row })
	for _, r := range in.ranges[first:] {
		from, to := l.logAtLeast(t.Values[r.row]), logEnd
		if r.upper < end {
			to = l.logAtLeast(r.upper)
		}
		if t.Values[r.row] < end {
			sum += r.count * logDifference(from, to)
		} else { // at the ceiling itself, "at least" is exact
			sum += r.count * l.logProbability(end)
		}
	}
	return sum - float64(t.size[row])*logDifference(0, logEnd)
}

// logDifference returns ln(e^a − e^b) for a ≥ b.
func logDifference(a, b float64) float64 {
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log(-math.Expm1(b-a))
}

// fitIncomplete returns the law of the greatest likelihood, or one with β = 0 if that has no positive β.
func (t *tails) fitIncomplete(row int, xmin float64) law {
	const (
		reach = 12.0 // the search covers this much of ln β on each side of its start
		step  = 1e-3 // in ln β, for the curvature
	)
	at := func(logBeta float64) float64 { return t.logLikelihood(t.lawAt(math.Exp(logBeta), xmin), row) }
	start := -math.Log(t.logSum[row]/float64(t.size[row]) + logRatio(t.Values[row], xmin))
	logBeta, peak := maximise(at, start, 0.25, start-reach, start+reach)
	l := t.lawAt(math.Exp(logBeta), xmin)
	// A likelihood that only rises toward β = 0 or ∞ has no peak within reach.
	left, right := peak-at(logBeta-step), peak-at(logBeta+step)
	l.information = (left + right) / (step * step) / (l.beta * l.beta) / float64(t.size[row])
	if !(left > 0 && right > 0 && l.information > 0) || math.IsInf(l.information, 0) || math.Abs(logBeta-start) > reach/2 {
		return law{}
	}
	return l
}

// readBins decides what whole edges leave open: whether the bins hold whole
// numbers. The continuous law stands unless the discrete one is e² times as
// likely. Where neither leads by that much, it also returns the discrete fit.
func (t *tails) readBins(xmin float64) (best, other fit, found bool) {
	const clearLead = 2.0
	t.discrete = true
	discrete, foundDiscrete := t.closest(math.Ceil(xmin))
	t.discrete = false
	best, found = t.closest(xmin)
	if !found || !foundDiscrete || best.xmin != math.Trunc(best.xmin) {
		return best, fit{}, found
	}
	at := func(f fit, discrete bool) (fit, float64) {
		t.discrete = discrete
		f = t.fitFrom(f.row, f.xmin)
		return f, t.logLikelihood(f.law, f.row)
	}
	other, asDiscrete := at(best, true)
	longer := best // the two laws differ most at small values
	if discrete.row < best.row {
		longer = discrete
		_, asDiscrete = at(longer, true)
	}
	_, asContinuous := at(longer, false)
	switch lead := asDiscrete - asContinuous; {
	case lead > clearLead:
		t.discrete = true
		return discrete, fit{}, true
	case lead > -clearLead:
		return best, other, true
	}
	return best, fit{}, true
}
