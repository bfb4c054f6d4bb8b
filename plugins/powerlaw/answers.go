package powerlaw

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
)

// farTail is the fitted law with its share of the sample. On whole numbers it is
// the shifted Pareto law that agrees with the fit at xmin and in the limit.
func (f fit) farTail(sample framework.Sample, se float64) extrapolate.Tail {
	tail := extrapolate.Pareto(sample, math.Nextafter(f.xmin, 0), 1/f.beta, se/f.beta/f.beta)
	if tail.Threshold = f.xmin; f.discrete {
		tail.Scale *= math.Pow(f.beta*f.mass, -1/f.beta)
		tail.Step = 1
	}
	return tail
}

// allowForWholeNumbers amends the answers of a continuous law on bins with whole
// edges. It fits just as well if the bins hold its values rounded down, and "above 4"
// then means "from 5 on". That reading is taken where 5 is an edge, and intervals cover both.
func allowForWholeNumbers(e *framework.Estimate, tail extrapolate.Tail, sample framework.Sample, opts framework.Options) {
	for i, q := range e.Quantiles {
		e.Quantiles[i].Lower = math.Floor(q.Lower)
	}
	above := func(x float64) []framework.TailProbability {
		_, answers := tail.Answer(sample, framework.Questions{Above: []float64{x}}, opts.Level)
		return answers
	}
	e.Probabilities = nil
	for _, x := range opts.Questions.Above {
		readings := above(x) // the first is the answer
		if _, isEdge := slices.BinarySearch(sample.Values, x+1); isEdge {
			readings = append(above(x+1), readings...)
		} else if len(readings) > 0 && x == math.Trunc(x) {
			readings = append(readings, above(x+1)...)
		}
		if len(readings) == 0 {
			continue
		}
		p := readings[0]
		p.Size = x
		for _, other := range readings[1:] {
			p.Lower = min(cmp.Or(p.Lower, p.Probability), cmp.Or(other.Lower, other.Probability))
			p.Upper = max(cmp.Or(p.Upper, p.Probability), cmp.Or(other.Upper, other.Probability))
		}
		e.Probabilities = append(e.Probabilities, p)
	}
}
