package hill

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// lehmer returns a transform of the first 1,000 numbers of Park and Miller's
// generator, which any language can repeat.
func lehmer(transform func(u float64) float64) []float64 {
	values, state := make([]float64, 1000), int64(1)
	for i := range values {
		state = 48271 * state % math.MaxInt32
		values[i] = transform(float64(state) / math.MaxInt32)
	}
	return values
}

func referenceSeries() [2][]float64 {
	return [2][]float64{
		lehmer(func(u float64) float64 { return math.Pow(-math.Log(u), -0.5) }),   // Fréchet, β = 2
		lehmer(func(u float64) float64 { return 10 * (math.Pow(u, -1/1.5) - 1) }), // Lomax, β = 1.5
	}
}

// The figures are those that the named R packages print for the two samples.
func TestPublishedPrograms(t *testing.T) {
	const digits = 0.5e-7
	for _, c := range []struct {
		method            framework.Estimator
		settings, program string
		figure            string // an extra, or ξ
		want              [2]float64
		tolerance         float64
	}{
		{Hill{}, "k=100", "ReIns", "", [2]float64{0.4519102, 0.8749405}, digits},
		{Moment{}, "k=100", "ReIns", "", [2]float64{0.2698471, 0.8795773}, digits},
		{Corrected{}, "k=100", "evt0", "", [2]float64{0.4332624, 0.7977033}, digits},
		{Smooth{}, "k=100", "the mean of ReIns's Hill", "", [2]float64{0.4975043, 0.8720160}, digits},
		{EPD{}, "k=100", "ReIns", "", [2]float64{0.3440114, 0.7218030}, digits},
		{GPD{}, "k=100", "evd, whose optimiser stops at about 1e-4", "", [2]float64{0.21559, 0.75472}, 2e-4},
		{GPD{}, "k=100", "evd", "sigma", [2]float64{1.7740, 34.920}, 0.01},
		{Truncated{}, "k=100", "ReIns", "", [2]float64{0.4982318, 0.8825579}, digits},
		{Truncated{}, "k=100", "ReIns", "p", [2]float64{0.0924637, 0.1630815}, digits},
		{Hill{}, "k=samsee", "mev", "", [2]float64{0.4108617, 0.8420663}, digits},
		{Hill{}, "k=samsee", "mev", "k", [2]float64{62, 94}, 0},
		{Hill{}, "k=bab", "mev", "", [2]float64{0.5055488, 0.8404431}, digits},
		{Hill{}, "k=bab", "mev", "k", [2]float64{170, 97}, 0},
		{Hill{}, "k=distance", "tea", "", [2]float64{0.2661677, 0.9089896}, digits},
		{Hill{}, "k=distance", "tea", "k", [2]float64{2, 17}, 0},
		{RBM{}, "", "rbm", "", [2]float64{0.3692308, 0.8619830}, digits},
		{RBM{}, "", "rbm", "k", [2]float64{33.898, 111.11}, 0.005},
	} {
		for i, series := range referenceSeries() {
			e := trial.Run(t, c.method, c.settings, framework.Tabulate(series))
			got := 1 / e.Beta
			if c.figure != "" {
				got = trial.Extra(t, e, c.figure)
			}
			trial.Near(t, c.method.Describe().Name+":"+c.settings+" "+c.figure+" against "+c.program, got, c.want[i], c.tolerance)
		}
	}
}

// The figures are those of cHill in R's ReIns, with every fourth observation censored.
func TestPublishedCensoredHill(t *testing.T) {
	for i, series := range referenceSeries() {
		sample := framework.Tabulate(slices.Clone(series))
		sample.Incomplete = &framework.Incomplete{Censored: make([]int64, len(series))}
		for j := 3; j < len(series); j += 4 {
			sample.Incomplete.Censored[slices.Index(sample.Values, series[j])] = 1
		}
		trial.Near(t, "ξ", 1/trial.Run(t, Hill{}, "k=100", sample).Beta, []float64{0.6025469, 1.121719}[i], []float64{0.5e-7, 0.5e-6}[i])
	}
}

// The figures are from the definition, written out in numpy with the kernel's derivative by a complex step.
func TestKernelAgainstNumpy(t *testing.T) {
	for i, series := range referenceSeries() {
		e := trial.Run(t, Kernel{}, "fraction=0.2505", framework.Tabulate(series))
		trial.Near(t, "ξ", e.Xi.Value, []float64{0.3151838922529254, 0.8263606754564072}[i], 1e-12)
	}
}

// The figures are from the definitions, written out in numpy.
func TestWordFrequencies(t *testing.T) {
	opticks, err := datafile.Open(filepath.Join(testenv.Root(), "benchmarks", "data", "opticks-words.csv"), datafile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for method, beta := range map[framework.Estimator]float64{Hill{}: 1.0253920660198803, Moment{}: 1.1452351928007398, Pickands{}: 0.8964772963386638} {
		trial.Near(t, method.Describe().Name, trial.Run(t, method, "k=200", opticks.Sample).Beta, beta, 1e-12)
	}
}
