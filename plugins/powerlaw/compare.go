package powerlaw

import (
	"fmt"
	"math"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// ratio is the log-likelihood ratio of the power law over a rival. It is
// normalised as Vuong's, unless the rival is nested.
type ratio struct {
	name     string
	value, p float64
	fitted   []framework.Extra // the rival's parameters, where they are of use
}

type ratios []ratio

// compare fits each rival to the tail of f, as in section 5 of Clauset, Shalizi and Newman.
func (t *tails) compare(f fit) (all ratios) {
	tail := framework.Sample{Values: t.Values[f.row:], Counts: t.Counts[f.row:]}
	brief := condense(tail)
	for _, r := range rivals() {
		index, bend := r.fit(f.law, brief, logRatio(tail.Values[len(tail.Values)-1], f.xmin))
		sum, deviation := logRatios(tail, f.logProbability, r.law(f.law, index, bend))
		result := ratio{name: r.name, p: 1}
		switch {
		case math.IsNaN(sum + deviation):
			continue
		case r.nested && sum > -1e-6, deviation == 0: // the best rival is the power law itself
		case r.nested:
			result.value, result.p = sum, math.Erfc(math.Sqrt(-sum)) // χ² with one degree of freedom
			if scale := f.xmin / bend; !math.IsInf(scale, 0) {
				result.fitted = []framework.Extra{{Name: r.name, Value: scale}, {Name: r.name + "_beta", Value: index}}
			}
		default:
			result.value = sum / deviation
			result.p = math.Erfc(math.Abs(result.value) / math.Sqrt2)
		}
		all = append(all, result)
	}
	return all
}

// fit maximises the likelihood over the index for each bend, and that over the bend.
func (r rival) fit(power law, tail framework.Sample, reach float64) (index, bend float64) {
	profile := func(logBend float64) float64 {
		bend = math.Exp(logBend)
		indexAt, limit := func(v float64) float64 { return power.beta * math.Exp(v) }, 700.0
		if r.signed {
			indexAt, limit = func(v float64) float64 { return power.beta * (1 + v) }, 1e7
		}
		start := 0.0
		if !r.signed { // the hazard's level has a closed form in the continuous law
			exposure := total(tail, func(x float64) float64 { return math.Expm1(bend*logRatio(x, power.xmin)) / bend })
			start = max(-limit, math.Log(float64(tail.N())/exposure/power.beta))
		}
		v, peak := maximise(func(v float64) float64 { return total(tail, r.law(power, indexAt(v), bend)) }, start, 0.2, -limit, limit)
		index = indexAt(v)
		return peak
	}
	logBend := 0.0
	if r.bends != nil {
		least, most := r.bends(power.beta, float64(tail.N()), reach)
		low, high := math.Log(min(least, most)), math.Log(most)
		logBend, _ = maximise(profile, min(low+5, high), 1, low, high)
	}
	profile(logBend)
	return index, bend
}

func total(s framework.Sample, f func(x float64) float64) (sum float64) {
	for i, x := range s.Values {
		sum += float64(s.Counts[i]) * f(x)
	}
	return sum
}

// logRatios returns the sum of the observations' log-likelihood ratios, and the standard deviation of that sum.
func logRatios(tail framework.Sample, power, rival logProbability) (sum, deviation float64) {
	sum = total(tail, func(x float64) float64 { return power(x) - rival(x) })
	mean := sum / float64(tail.N())
	return sum, math.Sqrt(total(tail, func(x float64) float64 { d := power(x) - rival(x) - mean; return d * d }))
}

// condense joins the values within a thousandth of the tail's range on a
// logarithmic axis. The searches for the rivals then take a time that does not
// grow with the sample, and miss their peaks by a negligible likelihood.
func condense(tail framework.Sample) (brief framework.Sample) {
	width := logRatio(tail.Values[len(tail.Values)-1], tail.Values[0]) / 1000
	for i := 0; i < len(tail.Values); {
		first, count, logSum := tail.Values[i], int64(0), 0.0
		for ; i < len(tail.Values) && logRatio(tail.Values[i], first) <= width; i++ {
			count, logSum = count+tail.Counts[i], logSum+float64(tail.Counts[i])*logRatio(tail.Values[i], first)
		}
		brief.Values, brief.Counts = append(brief.Values, first*math.Exp(logSum/float64(count))), append(brief.Counts, count)
	}
	return brief
}

func (all ratios) extras() (extras []framework.Extra) {
	for _, r := range all {
		extras = append(extras, framework.Extra{Name: "lr_" + r.name, Value: r.value}, framework.Extra{Name: "p_" + r.name, Value: r.p})
		extras = append(extras, r.fitted...)
	}
	return extras
}

// String judges the ratios at p < 0.1, the rule of Clauset, Shalizi and Newman.
func (all ratios) String() string {
	var better, worse, undecided []string
	for _, r := range all {
		switch {
		case r.p >= 0.1:
			undecided = append(undecided, r.name)
		case r.value > 0:
			better = append(better, r.name)
		default:
			worse = append(worse, r.name)
		}
	}
	var parts []string
	for i, names := range [][]string{better, worse, undecided} {
		if len(names) > 0 {
			parts = append(parts, fmt.Sprintf("%s %s", [...]string{"fits better than", "fits worse than", "cannot be told from"}[i], strings.Join(names, " or ")))
		}
	}
	if len(parts) == 0 {
		return "no other law could be fitted"
	}
	return "the power law " + strings.Join(parts, ", and ")
}
