package pooled

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sort"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
	"github.com/tailbench/tailbench/plugins/internal/trial"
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

func tabulate(values ...float64) framework.Sample { return framework.Tabulate(slices.Clone(values)) }

func warns(e framework.Estimate, words string) bool {
	return strings.Contains(strings.Join(e.Warnings, "\n"), words)
}

func pareto(beta float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / beta) }
}

func drawFrom(t *testing.T, source framework.Source, settings string, n int64) framework.Sample {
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
		{framework.Sample{Values: []float64{1, 2, 3, 4, 5, 6}, Counts: slices.Repeat([]int64{1e9}, 6)}, "bounded"},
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
		if short.Upper < 2*short.Lower || !warns(short, "tail is too short") {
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
		drawFrom(t, &iid.Contaminated{}, "beta=1.2", 10_000),
		generate(1000, 1, func(r *rand.Rand) float64 { return 1 / r.ExpFloat64() }),
	} {
		want := estimate(t, s)
		for _, unit := range []float64{1000, 0.001, math.Pi, 1e295, 1e-295} {
			got := estimate(t, transform(s, func(v float64) float64 { return v * unit }))
			trial.Near(t, "β", got.Beta, want.Beta, 1e-5)
			trial.Near(t, "the threshold", got.Threshold/unit, want.Threshold, 1e-9)
		}
	}
}

func TestValuesUpToZeroLieInNoTail(t *testing.T) {
	s := drawFrom(t, &iid.Yule{}, "beta=2", 1000)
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
		{"a billion draws", drawFrom(t, &iid.Zeta{}, "beta=1.5", 1e9), 1.5, 1e-4},
		{"values past 2^63", drawFrom(t, &iid.Pareto{}, "beta=0.1", 10_000), 0.1, 0.003},
		{"odd numbers", transform(drawFrom(t, &iid.Yule{}, "beta=1.5", 100_000), func(v float64) float64 { return 2*v + 1 }), 1.5, 0.1},
		{"a far origin", transform(drawFrom(t, &iid.Zeta{}, "beta=1", 100_000), func(v float64) float64 { return v + 20.25 }), 1, 0.1},
		{"a long path", drawFrom(t, &chains.Myklebust{}, "beta=2.5", 1e7), 2.5, 0.005},
	} {
		e := estimate(t, c.sample)
		if math.Abs(e.Beta-c.beta) > min(3*e.SE, 0.05) || e.SE > c.largestSE {
			t.Errorf("%s: β = %g ± %g, want %g ± %g or less", c.name, e.Beta, e.SE, c.beta, c.largestSE)
		}
	}
}

// The standard errors are widened to serve most laws, so they may be too large by half, but hardly too small.
// The spread of 200 estimates has a Monte Carlo error of 5% or, with their long tails, a little more.
func TestTheStandardErrorIsTheSpreadOfTheEstimates(t *testing.T) {
	for _, source := range []string{"yule:beta=2", "burr:beta=1.5,scale=10", "student:beta=2", "logpareto:beta=1"} {
		var betas, variances []float64
		sample := trial.Draws(t, source, 2000)
		for seed := range 200 {
			e := estimate(t, sample(seed))
			betas, variances = append(betas, e.Beta), append(variances, e.SE*e.SE)
		}
		if ratio := math.Sqrt(stat.Mean(variances, nil) / stat.Variance(betas, nil)); ratio < 0.85 || ratio > 1.8 {
			t.Errorf("%s: the standard error is %.2f times the spread", source, ratio)
		}
	}
}

func TestIncompleteSamples(t *testing.T) {
	const beta, n, samples = 1.2, 1000, 100
	for name, record := range map[string]func(s framework.Sample, r *rand.Rand) framework.Sample{
		"capped": func(s framework.Sample, _ *rand.Rand) framework.Sample {
			s, _ = framework.NewSample(transform(s, func(v float64) float64 { return min(v, 12) }).Values, s.Counts)
			s.Incomplete = &framework.Incomplete{Cap: 12}
			return s
		},
		"truncated": func(s framework.Sample, _ *rand.Rand) framework.Sample {
			rows := len(s.Values) - len(s.Above(12).Values)
			return framework.Sample{Values: s.Values[:rows], Counts: s.Counts[:rows], Incomplete: &framework.Incomplete{Ceiling: 12}}
		},
		"binned": func(s framework.Sample, _ *rand.Rand) framework.Sample {
			s, _ = framework.NewSample(transform(s, func(v float64) float64 { return math.Exp2(math.Floor(math.Log2(v))) }).Values, s.Counts)
			s.Incomplete = &framework.Incomplete{Upper: transform(s, func(v float64) float64 { return 2 * v }).Values}
			return s
		},
		"censored": func(s framework.Sample, r *rand.Rand) framework.Sample {
			values, censored := trial.Expand(s), map[float64]int64{}
			for i, v := range values {
				limit := pareto(beta / 2)(r)
				if s.Values[0] == 1 {
					limit = math.Ceil(limit)
				}
				if limit <= v {
					values[i] = limit
					censored[limit]++
				}
			}
			s = framework.Tabulate(values)
			s.Incomplete = new(framework.Incomplete)
			for _, v := range s.Values {
				s.Incomplete.Censored = append(s.Incomplete.Censored, censored[v])
			}
			return s
		},
	} {
		for law, whole := range map[string]bool{"Pareto": false, "Zeta": true} {
			var covered, squares float64
			for seed := range samples {
				s := trial.Continuous(beta, 0, n, seed)
				if whole {
					s = trial.Draw(t, "zeta:beta=1.2", n, seed)
				}
				e := estimate(t, record(s, lawtest.Rand(int64(seed))))
				if squares += (e.Beta - beta) * (e.Beta - beta); e.Lower <= beta && beta <= e.Upper {
					covered++
				}
			}
			// Taking any of these samples for exact is off by more than 0.25.
			if rmse := math.Sqrt(squares / samples); covered < 0.9*samples || rmse > 0.2 {
				t.Errorf("%s %s: %g of %d intervals cover, and the RMSE is %.3f", name, law, covered, samples, rmse)
			}
		}
	}
}

func TestOutliersAreLeftOutAndNamed(t *testing.T) {
	values := trial.Expand(trial.Continuous(2, 0, 600, 1))
	clean := estimate(t, tabulate(values...))
	e := estimate(t, tabulate(append(values, 1250, 1875.5, 3000)...))
	if e.Beta != clean.Beta || !warns(e, "3 outliers") || !warns(e, "1250, 1875.5, 3000") || warns(clean, "outlier") {
		t.Errorf("got %+v, and without them %+v", e, clean)
	}
}

// Here the outliers are too spread out for the screen, which names a fifth of the samples: the network has to judge.
func TestDoubtfulOutliersAreNamed(t *testing.T) {
	const law, samples = "burr:beta=1.5,scale=10", 100
	clean, spoilt := trial.Draws(t, law, 5000), trial.Draws(t, law+",outliers=0.005,outlier_factor=1000", 5000)
	var falseAlarms, named, mingled int
	for seed := range samples {
		if warns(estimate(t, clean(seed)), "outlier") {
			falseAlarms++
		}
		e := estimate(t, spoilt(seed))
		if warns(e, "outliers") {
			named++
		}
		if warns(e, "the list is not exact") {
			mingled++
		}
	}
	// Three standard errors from rates of 1% and 95%.
	if falseAlarms > 4 || named < 88 || mingled == 0 {
		t.Errorf("outliers are named in %d of %d clean samples and in %d spoilt ones, %d times with a caveat", falseAlarms, samples, named, mingled)
	}
}

// So far out, only the outliers count: the size is 1,000 times the Burr quantile at exceedance/0.005.
func TestQuantilesIncludeOutliersThatAreKept(t *testing.T) {
	const exceedance = 1e-5
	sample := trial.Draws(t, "burr:beta=1.5,scale=10,round=none,outliers=0.005,outlier_factor=1000", 5000)
	want := 1000 * 10 * (math.Pow(exceedance/0.005, -1/1.5) - 1)
	var sizes trial.Coverage
	for seed := range 200 {
		e, _ := Estimator{}.Estimate(sample(seed), framework.Options{Level: 0.95, Questions: &framework.Questions{Exceedance: []float64{exceedance}}})
		if warns(e, "include them") {
			sizes.Add(e.Quantiles[0].Lower, want, e.Quantiles[0].Upper)
		}
	}
	sizes.Within(t, "the sizes", 0.88, 1) // three standard errors below 95%, in 100 samples
}

// A wide body makes a wide lump of outliers, which overlaps the tail.
func TestALumpOfOutliersIsNoCutOff(t *testing.T) {
	for law, beta := range map[string]float64{"burr:beta=1.5,scale=10": 1.5, "frechet:beta=1": 1} {
		sample, near := trial.Draws(t, law+",outliers=0.005,outlier_factor=1000", 20_000), 0
		for seed := range 100 {
			e := estimate(t, sample(seed))
			if math.Abs(e.Beta/beta-1) <= 0.2 {
				near++
			}
			if e.Verdict == framework.CutOff && warns(e, "outlier") {
				t.Errorf("%s, seed %d: the outliers made a cut-off: %v", law, seed, e.Warnings)
			}
		}
		if near < 90 {
			t.Errorf("%s: %d of 100 estimates are within 20%% of β", law, near)
		}
	}
}

// A cap that a few values escape is no pile, and follows none of the laws.
func TestACapThatLeaksGetsNoConfidentAnswer(t *testing.T) {
	s := generate(1_000_000, 1, func(r *rand.Rand) float64 {
		x := math.Ceil(50 * (pareto(1)(r) - 1))
		if x > 1000 && r.Float64() > 0.001 {
			return 1000 - math.Floor(10*r.ExpFloat64())
		}
		return x
	})
	if e := estimate(t, s); e.Verdict != framework.CannotTell || !warns(e, "none of pooled's laws") || e.Lower > 1 || e.Upper < 1 {
		t.Errorf("got %+v, want no verdict and an interval that holds 1", e)
	}
}

func TestPileAtTheLargestValue(t *testing.T) {
	s := trial.Continuous(1, 0, 1000, 1)
	for count, warned := range map[int64]bool{1: false, 10: false, 11: true} {
		e := estimate(t, framework.Sample{Values: append(slices.Clone(s.Values), 99999), Counts: append(slices.Clone(s.Counts), count)})
		if warns(e, "the largest value, 99999, occurs") != warned || warned && e.Beta != estimate(t, s).Beta {
			t.Errorf("%d times: got %+v", count, e)
		}
	}
	capped, _ := framework.NewSample(transform(s, func(v float64) float64 { return min(v, 20) }).Values, s.Counts)
	undeclared := estimate(t, capped)
	capped.Incomplete = &framework.Incomplete{Cap: 20}
	declared := estimate(t, capped)
	if undeclared.Verdict != framework.CutOff || !warns(undeclared, "--cap 20") || undeclared.Beta != declared.Beta || warns(declared, "occurs") {
		t.Errorf("got %+v, and with the cap declared %+v", undeclared, declared)
	}
}

func TestASlopeThatHasNotSettled(t *testing.T) {
	for settings, warned := range map[string]bool{"beta=1;rho=-0.2": true, "beta=1;rho=-3": false} {
		if e := estimate(t, drawFrom(t, &iid.Burr{}, settings, 1e7)); warns(e, "has not settled") != warned {
			t.Errorf("%s: %+v", settings, e)
		}
	}
}

func TestClusteredCountsWidenTheInterval(t *testing.T) {
	s := drawFrom(t, &iid.Zeta{}, "beta=0.8", 100_000)
	alone := estimate(t, s)
	s.Counts = slices.Clone(s.Counts)
	for i := range s.Counts {
		s.Counts[i] *= 1000 // the same information, recorded a thousand times
	}
	if e := estimate(t, s); e.SE < alone.SE/3 || !warns(e, "independent draws") {
		t.Errorf("got %+v, want a standard error near %g and a note", e, alone.SE)
	}
}

// Real counts of this kind zigzag. The estimate must not run on beyond the slope of the largest values.
func TestARoughTailIsNotExtrapolated(t *testing.T) {
	for _, file := range []string{"WikipediaLinksFR_out.dat", "WikipediaLinksDE_out.dat", "TwitterMPI_out.dat"} {
		data, err := datafile.Open(testenv.Shared(t, "data/networks/"+file), datafile.Options{As: datafile.Counts})
		if err != nil {
			t.Fatal(err)
		}
		values := data.Sample.Values
		threshold := values[sort.Search(len(values), func(i int) bool { return data.Sample.CountAbove(values[i]) <= 1000 })]
		tail, logs := data.Sample.Above(threshold), 0.0
		for i, v := range tail.Values {
			logs += float64(tail.Counts[i]) * math.Log(v/(threshold+0.5))
		}
		if e, hill := estimate(t, data.Sample), float64(tail.N())/logs; e.Beta > 1.2*hill {
			t.Errorf("%s: Hill's estimate from the 1,000 largest values is %g, and ours %g", file, hill, e.Beta)
		}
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
	e, err := Estimator{}.Estimate(drawFrom(t, &iid.Contaminated{}, "beta=1.2", 100_000), framework.Options{Level: 0.95, Diagnose: true})
	if err != nil {
		t.Fatal(err)
	}
	// Poisson(6) outweighs the Pareto part up to about 14.
	if e.Threshold < 14 || e.Threshold > 40 {
		t.Errorf("the threshold is %g, want it just past the Poisson bulk", e.Threshold)
	}
	if curve, chosen := e.Diagnostics[0].Series[0], e.Diagnostics[0].Series[1]; !slices.Contains(curve.X, chosen.X[0]) {
		t.Errorf("the curve %+v has no point at the threshold of %+v", curve, chosen)
	}
	var total float64
	for _, weight := range e.Diagnostics[1].Series[0].Y {
		total += weight
	}
	trial.Near(t, "the sum of the weights", total, 1, 1e-9)
}
