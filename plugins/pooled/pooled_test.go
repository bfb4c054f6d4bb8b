package pooled

import (
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func estimate(tb testing.TB, s framework.Sample) framework.Estimate {
	tb.Helper()
	e, err := Estimator{}.Estimate(s, framework.Options{Level: 0.95})
	if err != nil {
		tb.Fatal(err)
	}
	if err := e.Validate(); err != nil {
		tb.Fatal(err)
	}
	return e
}

func draw(t *testing.T, source framework.Source, settings string, n int64) framework.Sample {
	t.Helper()
	return lawtest.Draw(t, lawtest.Configure(t, source, settings), framework.DrawRequest{N: n, Rand: lawtest.Rand(1)})
}

func generate(n int, seed int64, next func(*rand.Rand) float64) framework.Sample {
	r, values := lawtest.Rand(seed), make([]float64, n)
	for i := range values {
		values[i] = next(r)
	}
	return framework.Tabulate(values)
}

func transform(s framework.Sample, f func(float64) float64) framework.Sample {
	s.Values = slices.Clone(s.Values)
	for i, v := range s.Values {
		s.Values[i] = f(v)
	}
	return s
}

func path(censored float64, returns ...float64) framework.Sample {
	s := tabulate(returns...)
	s.Chain = &framework.Chain{Horizon: censored, Visits: s.N() + 1, Censored: censored}
	for _, r := range returns {
		s.Chain.Horizon += r
	}
	return s
}

func TestConformance(t *testing.T) { conformance.Estimator(t, Estimator{}, nil) }

func TestDegenerateSamplesAreUndefined(t *testing.T) {
	for _, c := range []struct {
		sample framework.Sample
		reason string
	}{
		{tabulate(), "no value is above 0"},
		{tabulate(-3, 0, 0), "no value is above 0"},
		{tabulate(7), "fewer than 5"},
		{tabulate(0, 0, 0, 5, 5, 2), "fewer than 5"},
		{tabulate(4, 4, 4, 4, 4, 4), "equal"},
		{framework.Sample{Values: []float64{1000, 1001}, Counts: []int64{50, 1}}, "too narrow"},
		{framework.Sample{Values: []float64{1, 2, 3, 4, 5, 6}, Counts: slices.Repeat([]int64{1e9}, 6)}, "faster than a power"},
		{path(1000), "never returned"},
		{path(0, 2), "fewer than 5"},
		{path(1, 2, 2, 2, 2, 2, 2), "equal"},
	} {
		if e := estimate(t, c.sample); e.Status != framework.StatusUndefined || !strings.Contains(e.Note, c.reason) {
			t.Errorf("%v gives %+v, want undefined with %q", c.sample, e, c.reason)
		}
	}
}

func TestUnfinishedExcursion(t *testing.T) {
	for _, returns := range [][]float64{{2}, {1}, {600}, {2, 2}, {2, 14}, {3.25, 4.25, 6.25, 9.25}, {3.1, 4.1, 6.1, 3.1 + math.Pi}, {2, 2, 2, 4, 4, 8, 30}} {
		short, long := estimate(t, path(400, returns...)), estimate(t, path(1e6, returns...))
		if short.Status != framework.StatusOK || long.Status != framework.StatusOK || long.Beta >= short.Beta {
			t.Errorf("after %v, a wait of 400 gives %+v and one of 10⁶ gives %+v", returns, short, long)
		}
		if short.Upper < 2*short.Lower || !strings.Contains(short.Note, "tail is short") {
			t.Errorf("%v gives the confident answer %+v", returns, short)
		}
	}
}

func TestALoneLongReturnMeansAHeavyTail(t *testing.T) {
	for _, s := range []framework.Sample{path(207, 793), path(5e7, 5e7)} {
		if e := estimate(t, s); !(0 < e.Beta && e.Beta < 0.5) {
			t.Errorf("%v gives %+v", s.Values, e)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, s := range []framework.Sample{
		draw(t, &iid.Contaminated{}, "beta=1.2", 10_000),
		generate(1000, 1, func(r *rand.Rand) float64 { return 1 / r.ExpFloat64() }),
	} {
		want := estimate(t, s)
		for _, unit := range []float64{1000, 0.001, math.Pi, 1e295, 1e-295} {
			got := estimate(t, transform(s, func(v float64) float64 { return v * unit }))
			near(t, "β", got.Beta, want.Beta, 1e-6)
			near(t, "the threshold", got.Threshold/unit, want.Threshold, 1e-9)
		}
	}
}

func TestValuesUpToZeroLieInNoTail(t *testing.T) {
	s := draw(t, &iid.Yule{}, "beta=2", 1000)
	padded := framework.Sample{Values: append([]float64{-4, 0}, s.Values...), Counts: append([]int64{9, 500}, s.Counts...)}
	if got, want := estimate(t, padded), estimate(t, s); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestExtremeSamples(t *testing.T) {
	for _, c := range []struct {
		name            string
		sample          framework.Sample
		beta, largestSE float64
	}{
		{"a billion draws", draw(t, &iid.Zeta{}, "beta=1.5", 1e9), 1.5, 1e-4},
		{"values past 2^63", draw(t, &iid.Pareto{}, "beta=0.1", 10_000), 0.1, 0.003},
		{"odd numbers", transform(draw(t, &iid.Yule{}, "beta=1.5", 100_000), func(v float64) float64 { return 2*v + 1 }), 1.5, 0.05},
		{"a far origin", transform(draw(t, &iid.Zeta{}, "beta=1", 100_000), func(v float64) float64 { return v + 20.25 }), 1, 0.1},
		{"a long path", draw(t, &chains.Myklebust{}, "beta=2.5", 1e7), 2.5, 0.005},
	} {
		e := estimate(t, c.sample)
		if math.Abs(e.Beta-c.beta) > 3*e.SE || e.SE > c.largestSE {
			t.Errorf("%s: β = %g ± %g, want %g ± %g or less", c.name, e.Beta, e.SE, c.beta, c.largestSE)
		}
	}
}

func TestLightTailsGetNoTightAnswer(t *testing.T) {
	for name, next := range map[string]func(*rand.Rand) float64{
		"geometric":   func(r *rand.Rand) float64 { return math.Ceil(4 * r.ExpFloat64()) },
		"coin tosses": func(r *rand.Rand) float64 { return math.Ceil(r.ExpFloat64() / math.Ln2) },
		"exponential": (*rand.Rand).ExpFloat64,
		"normal":      func(r *rand.Rand) float64 { return 10 + 2*r.NormFloat64() },
		"uniform":     (*rand.Rand).Float64,
		"lognormal":   func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) },
	} {
		for _, n := range []int{1000, 20_000} {
			for seed := range int64(10) {
				e := estimate(t, generate(n, seed, next))
				if e.Status == framework.StatusOK && e.Upper < 1.5*e.Lower || e.Note == "" && name != "lognormal" {
					t.Errorf("%s, n = %d: %+v", name, n, e)
				}
			}
		}
	}
}

func TestClusteredCountsWidenTheInterval(t *testing.T) {
	s := draw(t, &iid.Zeta{}, "beta=0.8", 100_000)
	alone := estimate(t, s)
	s.Counts = slices.Clone(s.Counts)
	for i := range s.Counts {
		s.Counts[i] *= 1000 // the same information, recorded a thousand times
	}
	if e := estimate(t, s); e.SE < alone.SE/3 || !strings.Contains(e.Note, "independent draws") {
		t.Errorf("got %+v, want a standard error near %g and a note", e, alone.SE)
	}
}

// The values are plfit 0.9.4's; that of the links is from Clauset, Shalizi and Newman (2009).
func TestRealData(t *testing.T) {
	for file, want := range map[string]float64{
		"moby-words.txt": 0.953, "terrorism.txt": 1.370, "caida-degrees.dat": 1.092, "blackouts.txt": 1.273, "weblinks.hist": 1.336,
	} {
		data, err := datafile.Open(testenv.Shared(t, "data/"+file), datafile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if e := estimate(t, data.Sample); want < e.Lower || e.Upper < want || math.Abs(e.Beta/want-1) > 0.2 {
			t.Errorf("%s gives %+v, want about %g", file, e, want)
		}
	}
}

func TestCurveHoldsTheChosenPoint(t *testing.T) {
	e, err := Estimator{}.Estimate(draw(t, &iid.Contaminated{}, "beta=1.2", 100_000), framework.Options{Level: 0.95, Diagnose: true})
	if err != nil {
		t.Fatal(err)
	}
	// Poisson(6) outweighs the Pareto part up to about 14.
	if e.Threshold < 14 || e.Threshold > 40 {
		t.Errorf("the threshold is %g, want it just past the Poisson bulk", e.Threshold)
	}
	curve, chosen := e.Diagnostics[0].Series[0], e.Diagnostics[0].Series[1]
	at := slices.Index(curve.X, chosen.X[0])
	if at < 0 || e.Beta < curve.Lower[at] || curve.Upper[at] < e.Beta {
		t.Errorf("the band %+v misses the point %+v", curve, chosen)
	}
	var total float64
	for _, weight := range e.Diagnostics[1].Series[0].Y {
		total += weight
	}
	near(t, "the sum of the weights", total, 1, 1e-9)
}

func anySample(t *rapid.T) framework.Sample {
	value := rapid.OneOf(
		rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64),
		rapid.Float64Range(0, 100),
		rapid.Map(rapid.IntRange(0, 30), func(k int) float64 { return float64(k) }),
		rapid.Map(rapid.IntRange(-1074, 1023), func(k int) float64 { return math.Ldexp(1, k) }),
	)
	if rapid.Bool().Draw(t, "whole") {
		value = rapid.Map(rapid.IntRange(1, 1e6), func(k int) float64 { return float64(k) })
	}
	values := rapid.SliceOfN(value, 0, 40).Draw(t, "values")
	counts := rapid.SliceOfN(rapid.Int64Range(1, 1e16), len(values), len(values)).Draw(t, "counts")
	s, err := framework.NewSample(values, counts)
	if err != nil {
		t.Fatal(err)
	}
	if rapid.Bool().Draw(t, "chain") {
		s.Chain = &framework.Chain{Horizon: math.MaxFloat64, Censored: math.Abs(value.Draw(t, "censored"))}
	}
	return s
}

func TestAnySampleGetsAnHonestAnswer(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(r *rapid.T) {
		s := anySample(r)
		e, err := Estimator{}.Estimate(s, framework.Options{Level: 0.95, Diagnose: true})
		if err != nil || e.Validate() != nil {
			r.Fatalf("%+v: %v, %v", e, err, e.Validate())
		}
		e.Diagnostics = nil
		if plain := estimate(t, s); !reflect.DeepEqual(e, plain) {
			r.Fatalf("%+v with diagnostics, %+v without", e, plain)
		}
		if e.Status == framework.StatusUndefined && e.Note != "" {
			return
		}
		if !(0 < e.Beta && e.Lower <= e.Beta && e.Beta <= e.Upper && e.SE > 0) || e.Used != s.CountAbove(math.Nextafter(e.Threshold, 0)) {
			r.Fatalf("%+v", e)
		}
	})
}
