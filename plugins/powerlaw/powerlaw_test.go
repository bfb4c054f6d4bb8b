package powerlaw

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func ExamplePowerLaw() {
	sample := framework.Sample{Values: []float64{1, 2, 3, 4, 7, 20}, Counts: []int64{60, 15, 7, 4, 2, 1}}
	e, _ := PowerLaw{}.Estimate(sample, framework.Options{Level: 0.95})
	fmt.Printf("β = %.2f from xmin = %g\n", e.Beta, e.Threshold)
	// Output: β = 1.36 from xmin = 1
}

// The values are those of plfit 0.9.4.
func TestPublishedData(t *testing.T) {
	for _, c := range []struct {
		file, settings       string
		xmin, beta, distance float64
	}{
		{"moby-words.txt", "", 7, 0.95273, 0.008253},
		{"moby-words.txt", "xmin=6.5", 7, 0.95273, 0.008253},
		{"terrorism.txt", "", 12, 1.36995, 0.017686},
		{"caida-degrees.dat", "", 6, 1.09188, 0.009488},
		{"blackouts.txt", "discrete=false", 230000, 1.27264, 0.060674},
		{"blackouts.txt", "", 230000, 1.27263, 0.060673},
	} {
		t.Run(c.file+":"+c.settings, func(t *testing.T) {
			sample := published(t, c.file)
			e := trial.Run(t, PowerLaw{}, c.settings, sample)
			trial.Near(t, "xmin", e.Threshold, c.xmin, 0)
			trial.Near(t, "the number used", float64(e.Used), float64(sample.CountAbove(c.xmin-1)), 0)
			trial.Near(t, "β", e.Beta, c.beta, 1e-5)
			trial.Near(t, "the distance", trial.Extra(t, e, "distance"), c.distance, 1e-6)
		})
	}
}

func TestContinuousFitBelowTheFirstValue(t *testing.T) {
	e := trial.Run(t, PowerLaw{}, "xmin=0.5", framework.Tabulate([]float64{0.25, 1, 2, 4, 8}))
	beta := 4 / (10 * math.Ln2)
	trial.Near(t, "β", e.Beta, beta, 1e-15)
	trial.Near(t, "the standard error", e.SE, beta/2, 1e-15)
	trial.Near(t, "the distance", trial.Extra(t, e, "distance"), 1-math.Exp(-0.4), 1e-15)
}

// The plain likelihood sums its series, which ends soon for a steep law.
func TestSteepFitMaximisesTheLikelihood(t *testing.T) {
	for _, c := range []struct {
		xmin float64
		ties int64
	}{{1000, 50}, {1, 1e9}, {1e15, 1e6}} {
		e := trial.Run(t, PowerLaw{}, "", framework.Sample{Values: []float64{c.xmin, c.xmin + 1}, Counts: []int64{c.ties, 1}})
		logLikelihood := func(beta float64) float64 {
			var rest float64
			for j := 100.0; j > 0; j-- {
				rest += math.Exp(-(beta + 1) * math.Log1p(j/c.xmin))
			}
			return -(beta+1)*math.Log1p(1/c.xmin) - float64(c.ties+1)*math.Log1p(rest)
		}
		step := e.SE / 1000
		left, middle, right := logLikelihood(e.Beta-step), logLikelihood(e.Beta), logLikelihood(e.Beta+step)
		trial.Near(t, "the score, in standard errors", (right-left)/(2*step)*e.SE, 0, 1e-5)
		trial.Near(t, "the curvature times the variance", (2*middle-left-right)/(step*step)*e.SE*e.SE, 1, 1e-4)
	}
}

func TestDiscreteFitNear1e300IsPareto(t *testing.T) {
	sample := trial.Awkward()["near 1e300"]
	discrete, continuous := trial.Run(t, PowerLaw{}, "discrete=true", sample), trial.Run(t, PowerLaw{}, "discrete=false", sample)
	trial.Near(t, "β", discrete.Beta, continuous.Beta, 1e-12)
	trial.Near(t, "the standard error", discrete.SE, continuous.SE, 1e-12)
	trial.Near(t, "the error", discrete.Beta, 2, 3*discrete.SE)
}

// Over 1,000 samples, the Monte Carlo error of the coverage is 0.007.
func TestIntervalCoversAtAKnownXmin(t *testing.T) {
	var covered float64
	zeta := draw.PowerLaw(2.5, 1)
	for seed := range 1000 {
		sample, err := zeta.Table(trial.Rand(seed), 2000)
		if err != nil {
			t.Fatal(err)
		}
		if e := trial.Run(t, PowerLaw{}, "xmin=1", sample); e.Lower < 2.5 && 2.5 < e.Upper {
			covered++
		}
	}
	trial.Near(t, "the coverage", covered/1000, 0.95, 0.021)
}

func TestCurvesPassThroughTheFit(t *testing.T) {
	for _, n := range []int64{100, 100_000} {
		e := trial.Diagnose(t, PowerLaw{}, "", trial.Draw(t, "burr:beta=1,scale=10", n, 1))
		beta, distance := e.Diagnostics[0].Series[0], e.Diagnostics[1].Series[0]
		i := slices.Index(distance.Y, slices.Min(distance.Y))
		if beta.X[i] != e.Threshold || beta.Y[i] != e.Beta || beta.Lower[i] != e.Lower || distance.Y[i] != trial.Extra(t, e, "distance") {
			t.Errorf("n = %d: the curves miss the fit at xmin = %g", n, e.Threshold)
		}
	}
}

func TestAwkwardSamples(t *testing.T) {
	for name, sample := range trial.Awkward() {
		for _, settings := range []string{"", "discrete=false", "gof=20", "compare=true"} {
			e := trial.Diagnose(t, PowerLaw{}, settings, sample)
			hasFit := len(sample.Above(0).Values) > 1 && !e.OverLimit
			if hasFit != (e.Beta > 0 && e.SE > 0) || !hasFit && (e.Status != framework.StatusUndefined || e.Note == "") {
				t.Errorf("%q on %s: %+v", settings, name, e)
			}
		}
	}
}

func TestSettingsThatTheSampleCannotMeet(t *testing.T) {
	for _, settings := range []string{"discrete=true", "xmin=8", "xmin=9"} {
		if e := trial.Run(t, PowerLaw{}, settings, framework.Tabulate([]float64{1, 1.5, 3, 8, 8})); e.Status != framework.StatusUndefined {
			t.Errorf("%s: %+v", settings, e)
		}
	}
}

func TestNoIntervalReachesBelowZero(t *testing.T) {
	e := trial.Diagnose(t, PowerLaw{}, "", framework.Tabulate([]float64{1.5, 4, 30}))
	if e.Beta > 1.96*e.SE || e.Lower != 0 || e.Upper <= e.Beta || slices.Min(e.Diagnostics[0].Series[0].Lower) < 0 {
		t.Errorf("got %+v", e)
	}
}

func TestZeroOptionsMeanTheDefaults(t *testing.T) {
	sample := trial.Draw(t, "zeta:beta=1", 200, 1)
	e, err := PowerLaw{GOF: 5}.Estimate(sample, framework.Options{})
	if want := trial.Run(t, PowerLaw{}, "", sample); err != nil || e.Lower != want.Lower || !strings.Contains(e.Note, "goodness of fit") {
		t.Errorf("got %+v, %v", e, err)
	}
	if _, err := (PowerLaw{Xmin: new(-1.0)}).Estimate(sample, framework.Options{}); err == nil {
		t.Error("a negative xmin was taken")
	}
}

// The laws' own tails are ζ(2, 1001)/ζ(2) and 1/1000.
func TestFarTail(t *testing.T) {
	for want, sample := range map[float64]framework.Sample{
		mathext.Zeta(2, 1001) / mathext.Zeta(2, 1): trial.Draw(t, "zeta:beta=1", 1e8, 1),
		0.001: degrade(trial.Continuous(1, 0, 20000, 1), "censored", 20, 1),
	} {
		e, err := PowerLaw{Xmin: new(1.0)}.Estimate(sample, framework.Options{
			Level: 0.999, Questions: &framework.Questions{Exceedance: []float64{want}, Above: []float64{1000}},
		})
		if err != nil {
			t.Fatal(err)
		}
		if p, q := e.Probabilities[0], e.Quantiles[0]; p.Lower > want || p.Upper < want || q.Lower > 1000 || q.Upper < 1000 || q.Upper > 1500 {
			t.Errorf("for %g, got %+v and %+v", want, p, q)
		}
	}
}
