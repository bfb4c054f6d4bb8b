package powerlaw

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/special"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// The figures are those of Clauset, Shalizi and Newman (2009), but for the
// blackouts' exponential: its fit has a closed form, which gives the 1.43 of
// Python's powerlaw and not their 1.21. The words' lognormal lies on a ridge,
// where the ratio runs from 0.06 to 0.47 while the log-likelihood moves by 0.02,
// so that figure only pins where the search stops.
func TestPublishedRatios(t *testing.T) {
	for _, c := range []struct {
		file, settings string
		want           map[string][2]float64 // the ratio and its p
	}{
		{"moby-words.txt", "", map[string][2]float64{"lognormal": {0.395, 0.69}, "exponential": {9.09, 0}, "cutoff": {-0.899, 0.18}}},
		{"terrorism.txt", "", map[string][2]float64{"lognormal": {-0.278, 0.78}, "exponential": {2.457, 0.01}, "cutoff": {-0.077, 0.70}}},
		{"blackouts.txt", ",discrete=false", map[string][2]float64{
			"lognormal": {-0.412, 0.68}, "exponential": {1.43, 0.15}, "stretched": {-0.417, 0.68}, "cutoff": {-0.382, 0.38},
		}},
	} {
		t.Run(c.file, func(t *testing.T) {
			e := trial.Run(t, PowerLaw{}, "compare=true"+c.settings, published(t, c.file))
			for name, want := range c.want {
				trial.Near(t, "the ratio against "+name, trial.Extra(t, e, "lr_"+name), want[0], 0.06)
				trial.Near(t, "its p", trial.Extra(t, e, "p_"+name), want[1], 0.048) // the most that 0.06 can move it
			}
		})
	}
}

// The paper's ratios against the discrete stretched exponential are those of
// fits short of the maximum. The shapes that give them, and the log-likelihoods,
// come from a separate program that sums the plain formula.
func TestStretchedFitsAreLikelierThanThePublishedOnes(t *testing.T) {
	for _, c := range []struct {
		file                     string
		shape, ratio, ours, gain float64
	}{{"moby-words.txt", 0.123, 4.13, 0.98, 33}, {"terrorism.txt", 0.154, 0.772, -0.23, 2.6}} {
		t.Run(c.file, func(t *testing.T) {
			sample := published(t, c.file)
			table := loaded(sample, true)
			f, _ := table.closest(0)
			tail := sample.Above(f.xmin - 1)
			against := func(r rival) (sum, deviation float64) {
				index, bend := r.fit(f.law, tail, logRatio(tail.Values[len(tail.Values)-1], f.xmin))
				return logRatios(tail, f.logProbability, stretched(f.law, index, bend))
			}
			theirs, theirDeviation := against(rival{law: stretched, bends: func(_, _, _ float64) (_, _ float64) { return c.shape, c.shape }})
			ours, _ := against(rivals()[2])
			trial.Near(t, "the ratio at their shape", theirs/theirDeviation, c.ratio, 0.02)
			trial.Near(t, "our gain in log-likelihood", theirs-ours, c.gain, c.gain/20)
			trial.Near(t, "our ratio", trial.Extra(t, trial.Run(t, PowerLaw{}, "compare=true", sample), "lr_stretched"), c.ours, 0.01)
		})
	}
}

func TestRivalsAreLaws(t *testing.T) {
	for _, r := range rivals() {
		for _, p := range [][2]float64{{1, 0.5}, {4, 0.01}, {-3, 0.1}, {0.2, 0.02}} {
			if p[0] < 0 && !r.signed || p[0] == 0.2 && !r.nested {
				continue
			}
			if r.name == "lognormal" && p[0] < 0 {
				p[1] = 1 // keeps its mass within the sum
			}
			whole, sum := r.law(law{xmin: 3, discrete: true}, p[0], p[1]), 0.0
			for x := 2e4; x >= 3; x-- {
				sum += math.Exp(whole(x))
			}
			continuous := r.law(law{xmin: 0.5}, p[0], p[1])
			integral := special.Integrate(func(u float64) float64 { return math.Exp(continuous(0.5*math.Exp(u))+u) / 2 }, 0, 12)
			trial.Near(t, fmt.Sprint("the sum of ", r.name, p), sum, 1, 1e-8)
			trial.Near(t, fmt.Sprint("the integral of ", r.name, p), integral, 1, 1e-8)
		}
	}
}

func TestEachRivalWinsOnItsOwnSamples(t *testing.T) {
	var rng *rand.Rand
	for name, draw := range map[string]func() float64{
		"lognormal":   func() float64 { return math.Exp(2 + 1.5*rng.NormFloat64()) },
		"exponential": func() float64 { return 30 * rng.ExpFloat64() },
		"stretched":   func() float64 { return 10 * math.Pow(rng.ExpFloat64(), 2) },
		"cutoff": func() float64 { // x^−1.5·e^(−x/300), by rejection
			for {
				if x := math.Exp(2 * rng.ExpFloat64()); x < 300*rng.ExpFloat64() {
					return x
				}
			}
		},
	} {
		rng = trial.Rand(1) // a map's order must not decide the samples
		for _, round := range []func(float64) float64{math.Abs, math.Round} {
			values := make([]float64, 10000)
			for i := range values {
				values[i] = round(draw())
			}
			e := trial.Run(t, PowerLaw{}, "xmin=5,compare=true", framework.Tabulate(values))
			if _, worse, _ := strings.Cut(e.Note, "worse than"); trial.Extra(t, e, "lr_"+name) > -5 || trial.Extra(t, e, "p_"+name) > 1e-6 || !strings.Contains(worse, name) {
				t.Errorf("%s: %+v", name, e)
			}
			if name == "cutoff" { // the standard errors are about 25 and 0.025
				trial.Near(t, "the cut-off", trial.Extra(t, e, "cutoff"), 300, 75)
				trial.Near(t, "the β before it", trial.Extra(t, e, "cutoff_beta"), 0.5, 0.075)
			}
		}
	}
}

func TestCondensingKeepsTheFit(t *testing.T) {
	tail := trial.Continuous(3, 0.9, 5000, 1)
	f := loaded(tail, false).fitFrom(0, tail.Values[0])
	brief, reach := condense(tail), logRatio(tail.Values[len(tail.Values)-1], f.xmin)
	r := rivals()[0]
	likelihood := func(fitted framework.Sample) float64 {
		index, bend := r.fit(f.law, fitted, reach)
		return total(tail, r.law(f.law, index, bend))
	}
	if trial.Near(t, "the log-likelihood", likelihood(brief), likelihood(tail), 1e-4); len(brief.Values) > 1000 || brief.N() != tail.N() {
		t.Errorf("%d rows hold %d observations", len(brief.Values), brief.N())
	}
}

func TestMaximise(t *testing.T) {
	for want, f := range map[float64]func(float64) float64{
		3:   func(x float64) float64 { return 3*math.Log(x) - x }, // not a number below 0
		-7:  func(x float64) float64 { return -math.Abs(x + 7) },
		20:  func(x float64) float64 { return x },
		-10: func(x float64) float64 { return -math.Exp(x) },
	} {
		got, _ := maximise(f, 0.5, 1, -10, 20)
		trial.Near(t, "the peak", got, want, 1e-5)
	}
}
