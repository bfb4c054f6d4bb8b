package hill

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func TestBlocksVarianceFollowsItsFormula(t *testing.T) {
	sample := trial.Draw(t, "armax:beta=2", 1000, 1)
	threshold := descending(sample)[100]
	var counts []float64
	for start := 0; start+80 <= 1000; start += 80 {
		above := slices.DeleteFunc(slices.Clone(sample.Series[start:start+65]), func(x float64) bool { return x <= threshold })
		counts = append(counts, float64(len(above)))
	}
	want := 1000.0 / (65 * 100) * stat.Variance(counts, nil)
	e, hill := trial.Run(t, Blocks{}, "k=100,block=65,gap=15", sample), trial.Run(t, Hill{}, "k=100", sample)
	trial.Near(t, "the inflation", trial.Extra(t, e, "inflation"), want, 1e-12)
	trial.Near(t, "β", e.Beta, hill.Beta, 0)
	trial.Near(t, "the standard error", e.SE, hill.SE*math.Sqrt(want), 1e-12)
}

// Hill's variance grows by (1 + a)/(1 − a) on armax, and by (1 + φ^β)/(1 − φ^β) on ar.
// The Monte Carlo error of a coverage of 0.95 is 0.015.
func TestBlocksCoverWhereHillDoesNot(t *testing.T) {
	t.Parallel()
	for law, inflation := range map[string]float64{"armax:beta=2,a=0.5": 3, "armax:beta=2,a=0.8": 9, "ar:beta=2,phi=0.7": 1.49 / 0.51} {
		var blocks, hill trial.Coverage
		var inflations []float64
		draw := trial.Draws(t, law, 3000)
		for seed := range 200 {
			sample := draw(seed)
			e, plain := trial.Run(t, Blocks{}, "k=120", sample), trial.Run(t, Hill{}, "k=120", sample)
			blocks.Add(e.Lower, 2, e.Upper)
			hill.Add(plain.Lower, 2, plain.Upper)
			inflations = append(inflations, trial.Extra(t, e, "inflation"))
			if len(e.Warnings) != 1 {
				t.Fatalf("%s has no warning: %+v", law, e)
			}
		}
		blocks.Within(t, "hill-blocks on "+law, 0.9, 1)
		hill.Within(t, "hill on "+law, 0, 0.85)
		// The edges of the blocks cut clusters, which takes up to a fifth from the inflation.
		trial.Near(t, "the inflation on "+law+", as a ratio", stat.Mean(inflations, nil)/inflation, 0.9, 0.12)
	}
}

func TestLongSpellsAreFound(t *testing.T) {
	if e := trial.Run(t, Blocks{}, "", trial.Draw(t, "garch:a=0.1,b=0.88", 5000, 1)); len(e.Warnings) != 1 {
		t.Errorf("got %+v", e)
	}
}

// At the level of 0.005, more than 8 alarms in 600 have a probability below 0.004.
func TestIndependentValuesSeldomWarn(t *testing.T) {
	t.Parallel()
	var alarms, answers int
	for law, n := range map[string]int64{"frechet:beta=2": 100, "zeta:beta=1.5": 600, "pareto:beta=1": 2000} {
		draw := trial.Draws(t, law, n)
		for seed := range 200 {
			e := trial.Run(t, Blocks{}, "", trial.Shuffled(draw(seed), seed))
			if alarms += len(e.Warnings); e.Status == framework.StatusOK {
				answers++
			}
		}
	}
	if alarms > 8 || answers < 595 {
		t.Errorf("%d warnings among %d answers to 600 samples", alarms, answers)
	}
}

func TestSortedValuesAreNoSeries(t *testing.T) {
	orders := map[string]func(x []float64){
		"rising":             slices.Sort[[]float64],
		"falling":            func(x []float64) { slices.Sort(x); slices.Reverse(x) },
		"with rows appended": func(x []float64) { slices.Sort(x[:len(x)*19/20]) },
		"with some swapped": func(x []float64) {
			slices.Sort(x)
			for i, rng := 0, trial.Rand(1); i < len(x)/20; i++ {
				a, b := rng.IntN(len(x)), rng.IntN(len(x))
				x[a], x[b] = x[b], x[a]
			}
		},
		"within groups": func(x []float64) {
			for group := range slices.Chunk(x, 200) {
				slices.Sort(group)
			}
		},
		"as text": func(x []float64) {
			slices.SortFunc(x, func(a, b float64) int { return strings.Compare(framework.Number(a).Text, framework.Number(b).Text) })
		},
	}
	for _, law := range []string{"frechet:beta=2", "zeta:beta=1", "zeta:beta=3"} {
		for name, order := range orders {
			sample := trial.Shuffled(trial.Draw(t, law, 3000, 1), 1)
			order(sample.Series)
			if e := trial.Run(t, Blocks{}, "", sample); !strings.Contains(e.Note, "sorted") || len(e.Warnings) > 0 {
				t.Errorf("%s, sorted %s: %+v", law, name, e)
			}
		}
	}
	for _, law := range []string{"armax:beta=1,a=0.95", "ar:beta=1.5,phi=0.98", "armax:beta=1,a=0.9,round=up"} {
		if e := trial.Run(t, Blocks{}, "", trial.Draw(t, law, 3000, 1)); len(e.Warnings) != 1 {
			t.Errorf("%s is a series: %+v", law, e)
		}
	}
}
