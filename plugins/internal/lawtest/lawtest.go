// Package lawtest compares draws with the law that they should follow.
package lawtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
)

// falseAlarm is the chance that one comparison refuses correct draws.
const falseAlarm = 1e-5

// Params reads settings such as "beta=0.5;law=lomax".
func Params(settings string) framework.Params {
	params := framework.Params{}
	for pair := range strings.SplitSeq(settings, ";") {
		if key, value, ok := strings.Cut(pair, "="); ok {
			params[key] = framework.ParseValue(value)
		}
	}
	return params
}

// Configure returns source with the given settings, which [Params] reads.
func Configure[S framework.Source](tb testing.TB, source S, settings string) S {
	tb.Helper()
	configured, err := framework.Configure(source, Params(settings))
	if err != nil {
		tb.Fatal(err)
	}
	return configured
}

// Rand returns a generator that depends on the seed alone.
func Rand(seed int64) *rand.Rand { return framework.NewStream("lawtest").Rand(seed) }

// Draw returns a valid sample from source.
func Draw(tb testing.TB, source framework.Source, req framework.DrawRequest) framework.Sample {
	tb.Helper()
	drawn, err := source.Draw(req)
	if err == nil {
		err = drawn.Sample.Validate()
	}
	if err != nil {
		tb.Fatal(err)
	}
	return drawn.Sample
}

// Reconfigures checks that a source that has drawn with the first settings draws,
// once it is given the second, what a fresh one does.
func Reconfigures(t *testing.T, blank framework.Source, first, second string) {
	t.Helper()
	sample := func(s framework.Source) framework.Sample {
		return Draw(t, s, framework.DrawRequest{N: 100, Rand: Rand(1)})
	}
	used := Configure(t, blank, first)
	before := sample(used)
	if after := sample(Configure(t, used, second)); reflect.DeepEqual(after, before) || !reflect.DeepEqual(after, sample(Configure(t, blank, second))) {
		t.Errorf("%s: after %s, it does not draw as %s should", blank.Describe().Name, first, second)
	}
}

// Source checks that source draws n independent values with P(S > x) =
// survival(x): in one sample of the large size, which reaches far into the
// tail, and in many samples of 20, which are drawn another way.
func Source(t *testing.T, source framework.Source, large int64, survival func(x float64) float64) {
	t.Helper()
	r := Rand(1)
	for _, size := range []struct{ n, samples int64 }{{large, 1}, {20, 2000}} {
		var values []float64
		var counts []int64
		for range size.samples {
			sample := Draw(t, source, framework.DrawRequest{N: size.n, Rand: r})
			if sample.N() != size.n {
				t.Fatalf("asked for %d values, got %d", size.n, sample.N())
			}
			values, counts = append(values, sample.Values...), append(counts, sample.Counts...)
		}
		pooled, err := framework.NewSample(values, counts)
		if err == nil {
			err = Fit(pooled, survival)
		}
		if err != nil {
			t.Errorf("n = %d: %v", size.n, err)
		}
	}
}

// Fit returns an error unless sample fits the law, class by class and by a
// chi-squared test. The classes are single whole numbers at first, then widen
// geometrically, and end where some 25 observations should remain.
func Fit(sample framework.Sample, survival func(x float64) float64) error {
	const leastExpected = 25
	n := float64(sample.N())
	var statistic, classes float64
	for x, low, before := 0.0, -1.0, 1.0; before > 0; x = math.Floor(max(x+1, 1.15*x)) {
		after := survival(x)
		if math.IsNaN(after) {
			return fmt.Errorf("the law is NaN at %g", x)
		}
		if n*after < leastExpected || x > 1e300 {
			x, after = math.Inf(1), 0
		} else if n*(before-after) < leastExpected {
			continue
		}
		observed, expected := float64(sample.CountAbove(low)-sample.CountAbove(x)), n*(before-after)
		square := (observed - expected) * (observed - expected) / expected
		if square > 36 {
			return fmt.Errorf("%g values lie in (%g, %g], against %.1f expected", observed, low, x, expected)
		}
		statistic, classes, low, before = statistic+square, classes+1, x, after
	}
	if classes < 2 {
		return fmt.Errorf("%g values are too few to test", n)
	}
	if p := (distuv.ChiSquared{K: classes - 1}).Survival(statistic); p < falseAlarm {
		return fmt.Errorf("chi-squared is %.1f on %g classes, p = %.2g", statistic, classes, p)
	}
	return nil
}

// Statistics are named functions of a sample.
type Statistics map[string]func(framework.Sample) float64

// Same checks that two ways of drawing a sample give each statistic the same
// law, by the Kolmogorov-Smirnov test.
func Same(t *testing.T, samples int, first, second func() framework.Sample, statistics Statistics) {
	t.Helper()
	a, b := observe(samples, first, statistics), observe(samples, second, statistics)
	critical := math.Sqrt(math.Log(2/falseAlarm) / float64(samples))
	for name := range statistics {
		slices.Sort(a[name])
		slices.Sort(b[name])
		if distance := stat.KolmogorovSmirnov(a[name], nil, b[name], nil); !(distance <= critical) {
			t.Errorf("%s: the distributions are %.4f apart, and chance explains %.4f", name, distance, critical)
		}
	}
}

func observe(samples int, next func() framework.Sample, statistics Statistics) map[string][]float64 {
	seen := map[string][]float64{}
	for range samples {
		sample := next()
		for name, statistic := range statistics {
			seen[name] = append(seen[name], statistic(sample))
		}
	}
	return seen
}

// TableStatistics describe a table's size and shape.
func TableStatistics() Statistics {
	return Statistics{
		"observations": func(s framework.Sample) float64 { return float64(s.N()) },
		"rows":         func(s framework.Sample) float64 { return float64(len(s.Values)) },
		"above 2":      func(s framework.Sample) float64 { return float64(s.CountAbove(2)) },
		"above 20":     func(s framework.Sample) float64 { return float64(s.CountAbove(20)) },
		"largest":      func(s framework.Sample) float64 { return slices.Max(append([]float64{0}, s.Values...)) },
	}
}
