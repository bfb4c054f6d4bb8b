package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/plugins"
)

var builtins *bench.Bench

func TestMain(m *testing.M) {
	builtins = bench.New(plugins.All()...)
	m.Run()
}

func TestNoEstimatorIsLeftOutOfTheLeague(t *testing.T) {
	t.Parallel()
	study, err := engine.Engine(*builtins).Plan(t.Context(), engine.Request{File: "league.toml"})
	if err != nil {
		t.Fatal(err)
	}
	defer study.Close()
	var atDefault []string
	for _, c := range study.Plan.Cells {
		for _, entry := range c.Entries {
			if len(entry.Params) == 0 {
				atDefault = append(atDefault, entry.Method)
			}
		}
	}
	for _, plugin := range builtins.Plugins {
		for _, estimator := range plugin.Estimators {
			if name := estimator.Describe().Name; !slices.Contains(atDefault, name) {
				t.Errorf("%s meets no cell", name)
			}
		}
	}
}

func TestTheStandardStudyGivesItsTable(t *testing.T) {
	t.Parallel()
	results, err := builtins.Run(t.Context(), "standard.toml", bench.RunOptions{Dir: t.TempDir(), Replicates: 3})
	if err != nil || results.Failed > 0 {
		t.Fatal(err, results)
	}
	if text, err := os.ReadFile(filepath.Join(results.Dir, "rmse-table.tex")); err != nil || !strings.Contains(string(text), "loggamma") {
		t.Errorf("%v: %s", err, text)
	}
}

// madeUp returns a cell with β = 1, in which each estimator errs by its amount, or declines for NaN.
func madeUp(names []string, errors ...[]float64) cell {
	c := newCell("")
	for i, name := range names {
		c.scores = append(c.scores, bench.Score{Estimator: name, Method: name, Target: score.Target{Beta: 1, Level: 0.95}})
		var estimates []framework.Estimate
		for _, e := range slices.Repeat(errors[i], 10) {
			if estimates = append(estimates, framework.Estimate{Beta: 1 + e}); math.IsNaN(e) {
				estimates[len(estimates)-1] = framework.Undefined("declined")
			}
		}
		c.estimates = append(c.estimates, estimates)
	}
	return c
}

func TestMarginsNeverFlatterTheRecommendedEstimator(t *testing.T) {
	names, nan := []string{recommended, "exponential", "occupation"}, math.NaN()
	for _, c := range []struct {
		name string
		cell cell
		want float64
	}{
		{"the best rival counts", madeUp(names, []float64{0.1, -0.1}, []float64{0.4, -0.4}, []float64{0.2, 0.2}), 0.5},
		{"a rival may decline", madeUp(names, []float64{0.1, -0.1}, []float64{0.05, nan}, []float64{0.2, 0.2}), 2},
		{"we may not", madeUp(names, []float64{0.1, nan}, []float64{0.4, -0.4}, []float64{0.2, 0.2}), math.Sqrt((0.01+1)/2) / 0.2},
	} {
		best, _ := againstBest(standings([]cell{c.cell}, score.Beta))
		paper := againstPaper([]cell{c.cell}, score.Beta, func(c cell) cell { return c })
		if !(math.Abs(best-c.want) < 1e-6 && math.Abs(paper-c.want) < 1e-6) {
			t.Errorf("%s: the margins are %g and %g, want %g", c.name, best, paper, c.want)
		}
	}
}
