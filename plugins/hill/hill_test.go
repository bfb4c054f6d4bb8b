package hill

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func ExampleHill() {
	method, _ := framework.Configure(Hill{}, framework.Params{"k": framework.Number(3)})
	e, _ := method.Estimate(framework.Tabulate([]float64{1, 1, 2, 4, 8, 16}), framework.Options{Level: 0.95})
	fmt.Printf("β = %.4f from %d values above %g\n", e.Beta, e.Used, e.Threshold)
	// Output: β = 0.7213 from 3 values above 2
}

// descending returns X₁ ≥ X₂ ≥ …, from index 0.
func descending(s framework.Sample) []float64 {
	x := trial.Expand(s.Above(0))
	slices.Reverse(x)
	return x
}

// plainMoment is Mⱼ(k) by its definition.
func plainMoment(x []float64, k int, j float64) (mean float64) {
	for _, v := range x[:k] {
		mean += math.Pow(math.Log(v/x[k]), j) / float64(k)
	}
	return mean
}

// The values are from an independent implementation, given with the data.
func TestMobyDick(t *testing.T) {
	moby := trial.File(t, "moby-words.txt")
	for _, c := range []struct {
		method   framework.Estimator
		settings string
		beta     float64
	}{
		{Hill{}, "k=500", 0.9037031440},
		{Hill{}, "k=100", 1.0918540286},
		{Moment{}, "k=500", 0.9720992278},
		{Pickands{}, "k=500", 0.9342395089},
	} {
		trial.Near(t, c.method.Describe().Name, trial.Run(t, c.method, c.settings, moby).Beta, c.beta, 1e-10)
	}
}

func TestFormulasOnTheTableMatchExpandedData(t *testing.T) {
	sample := trial.Draw(t, "zeta:beta=0.6", 2000, 1)
	x := descending(sample)
	for _, k := range []int{20, 111, 250, 300} {
		m1, m2 := plainMoment(x, k, 1), plainMoment(x, k, 2)
		settings := fmt.Sprint("k=", k)
		hill := trial.Run(t, Hill{}, settings, sample)
		trial.Near(t, "hill", hill.Beta, 1/m1, 1e-12)
		trial.Near(t, "its standard error", hill.SE, hill.Beta/math.Sqrt(float64(k)), 1e-12)
		trial.Near(t, "moment", trial.Run(t, Moment{}, settings, sample).Beta, 1/(m1+1-0.5/(1-m1*m1/m2)), 1e-12)
		pickands := trial.Run(t, Pickands{}, settings, sample)
		trial.Near(t, "pickands", pickands.Beta, 1/math.Log2((x[k-1]-x[2*k-1])/(x[2*k-1]-x[4*k-1])), 1e-12)
		if hill.Threshold != x[k] || hill.Used != int64(k) || pickands.Threshold != x[4*k-1] || pickands.Used != int64(4*k) {
			t.Errorf("k = %d: wrong tails in %+v and %+v", k, hill, pickands)
		}
	}
}

func TestFractionCountsZeros(t *testing.T) {
	sample := framework.Tabulate(append(make([]float64, 50), trial.Continuous(1, 0, 50, 1).Values...))
	if e := trial.Run(t, Hill{}, "fraction=0.29", sample); e.Used != 29 {
		t.Errorf("0.29 of 100 observations gave %+v", e)
	}
}

// Over 300 samples, the Monte Carlo error of a coverage of 0.95 is 0.013, and that of a standard deviation 4%.
func TestErrorsAtFixedK(t *testing.T) {
	samples := make([]framework.Sample, 300)
	for seed := range samples {
		samples[seed] = trial.Shuffled(trial.Continuous(0.7, 0, 1500, seed), seed)
	}
	for _, method := range Plugin().Estimators {
		var coverage trial.Coverage
		var estimates, errors []float64
		for _, sample := range samples {
			e := trial.Run(t, method, "k=200", sample)
			coverage.Add(e.Lower, 0.7, e.Upper)
			estimates, errors = append(estimates, e.Beta), append(errors, e.SE)
		}
		name := method.Describe().Name
		coverage.Within(t, name, 0.91, 0.99)
		if name != "hill-corrected" { // whose added variance is an upper bound where there is no bias to estimate
			trial.Near(t, "the stated error of "+name+" over the actual", stat.Mean(errors, nil)/stat.StdDev(estimates, nil), 1, 0.15)
		}
	}
}

// On Pareto's law with β = 2, the size exceeded with probability 10⁻⁴ is 100. One estimate's logarithm has an error of at most 0.15.
func TestWeissmansFormulaApplies(t *testing.T) {
	sample := trial.Continuous(2, 0, 20_000, 1)
	sample = trial.Shuffled(framework.Tabulate(append(make([]float64, 5000), sample.Values...)), 1)
	for _, method := range Plugin().Estimators {
		e := trial.Run(t, method, "k=4000", sample)
		trial.Near(t, "the count above the threshold of "+method.Describe().Name, float64(sample.CountAbove(e.Threshold)), float64(e.Used), 1)
		size, _ := score.Weissman(&e, sample.N(), 0.8e-4)
		trial.Near(t, "its ln size", math.Log(size), math.Log(100), 0.45)
	}
}

func TestDefaultsFindBetaAndDrawTheirCurve(t *testing.T) {
	sample := trial.Shuffled(trial.Draw(t, "zeta:beta=0.8", 10000, 1), 1)
	for _, method := range Plugin().Estimators {
		t.Run(method.Describe().Name, func(t *testing.T) {
			e := trial.Diagnose(t, method, "", sample)
			trial.Near(t, "β", e.Beta, 0.8, min(4*e.SE, 0.15))
			curve, chosen := e.Diagnostics[0].Series[0], e.Diagnostics[0].Series[1]
			i := slices.Index(curve.X, trial.Extra(t, e, "k"))
			if i < 0 || curve.Y[i] != e.Beta || curve.Upper[i] != e.Upper || chosen.X[0] != curve.X[i] || chosen.Y[0] != e.Beta {
				t.Errorf("the curve misses the estimate %g", e.Beta)
			}
		})
	}
}

func TestHillPlotSpansTheSample(t *testing.T) {
	ks := trial.Diagnose(t, Hill{}, "k=10", trial.Draw(t, "zeta:beta=0.8", 1e6, 1)).Diagnostics[0].Series[0].X
	if ks[0] != 1 || ks[len(ks)-1] != 1e6-1 || len(ks) > 500 {
		t.Errorf("%d points from %g to %g", len(ks), ks[0], ks[len(ks)-1])
	}
}

func TestIntervalsStopAtZero(t *testing.T) {
	e := trial.Diagnose(t, Hill{}, "k=2", trial.Continuous(1, 0, 100, 1))
	trial.Near(t, "the upper end", e.Upper, e.Beta*(1+1.959964/math.Sqrt2), 1e-5)
	if band := e.Diagnostics[0].Series[0].Lower; e.Lower != 0 || slices.Min(band) != 0 {
		t.Errorf("the interval starts at %g, and the band at %g", e.Lower, slices.Min(band))
	}
}

func TestUnitsDoNotMatterWithoutJitter(t *testing.T) {
	sample := trial.Continuous(1.5, 0, 1000, 1)
	scaled := func(factor float64) framework.Sample {
		values := slices.Clone(sample.Values)
		for i := range values {
			values[i] *= factor
		}
		return trial.Shuffled(framework.Tabulate(values), 1)
	}
	for _, method := range Plugin().Estimators {
		for settings, factors := range map[string][2]float64{"k=100": {1, 1e300}, "": {1e-300, 0.1}} {
			first, second := trial.Run(t, method, settings, scaled(factors[0])), trial.Run(t, method, settings, scaled(factors[1]))
			trial.Near(t, method.Describe().Name+":"+settings, first.Beta/second.Beta, 1, 1e-9)
		}
	}
}

func TestConformance(t *testing.T) {
	t.Parallel()
	for _, method := range Plugin().Estimators {
		conformance.Estimator(t, method, trial.Params("k=400"))
	}
}

func BenchmarkDefaults(b *testing.B) {
	for _, n := range []int64{1e3, 1e4, 1e5, 1e6} {
		sample := trial.Shuffled(trial.Draw(b, "zeta:beta=0.8", n, 1), 1)
		for _, method := range Plugin().Estimators {
			b.Run(fmt.Sprintf("%s/n=%d", method.Describe().Name, n), func(b *testing.B) {
				for b.Loop() {
					trial.Run(b, method, "", sample)
				}
			})
		}
	}
}

func TestJitterIsOnlyForWholeNumbers(t *testing.T) {
	for law, jittered := range map[string]bool{"pareto:beta=1": true, "pareto:beta=1,digits=1": false} {
		sample := trial.Draw(t, law, 1000, 1)
		if differs := trial.Run(t, Hill{}, "k=200,jitter=true", sample).Beta != trial.Run(t, Hill{}, "k=200", sample).Beta; differs != jittered {
			t.Errorf("%s: jitter changed the estimate: %t", law, differs)
		}
	}
}
