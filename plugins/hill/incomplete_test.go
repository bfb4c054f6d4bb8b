package hill

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestIncompleteSamplesAreCovered(t *testing.T) {
	t.Parallel()
	for _, law := range trial.IncompleteLaws(0.7, "censor=0.3", "cap=30", "xmax=30", "censor=0.3,cap=300") {
		trial.Covers(t, Hill{}, law, 0.7, 800)
	}
	// Here the bias of rounding is several standard errors.
	trial.Covers(t, Hill{}, "pareto:beta=0.5,xmax=20", 0.5, 10_000)
}

func TestKnownCeilingSolvesItsLikelihood(t *testing.T) {
	sample := trial.Draw(t, "pareto:beta=0.5,round=none,xmax=20", 2000, 1)
	x, e := descending(sample), trial.Diagnose(t, Hill{}, "k=1500", sample)
	logLikelihood := func(beta float64) float64 {
		return 1500 * (math.Log(beta) - beta*plainMoment(x, 1500, 1) - math.Log(1-math.Pow(x[1500]/20, beta)))
	}
	const step = 1e-4
	left, middle, right := logLikelihood(e.Beta-step), logLikelihood(e.Beta), logLikelihood(e.Beta+step)
	trial.Near(t, "the score, in standard errors", (right-left)/(2*step)*e.SE, 0, 1e-5)
	trial.Near(t, "the curvature times the variance", (2*middle-left-right)/(step*step)*e.SE*e.SE, 1, 1e-4)
}

func TestWhatIncompleteSamplesDoNotAllow(t *testing.T) {
	capped := trial.Draw(t, "pareto:beta=1,round=none,cap=10", 1000, 1)
	for _, c := range []struct {
		method   framework.Estimator
		settings string
		sample   framework.Sample
	}{
		{Hill{}, "k=samsee", capped}, {Hill{}, "k=bab", capped}, {Hill{}, "k=distance", capped},
		{Hill{}, "k=20", capped}, // all at the cap
		{Hill{}, "", trial.Draw(t, "pareto:beta=1,censor=0.2,xmax=500", 1000, 1)},
		{Hill{}, "", trial.Draw(t, "pareto:beta=1,bins=2", 1000, 1)},
		{Moment{}, "", capped},
	} {
		if e := trial.Run(t, c.method, c.settings, c.sample); e.Status != framework.StatusUndefined || e.Note == "" {
			t.Errorf("%s:%s on %s: %+v", c.method.Describe().Name, c.settings, c.sample.Forms(), e)
		}
	}
}

func TestAwkwardIncompleteSamples(t *testing.T) {
	for name, sample := range trial.Awkward() {
		if len(sample.Values) == 0 || sample.Values[len(sample.Values)-1] <= 0 {
			continue
		}
		largest := sample.Values[len(sample.Values)-1]
		for _, incomplete := range []framework.Incomplete{{Cap: largest}, {Ceiling: largest}, {Ceiling: math.MaxFloat64}, {Censored: sample.Counts}} {
			sample.Incomplete = &incomplete
			for _, settings := range []string{"jitter=false", "k=3", "k=30,jitter=true"} {
				e := trial.Ask(t, Hill{}, settings, sample, framework.Questions{Exceedance: []float64{1e-9, 0.9}, Above: []float64{0, 1e308}})
				if e.Status == framework.StatusOK && (e.Beta <= 0 || incomplete.Censored != nil) {
					t.Errorf("%s on %s with %s: %+v", settings, name, sample.Forms(), e)
				}
			}
		}
	}
}
