package exponential

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func configure(settings string) (Estimator, error) {
	return framework.Configure(Estimator{}, lawtest.Params(settings))
}

// estimate also checks that asking for the curve changes no number.
func estimate(t *testing.T, settings string, sample framework.Sample) framework.Estimate {
	t.Helper()
	e, err := configure(settings)
	if err != nil {
		t.Fatal(err)
	}
	plain, plainErr := e.Estimate(sample, framework.Options{Level: 0.95})
	got, err := e.Estimate(sample, framework.Options{Level: 0.95, Diagnose: true})
	if err := errors.Join(plainErr, err, got.Validate()); err != nil {
		t.Fatalf("%s: %v", settings, err)
	}
	if plain.Diagnostics = got.Diagnostics; !reflect.DeepEqual(plain, got) {
		t.Fatalf("%s: %+v with the curve, %+v without", settings, got, plain)
	}
	return got
}

// withCounts returns a sample of fractions with A(k) = above[k].
func withCounts(above ...int64) (s framework.Sample) {
	s.Values, s.Counts = []float64{0.9}, []int64{1}
	for k, count := range above {
		if k+1 < len(above) {
			count -= above[k+1]
		}
		if count > 0 {
			s.Values, s.Counts = append(s.Values, math.Exp(float64(k)+0.5)), append(s.Counts, count)
		}
	}
	return s
}

func near(got, want float64) bool { return math.Abs(got-want) < 1e-9 }

// The values are from an independent implementation.
func TestMobyDick(t *testing.T) {
	data, err := datafile.Open(testenv.Shared(t, "data/moby-words.txt"), datafile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		settings            string
		beta, se, threshold float64
		used                int64
	}{
		{"k=2", 0.9817281295, 0.0253513224, math.Exp(2), 2597},
		{"k=3", 0.9428478771, 0.0401344391, math.Exp(3), 973},
		{"k=3;m=1", 0.9107378322, 0.0247926962, math.Exp(2), 2597},
		{"k=3;l=2", 0.9107378322, 0.0247926962, math.Exp(2), 2597},
	} {
		got := estimate(t, c.settings, data.Sample)
		if !near(got.Beta, c.beta) || !near(got.SE, c.se) || !near(got.Threshold, c.threshold) || got.Used != c.used || !near(got.Upper, c.beta+1.959963985*c.se) {
			t.Errorf("%s: got %+v", c.settings, got)
		}
	}
}

// The counts and figures are those of the word frequencies of Moby Dick and of
// the web links of Broder et al. (2000), from an independent implementation.
func TestPublishedCounts(t *testing.T) {
	moby := withCounts(9000, 6000, 2597, 973, 379, 169)
	for settings, want := range map[string][2]float64{
		"k=2": {0.9817281295, 0.0253513224}, "k=3": {0.9428478771, 0.0401344391}, "k=3;m=1": {0.9107378322, 0.0247926962},
	} {
		if got := estimate(t, settings, moby); !near(got.Beta, want[0]) || !near(got.SE, want[1]) {
			t.Errorf("%s: got %+v, want %v", settings, got, want)
		}
	}
	if got := estimate(t, "k=3", withCounts(2e8, 1e8, 4e7, 13_635_776, 4_217_171)); !near(got.Beta, 1.1735324029) {
		t.Errorf("web links: got %+v", got)
	}
}

func TestZeroValuesAreTheDefaults(t *testing.T) {
	sample := trial.Draw(t, "yule:beta=2", 100_000, 1)
	for method, settings := range map[Estimator]string{{}: "", {M: 1}: "m=1", {Interval: "none"}: "interval=none", {A: new(0.2)}: "a=0.2"} {
		got, err := method.Estimate(sample, framework.Options{Diagnose: true})
		if want := estimate(t, settings, sample); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v; want %+v", settings, got, err, want)
		}
	}
	for _, method := range []Estimator{{M: -1}, {K: framework.NumberOrWord{Word: "best"}}, {Interval: "wide"}, {Degenerate: "one"}, {A: new(0.0)}, {L: new(1.0)}} {
		if got, err := method.Estimate(sample, framework.Options{}); err == nil {
			t.Errorf("%+v gave %+v", method, got)
		}
	}
}

func TestIntervalsStopAtZero(t *testing.T) {
	for settings, sample := range map[string]framework.Sample{"k=1": withCounts(9, 5, 4, 3), "k=1;interval=bound": withCounts(900, 500, 400)} {
		if got := estimate(t, settings, sample); got.Lower != 0 || got.Upper < 2*got.Beta || slices.Min(got.Diagnostics[0].Series[0].Lower) < 0 {
			t.Errorf("%s: got %+v", settings, got)
		}
	}
}

// On Pareto's law with β = 2, the size exceeded with probability 10⁻⁴ is 100.
func TestWeissmansFormulaApplies(t *testing.T) {
	sample := trial.Continuous(2, 0, 50_000, 1)
	for _, settings := range []string{"", "k=1.5;m=1"} {
		e := estimate(t, settings, sample)
		size, _ := score.Weissman(&e, sample.N(), 1e-4)
		trial.Near(t, "ln size", math.Log(size), math.Log(100), 0.3)
		trial.Near(t, "the number used", float64(e.Used), float64(sample.CountAbove(e.Threshold)), 0)
	}
}

func TestThresholdsAreStrict(t *testing.T) {
	got := estimate(t, "k=0", framework.Tabulate([]float64{-4, 0, 1, 1, 2, 2, math.E, 3}))
	if !near(got.Beta, math.Log(4)) || got.Used != 4 {
		t.Errorf("got %+v, want ln 4 from 4 observations", got)
	}
}

func TestAverageIsTheMeanOfPlainEstimates(t *testing.T) {
	sample := withCounts(9000, 4000, 1500, 800, 310, 90, 41, 7)
	var sum float64
	for _, k := range []string{"1", "2", "3", "4", "5"} {
		sum += estimate(t, "k="+k, sample).Beta
	}
	if got := estimate(t, "k=3;m=2", sample); !near(got.Beta, sum/5) || !near(got.SE, math.Sqrt(1.0/41-1.0/4000)/5) {
		t.Errorf("got %+v, want %g", got, sum/5)
	}
}

func TestKFromTheSampleSize(t *testing.T) {
	sample := withCounts(9000, 4000, 1500, 800, 310, 90)
	k := 0.3 * math.Log(9001)
	got, want := estimate(t, "a=0.3", sample), estimate(t, "k="+framework.Number(k).Text, sample)
	if got.Beta != want.Beta || !near(got.Beta, math.Log(800.0/310)) || got.Extras[0].Value != k {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := estimate(t, "a=0.1;m=1", sample); got.Status != framework.StatusUndefined {
		t.Errorf("k below m: got %+v", got)
	}
}

func TestDegenerateCounts(t *testing.T) {
	for _, sample := range []framework.Sample{{}, withCounts(9, 5), withCounts(9, 5, 5)} {
		if got := estimate(t, "k=1", sample); got.Status != framework.StatusUndefined || got.Note == "" {
			t.Errorf("%v: got %+v", sample, got)
		}
		if got := estimate(t, "k=1;degenerate=zero", sample); got.Status != framework.StatusOK || got.Beta != 0 || got.HasInterval() || got.Note == "" {
			t.Errorf("%v, as zero: got %+v", sample, got)
		}
	}
}

func TestSamplesWithoutATail(t *testing.T) {
	for _, sample := range []framework.Sample{
		{},
		{Values: []float64{7}, Counts: []int64{1}},
		{Values: []float64{7}, Counts: []int64{1e9}},
		{Values: []float64{1000, 1001}, Counts: []int64{50, 1}},
		{Values: []float64{-3, 0}, Counts: []int64{50, 50}},
		framework.Tabulate([]float64{0, 0, 0, 5, 5, 2}),
		framework.Tabulate([]float64{5e-324, 1e300, 1.1e300, math.MaxFloat64}),
	} {
		for _, settings := range []string{"", "k=stable", "k=3", "k=1e308", "a=1e308", "a=0.5;l=1.5", "l=1.0001", "m=1000", "interval=bound"} {
			if got := estimate(t, settings, sample); got.Status != framework.StatusUndefined || got.Note == "" {
				if len(sample.Values) != 4 { // the widest sample has estimates, and they need only be finite
					t.Errorf("%v, %q: got %+v", sample, settings, got)
				}
			}
		}
	}
}

func TestIntervals(t *testing.T) {
	sample := withCounts(9000, 4000, 1500, 60)
	if got := estimate(t, "k=1;interval=none", sample); got.HasInterval() || got.SE == 0 {
		t.Errorf("none: got %+v", got)
	}
	// δ = 0.025, so ln(2/δ) = ln 80.
	if got := estimate(t, "k=1;interval=bound", sample); !near(got.Upper-got.Beta, 6*math.Sqrt(math.Log(80)/1500)) || !strings.Contains(got.Note, "bias") {
		t.Errorf("bound: got %+v", got)
	}
	if got := estimate(t, "k=2;interval=bound", sample); got.Status != framework.StatusOK || got.HasInterval() || !strings.Contains(got.Note, "71") {
		t.Errorf("bound without its precondition: got %+v", got)
	}
}

func TestRefusedSettings(t *testing.T) {
	for settings, param := range map[string]string{
		"k=1;m=2": "m", "k=2;a=0.5": "a", "k=stable;a=0.5": "a", "m=1;l=2": "l", "l=1": "l", "k=-1": "k", "k=best": "k",
	} {
		_, err := configure(settings)
		if blamed, ok := errors.AsType[*framework.ParamError](err); !ok || blamed.Param != param {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	r := framework.NewStream("benchmark").Rand(1)
	values := make([]float64, 1_000_000)
	for i := range values {
		values[i] = math.Floor(math.Exp(r.ExpFloat64() / 0.8))
	}
	sample := framework.Tabulate(values)
	for _, settings := range []string{"k=3", "k=auto", "k=stable"} {
		b.Run(settings, func(b *testing.B) {
			e, err := configure(settings)
			for b.Loop() && err == nil {
				_, err = e.Estimate(sample, framework.Options{Level: 0.95})
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func TestConformance(t *testing.T) {
	for _, settings := range []string{"", "k=stable", "k=3;m=1;interval=bound", "a=0.3;l=3"} {
		conformance.Estimator(t, Estimator{}, lawtest.Params(settings))
	}
}
