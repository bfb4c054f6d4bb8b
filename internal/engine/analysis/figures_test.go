package analysis

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

func near(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 }

func TestSurvival(t *testing.T) {
	s := framework.Sample{Values: []float64{0, 2, 4, 8}, Counts: []int64{4, 3, 2, 1}}
	if got := survival(s); !slices.Equal(got.X, []float64{2, 4, 8}) || !slices.EqualFunc(got.Y, []float64{0.6, 0.3, 0.1}, near) {
		t.Errorf("with zeros: %+v", got)
	}
	// Kaplan-Meier by hand: 7 at risk at 2, of which 4 pass; 3 at risk at 4, of which 1 passes.
	s = s.Above(0)
	s.Chain = &framework.Chain{Censored: 3}
	if got := survival(s); !slices.EqualFunc(got.Y, []float64{1, 4.0 / 7, 4.0 / 21}, near) {
		t.Errorf("with an unfinished excursion: %+v", got)
	}
}

func TestSlopeLiesOnAnExactPowerLaw(t *testing.T) {
	const n, beta = 100_000, 1.5
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Pow(float64(i+1)/n, -1/beta)
	}
	observed := survival(framework.Tabulate(values))
	if points := len(observed.X); points < 100 || points > 600 || observed.X[points-1] != values[n-1] {
		t.Fatalf("%d points, up to %g", points, observed.X[points-1])
	}
	line, ok := slope(observed, beta, 10)
	if !ok || !near(line.X[0], 10) || !near(line.X[1], values[n-1]) || !near(line.Y[0], math.Pow(10, -beta)) || !near(line.Y[1], 1.0/n) {
		t.Errorf("got %+v", line)
	}
	for _, wild := range []float64{1e-300, 1e6, 1e300} {
		line, ok := slope(observed, wild, 0)
		figure := framework.Estimate{Diagnostics: []framework.Diagnostic{{Series: []framework.Series{line}}}}
		if ok && (figure.Validate() != nil || line.Y[1] <= 0) {
			t.Errorf("β = %g: %+v", wild, line)
		}
	}
}
