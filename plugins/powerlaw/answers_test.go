package powerlaw

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// paretoBins has the expected counts of a million values with P(Y ≥ y) = y^−1.5.
func paretoBins(edges ...float64) framework.Sample {
	s := framework.Sample{Values: edges, Incomplete: &framework.Incomplete{Upper: append(edges[1:len(edges):len(edges)], math.Inf(1))}}
	for i, upper := range s.Incomplete.Upper {
		s.Counts = append(s.Counts, int64(math.Round(1e6*(math.Pow(edges[i], -1.5)-math.Pow(upper, -1.5)))))
	}
	return s
}

func TestAnswersOnBinsAreRightOrAbsent(t *testing.T) {
	doubling, classes := paretoBins(1, 2, 4, 8, 16, 32, 64, 128, 256), paretoBins(1, 5, 10, 20, 50, 100)
	for name, test := range map[string]struct {
		method PowerLaw
		sample framework.Sample
		above  float64
		from   float64 // the answer is P(Y ≥ from); 0 for none
	}{
		"an edge below xmin":          {PowerLaw{Xmin: new(64.0)}, doubling, 16, 16},
		"within a bin below xmin":     {PowerLaw{Xmin: new(64.0)}, doubling, 20, 0},
		"the end of a class":          {PowerLaw{}, classes, 4, 5},
		"the same below xmin":         {PowerLaw{Xmin: new(20.0)}, classes, 4, 5},
		"the same, declared whole":    {PowerLaw{Xmin: new(20.0), Discrete: new(true)}, classes, 4, 5},
		"a whole class's first value": {PowerLaw{Xmin: new(20.0), Discrete: new(true)}, classes, 5, 0},
		"declared continuous":         {PowerLaw{Discrete: new(false)}, classes, 4, 4},
	} {
		e, err := test.method.Estimate(test.sample, framework.Options{Questions: &framework.Questions{Above: []float64{test.above}, Exceedance: []float64{0.05}}})
		if err != nil || (len(e.Probabilities) == 0) != (test.from == 0) {
			t.Errorf("%s: got %+v, %v", name, e.Probabilities, err)
		}
		for _, p := range e.Probabilities {
			if want := math.Pow(test.from, -1.5); p.Size != test.above || math.Abs(p.Probability/want-1) > 0.01 {
				t.Errorf("%s: got %+v, want %g", name, p, want)
			}
		}
		if test.method.Xmin != nil && len(e.Quantiles) > 0 {
			t.Errorf("%s: got %+v, which lies within a bin below xmin", name, e.Quantiles)
		}
	}
}
