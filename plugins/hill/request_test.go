package hill

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestAwkwardSamples(t *testing.T) {
	t.Parallel()
	hopeless := []string{"empty", "one observation", "all equal", "nothing positive"}
	for name, sample := range trial.Awkward() {
		if sample.N() < 1000 {
			sample = trial.Shuffled(sample, 1)
		}
		for _, method := range Plugin().Estimators {
			for _, settings := range []string{"", "jitter=false", "k=4", "k=10,jitter=true", "k=1e18", "fraction=0.2"} {
				if sample.N() > ranked.MaxExpanded && settings == "" && method != (Hill{}) {
					continue // jitter would first go millions of ranks deep
				}
				e := trial.Ask(t, method, settings, sample, framework.Questions{Exceedance: []float64{1e-300, 0.01, 0.99}, Above: []float64{-1, 3, 1e308}})
				if sample.N() < 1000 || settings == "jitter=false" { // a jittered curve takes its whole limit
					trial.Diagnose(t, method, settings, sample)
				}
				answered := e.Status == framework.StatusOK
				if answered && (e.Beta <= 0 || e.SE <= 0 || e.Lower < 0 || settings == "k=1e18" || slices.Contains(hopeless, name)) || !answered && e.Note == "" {
					t.Errorf("%s:%s on %s: %+v", method.Describe().Name, settings, name, e)
				}
			}
		}
		for _, settings := range []string{"k=samsee", "k=bab", "k=distance", "k=samsee,jitter=false", "k=bab,jitter=false", "k=distance,jitter=false"} {
			if e := trial.Run(t, Hill{}, settings, sample); (e.Status == framework.StatusOK) != (e.Beta > 0) || e.Beta == 0 && e.Note == "" {
				t.Errorf("hill:%s on %s: %+v", settings, name, e)
			}
		}
	}
}

func TestZeroValuesAreTheDefaults(t *testing.T) {
	sample := trial.Shuffled(trial.Draw(t, "yule:beta=1.2", 500, 1), 1)
	for _, method := range Plugin().Estimators {
		got, err := method.Estimate(sample, framework.Options{Rand: trial.Rand(0)})
		if want := trial.Run(t, method, "", sample); err != nil || want.Status != framework.StatusOK || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", method.Describe().Name, got, err, want)
		}
		if got, err := method.Estimate(sample, framework.Options{}); err != nil || !got.HasInterval() {
			t.Errorf("%s without options: %+v, %v", method.Describe().Name, got, err)
		}
	}
	for _, method := range []framework.Estimator{
		Hill{K: framework.NumberOrWord{Word: "best"}}, Hill{Resamples: -1}, Moment{K: framework.NumberOrWord{Number: -3}},
		Pickands{Fraction: new(2.0)}, EPD{Rho: 1}, Blocks{Block: new(0)}, Blocks{Gap: new(-1)}, Kernel{Resamples: -1},
	} {
		if e, err := method.Estimate(sample, framework.Options{}); err == nil {
			t.Errorf("%+v gave %+v", method, e)
		}
	}
}

func TestJitterAloneGivesNoEstimate(t *testing.T) {
	for _, method := range Plugin().Estimators {
		if e := trial.Run(t, method, "", trial.Awkward()["1000s and one 1001"]); e.Status != framework.StatusUndefined {
			t.Errorf("%s: %+v", method.Describe().Name, e)
		}
	}
}

func TestLimitsNameTheCure(t *testing.T) {
	sample := trial.Draw(t, "zeta:beta=1.5", 1e9, 1)
	for _, c := range []struct {
		method               framework.Estimator
		settings, cure, then string
	}{
		{Hill{}, "", "give k", "k=1e4,jitter=true"},
		{Hill{}, "k=2e7,jitter=true", "jitter=false", "k=2e7"},
		{Corrected{}, "", "jitter=false", "jitter=false"},
		{Hill{}, "k=samsee", "give k", "k=auto"},
		{Hill{}, "k=bab", "give k", "k=1e4"},
		{Hill{}, "k=distance", "give k", "fraction=0.001"},
		{RBM{}, "", "give k", "k=1e4"},
		{RBM{}, "k=1e6", "lower k", "k=1e3"},
		{Kernel{}, "", "give k", "k=1e8"},
	} {
		if e := trial.Run(t, c.method, c.settings, sample); !e.OverLimit || !strings.Contains(e.Note, c.cure) {
			t.Errorf("%q: %+v", c.settings, e)
		}
		if e := trial.Run(t, c.method, c.then, sample); e.Status != framework.StatusOK {
			t.Errorf("%q: %+v", c.then, e)
		}
	}
}

func TestBadParameters(t *testing.T) {
	for _, method := range Plugin().Estimators {
		for settings, blamed := range map[string]string{"k=-1": "k", "k=best": "k", "k=0": "k", "k=5,fraction=0.1": "fraction", "fraction=1": "fraction"} {
			_, err := framework.Configure(method, trial.Params(settings))
			if problem, ok := errors.AsType[*framework.ParamError](err); !ok || problem.Param != blamed {
				t.Errorf("%s:%s: %v", method.Describe().Name, settings, err)
			}
		}
	}
}

func TestRefusedCombinations(t *testing.T) {
	for method, settings := range map[framework.Estimator]string{
		Hill{}: "k=samsee,fraction=0.1", Moment{}: "k=2.5", GPD{}: "discrete=true,jitter=true", EPD{}: "rho=0",
	} {
		if _, err := framework.Configure(method, trial.Params(settings)); err == nil {
			t.Errorf("%s:%s is accepted", method.Describe().Name, settings)
		}
	}
}
