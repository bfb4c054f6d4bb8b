// Package trial gives the tests of estimators their samples, and runs a method
// as the host would.
package trial

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
	"github.com/tailbench/tailbench/plugins/iid"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
	"github.com/tailbench/tailbench/plugins/processes"
)

// Params reads settings such as "k=500,jitter=true".
func Params(settings string) framework.Params {
	return lawtest.Params(strings.ReplaceAll(settings, ",", ";"))
}

// Rand returns a seeded generator.
func Rand(seed int) *rand.Rand { return framework.NewStream("trial").Rand(int64(seed)) }

// Draw returns a sample of a law such as "zeta:beta=0.8", or of a process in time order.
func Draw(tb testing.TB, law string, n int64, seed int) framework.Sample {
	tb.Helper()
	return Draws(tb, law, n)(seed)
}

// Draws is [Draw] for many seeds, with the source set up once.
func Draws(tb testing.TB, law string, n int64) func(seed int) framework.Sample {
	tb.Helper()
	name, settings, _ := strings.Cut(law, ":")
	sources := slices.Concat(iid.Plugin().Sources, processes.Plugin().Sources)
	i := slices.IndexFunc(sources, func(s framework.Source) bool { return s.Describe().Name == name })
	if i < 0 {
		tb.Fatalf("no source is called %q", name)
	}
	source, err := framework.Configure(sources[i], Params(settings))
	if err != nil {
		tb.Fatal(err)
	}
	need := source.Describe().Gives & framework.TimeOrder
	return func(seed int) framework.Sample {
		return lawtest.Draw(tb, source, framework.DrawRequest{N: n, Need: need, Rand: framework.NewStream(law).Rand(int64(seed))})
	}
}

// Continuous returns a sample without ties whose P(X > x) is (x + shift)^−beta.
func Continuous(beta, shift float64, n, seed int) framework.Sample {
	rng, values := Rand(seed), make([]float64, n)
	for i := range values {
		values[i] = math.Exp(rng.ExpFloat64()/beta) - shift
	}
	return framework.Tabulate(values)
}

// File returns one of the reference data sets, or skips the test.
func File(tb testing.TB, name string) framework.Sample {
	tb.Helper()
	data, err := datafile.Open(testenv.Shared(tb, "data/"+name), datafile.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return data.Sample
}

// Expand returns each observation of s, in increasing order.
func Expand(s framework.Sample) []float64 {
	var values []float64
	for i, v := range s.Values {
		values = append(values, slices.Repeat([]float64{v}, int(s.Counts[i]))...)
	}
	return values
}

// Series returns the sample of values in time order.
func Series(values []float64) framework.Sample {
	s := framework.Tabulate(slices.Clone(values))
	s.Series = values
	return s
}

// Shuffled returns s as a series in random order.
func Shuffled(s framework.Sample, seed int) framework.Sample {
	s.Series = Expand(s)
	Rand(seed).Shuffle(len(s.Series), reflect.Swapper(s.Series))
	return s
}

// Run returns a valid estimate at level 0.95, or stops the test.
func Run(tb testing.TB, method framework.Estimator, settings string, s framework.Sample) framework.Estimate {
	tb.Helper()
	return run(tb, method, settings, s, framework.Options{})
}

// Ask is [Run] with questions about the far tail.
func Ask(tb testing.TB, method framework.Estimator, settings string, s framework.Sample, questions framework.Questions) framework.Estimate {
	tb.Helper()
	return run(tb, method, settings, s, framework.Options{Questions: &questions})
}

// Diagnose is [Run] with diagnostics and several threads. It checks that these
// change no number, and that the sample is left as it was.
func Diagnose(tb testing.TB, method framework.Estimator, settings string, s framework.Sample) framework.Estimate {
	tb.Helper()
	values, counts := slices.Clone(s.Values), slices.Clone(s.Counts)
	plain := Run(tb, method, settings, s)
	full := run(tb, method, settings, s, framework.Options{Diagnose: true, Threads: 3})
	bare := full
	if bare.Diagnostics = nil; !reflect.DeepEqual(plain, bare) {
		tb.Errorf("diagnostics and threads changed %+v to %+v", plain, bare)
	}
	if !slices.Equal(values, s.Values) || !slices.Equal(counts, s.Counts) {
		tb.Error("the estimator changed the sample")
	}
	return full
}

func run(tb testing.TB, method framework.Estimator, settings string, s framework.Sample, opts framework.Options) framework.Estimate {
	tb.Helper()
	method, err := framework.Configure(method, Params(settings))
	if err != nil {
		tb.Fatal(err)
	}
	opts.Level, opts.Rand = 0.95, Rand(0)
	e, err := method.Estimate(s, opts)
	if err == nil {
		err = e.Validate()
	}
	if err != nil {
		tb.Fatalf("%s:%s: %v", method.Describe().Name, settings, err)
	}
	return e
}

// Extra returns the named figure of e, or stops the test.
func Extra(tb testing.TB, e framework.Estimate, name string) float64 {
	tb.Helper()
	i := slices.IndexFunc(e.Extras, func(x framework.Extra) bool { return x.Name == name })
	if i < 0 {
		tb.Fatalf("no extra %q in %+v", name, e)
	}
	return e.Extras[i].Value
}

// Near fails the test unless got is within tolerance of want.
func Near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.15g, want %.15g ± %.3g", what, got, want, tolerance)
	}
}

// Awkward returns samples on which estimators tend to break, by name.
func Awkward() map[string]framework.Sample {
	table := func(values []float64, counts ...int64) framework.Sample {
		return framework.Sample{Values: values, Counts: counts}
	}
	huge := Continuous(2, 0, 200, 1)
	for i := range huge.Values {
		huge.Values[i] *= 1e300
	}
	return map[string]framework.Sample{
		"empty":              {},
		"one observation":    table([]float64{7}, 1),
		"all equal":          table([]float64{7}, 100),
		"nothing positive":   table([]float64{-3, 0}, 5, 5),
		"1000s and one 1001": table([]float64{1000, 1001}, 50, 1),
		"0 0 0 5 5 2":        table([]float64{0, 2, 5}, 3, 1, 2),
		"near 1e300":         huge,
		"adjacent floats":    table([]float64{1e300, math.Nextafter(1e300, math.Inf(1))}, 1e9, 1),
		"the whole range":    table([]float64{5e-324, 1e-300, 1, 1e300, math.MaxFloat64}, 9, 9, 9, 9, 9),
		"counts near 1e9":    table([]float64{1, 2, 3, 4}, 1e9, 1e9, 1e9, 1e9),
		"beta 0.1":           Continuous(0.1, 0, 300, 1),
	}
}
