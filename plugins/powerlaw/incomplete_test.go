package powerlaw

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// degrade records a sample in one of the incomplete forms. top is the cap or
// the ceiling, and the scale of the censoring times.
func degrade(s framework.Sample, form string, top float64, seed int) framework.Sample {
	rng, whole := trial.Rand(-seed-1), s.Whole()
	var kept []float64
	censored := map[float64]int64{}
	for _, x := range trial.Expand(s) {
		switch form {
		case "censored":
			limit := math.Exp(rng.ExpFloat64() * math.Log(top))
			if whole {
				limit = math.Ceil(limit)
			}
			if x >= limit {
				x = limit
				censored[x]++
			}
		case "capped":
			x = min(x, top)
		case "binned":
			x = math.Exp2(math.Floor(math.Log2(x)))
		case "truncated":
			if x > top {
				continue
			}
		}
		kept = append(kept, x)
	}
	out, in := framework.Tabulate(kept), &framework.Incomplete{}
	for _, x := range out.Values {
		switch form {
		case "censored":
			in.Censored = append(in.Censored, censored[x])
		case "capped":
			in.Cap = top
		case "binned":
			in.Upper = append(in.Upper, 2*x)
		case "truncated":
			in.Ceiling = top
		}
	}
	out.Incomplete = in
	return out
}

var forms = []string{"censored", "capped", "binned", "truncated"}

// The samples have the closed forms in their comments, with the standard errors from the observed information.
func TestIncompleteFitsWithClosedForms(t *testing.T) {
	const ln2 = math.Ln2
	values, counts := []float64{1, 2, 4, 8}, []int64{8, 4, 2, 2}
	for name, c := range map[string]struct {
		in       framework.Incomplete
		beta, se float64
	}{
		// The number of exact values over Σ ln x = 14·ln 2.
		"censored": {framework.Incomplete{Censored: []int64{0, 1, 2, 0}}, 13 / (14 * ln2), math.Sqrt(13) / (14 * ln2)},
		"capped":   {framework.Incomplete{Cap: 8}, 1 / ln2, 1 / ln2 / math.Sqrt(14)},
		// The bin's number is geometric: 14 steps up and 16 stops, so 2^−β = 14/30.
		"binned": {framework.Incomplete{Upper: []float64{2, 4, 8, 16}}, math.Log2(30.0 / 14), math.Sqrt(16.0/14/30) / ln2},
		// Now 14 stops.
		"an open last bin": {framework.Incomplete{Upper: []float64{2, 4, 8, math.Inf(1)}}, 1, math.Sqrt(1.0/28) / ln2},
	} {
		e := trial.Diagnose(t, PowerLaw{}, "xmin=1,discrete=false", framework.Sample{Values: values, Counts: counts, Incomplete: &c.in})
		trial.Near(t, name+": β", e.Beta, c.beta, 1e-6)
		trial.Near(t, name+": the standard error", e.SE, c.se, 1e-5)
	}
	// On {1, 2}, the odds of 1 are 2^(β+1).
	e := trial.Run(t, PowerLaw{}, "", framework.Sample{Values: []float64{1, 2}, Counts: []int64{80, 10}, Incomplete: &framework.Incomplete{Ceiling: 2.5}})
	trial.Near(t, "β on {1, 2}", e.Beta, 2, 1e-6)
}

// The equation is that of Aban, Meerschaert and Panorska (2006).
func TestTruncatedParetoSolvesItsEquation(t *testing.T) {
	sample := degrade(trial.Continuous(0.5, 0, 2000, 1), "truncated", 20, 1)
	beta := trial.Run(t, PowerLaw{}, "xmin=1", sample).Beta
	hidden := math.Pow(20, -beta)
	trial.Near(t, "the mean logarithm", total(sample, math.Log)/float64(sample.N()), 1/beta-hidden*math.Log(20)/(1-hidden), 1e-6)
}

// The Monte Carlo error of each coverage is at most 0.025; benchmarks/incomplete measures it closely.
func TestIntervalsCoverOnIncompleteSamples(t *testing.T) {
	const samples, beta = 80, 1.2
	for _, form := range forms {
		t.Run(form, func(t *testing.T) {
			t.Parallel()
			for law, draw := range map[string]func(int) framework.Sample{
				"Pareto": func(seed int) framework.Sample { return trial.Continuous(beta, 0, 200, seed) },
				"Zeta":   func(seed int) framework.Sample { return trial.Draw(t, "zeta:beta=1.2", 500, seed) },
			} {
				var covered float64
				for seed := range samples {
					if e := trial.Run(t, PowerLaw{}, "", degrade(draw(seed), form, 12, seed)); e.Lower < beta && beta < e.Upper {
						covered++
					}
				}
				trial.Near(t, "the coverage on "+law, covered/samples, 0.95, 0.075)
			}
		})
	}
}

func TestSearchStaysAwayFromTheCap(t *testing.T) {
	for seed := range 10 {
		if e := trial.Run(t, PowerLaw{}, "", degrade(trial.Continuous(0.5, 0, 500, seed), "capped", 20, seed)); e.Threshold > 8 {
			t.Errorf("sample %d: %+v", seed, e)
		}
	}
}

func TestBinsShowWhetherTheyHoldWholeNumbers(t *testing.T) {
	zeta := trial.Run(t, PowerLaw{}, "xmin=1", degrade(trial.Draw(t, "zeta:beta=1.5", 20000, 1), "binned", 0, 1))
	pareto := trial.Run(t, PowerLaw{}, "xmin=1", degrade(trial.Continuous(1.5, 0, 20000, 1), "binned", 0, 1))
	trial.Near(t, "β of Zeta's law", zeta.Beta, 1.5, 0.05)
	trial.Near(t, "β of Pareto's law", pareto.Beta, 1.5, 0.05)
	if !strings.Contains(zeta.Note, "whole numbers") || pareto.Note != "" {
		t.Errorf("the notes are %q and %q", zeta.Note, pareto.Note)
	}
}

func TestSearchOnIncompleteSamplesMatchesThePlainScan(t *testing.T) {
	for _, form := range forms {
		for seed := range 3 {
			table := loaded(degrade(trial.Draw(t, "burr:beta=1,scale=10", 400, seed), form, 100, seed), seed == 0)
			least := math.Inf(1)
			for f := range table.fits(0) {
				var distance float64
				for row := f.row; row < len(table.Values); row++ {
					distance = max(distance, table.deviation(f, row, f.atLeast(table.Values[row])))
				}
				least = min(least, distance/(1-table.above[len(table.Values)]/table.above[f.row]))
			}
			best, _ := table.closest(0)
			trial.Near(t, fmt.Sprint(form, " sample ", seed), best.distance, least, 1e-14)
		}
	}
}

func TestIncompleteSamplesWithoutAFit(t *testing.T) {
	values := []float64{1, 2, 3, 4}
	for name, sample := range map[string]framework.Sample{
		"all censored": {Values: values, Counts: []int64{5, 5, 5, 5}, Incomplete: &framework.Incomplete{Censored: []int64{5, 5, 5, 5}}},
		"flat":         {Values: values, Counts: []int64{50, 50, 50, 50}, Incomplete: &framework.Incomplete{Ceiling: 4}},
	} {
		if e := trial.Diagnose(t, PowerLaw{}, "", sample); e.Status != framework.StatusUndefined || !strings.Contains(e.Note, "no positive β") {
			t.Errorf("%s: %+v", name, e)
		}
	}
	for name, sample := range trial.Awkward() {
		if last := len(sample.Values) - 1; last >= 0 && sample.Values[last] > 0 {
			for _, in := range []framework.Incomplete{{Cap: sample.Values[last]}, {Ceiling: sample.Values[last]}} {
				sample.Incomplete = &in
				if e := trial.Diagnose(t, PowerLaw{}, "gof=5,compare=true", sample); (e.Beta > 0) == (e.Status == framework.StatusUndefined) {
					t.Errorf("%s, %+v: %+v", name, in, e)
				}
			}
		}
	}
}
