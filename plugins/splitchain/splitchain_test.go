package splitchain

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/conformance"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// configure takes settings such as "kernel=student".
func configure(settings ...string) (*Source, error) {
	return framework.Configure(&Source{}, lawtest.Params(strings.Join(settings, ";")))
}

func source(tb testing.TB, settings ...string) *Source {
	tb.Helper()
	s, err := configure(settings...)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func seeded(replicate int) *rand.Rand {
	return framework.NewStream("splitchain").Rand(int64(replicate))
}

func draw(tb testing.TB, s *Source, req framework.DrawRequest) framework.Drawn {
	tb.Helper()
	drawn, err := s.Draw(req)
	if err = errors.Join(err, drawn.Sample.Validate(), framework.Estimate{Diagnostics: drawn.Diagnostics}.Validate()); err != nil {
		tb.Fatal(err)
	}
	return drawn
}

// The figures are from an independent implementation, over 200 paths of 10^6
// steps. It gave the means of β̂(k) to two places.
func TestReferenceFigures(t *testing.T) {
	const paths, referencePaths = 100, 200
	s := source(t)
	var epsilons, blocks []float64
	slopes := map[float64][]float64{}
	for i := range paths {
		r := seeded(i)
		path := s.kernel().walk(1_000_000, r)
		set, err := s.smallSet(path)
		if err != nil {
			t.Fatal(err)
		}
		times := set.regenerate(path, r)
		gaps := make([]float64, len(times)-1)
		for j := range gaps {
			gaps[j] = times[j+1] - times[j]
		}
		epsilons, blocks = append(epsilons, set.epsilon), append(blocks, float64(len(gaps)))
		sample := framework.Tabulate(gaps)
		for k := 2.0; k <= 6; k++ {
			slopes[k] = append(slopes[k], math.Log(float64(sample.CountAbove(math.Exp(k)))/float64(sample.CountAbove(math.Exp(k+1)))))
		}
	}
	agree := func(name string, values []float64, want, rounding float64) {
		mean, sd := stat.MeanStdDev(values, nil)
		t.Logf("%s: mean %.3g, sd %.3g", name, mean, sd)
		if !(math.Abs(mean-want) <= rounding+3*sd*math.Sqrt(1.0/paths+1.0/referencePaths)) {
			t.Errorf("%s: mean %.4g (sd %.3g), want %g", name, mean, sd, want)
		}
	}
	agree("ε", epsilons, 0.705, 0)
	agree("blocks", blocks, 384, 0)
	for k, want := range map[float64]float64{2: 0.28, 3: 0.35, 4: 0.43, 5: 0.49, 6: 0.49} {
		agree("β̂ at "+framework.Number(k).Text, slopes[k], want, 0.005)
	}
}

// After a true regeneration the state is uniform on the set, whatever came
// before. The chain X′ = 0.8X + Z returns often enough to show that.
func TestChainStartsAfresh(t *testing.T) {
	s := source(t, "kernel=threshold", "a=0.8", "band=1000", "center=1", "epsilon=0.8")
	chain := draw(t, s, framework.DrawRequest{N: 400_000, Rand: seeded(0), Need: framework.VisitTimes | framework.Path}).Sample.Chain
	var before, after []float64
	for _, time := range chain.Times {
		before, after = append(before, chain.Path[int(time)-1]), append(after, chain.Path[int(time)])
	}
	n := float64(len(after))
	mean, variance := stat.MeanVariance(after, nil)
	uniform := 1.6 * 1.6 / 12
	if n < 10_000 || math.Abs(mean-1) > 4*math.Sqrt(uniform/n) || math.Abs(variance/uniform-1) > 4*math.Sqrt(0.8/n) {
		t.Errorf("%g fresh states have mean %g and variance %g, want 1 and %g", n, mean, variance, uniform)
	}
	if correlation := stat.Correlation(before, after, nil); math.Abs(correlation) > 4/math.Sqrt(n) {
		t.Errorf("the fresh state has correlation %g with the one before", correlation)
	}
}

func TestSampleDependsOnSeedAlone(t *testing.T) {
	for _, settings := range [][]string{
		{}, {"kernel=laplace", "center=mean"}, {"kernel=student", "df=1.01"}, {"kernel=student", "df=1.01", "density=estimated"},
		{"kernel=threshold", "a=-1000", "band=1e100", "density=estimated"}, {"sigma=1e-100", "epsilon=1e300", "density=estimated"},
		{"center=1e300"}, {"center=-1e300", "density=estimated"}, {"epsilon=1e-300"}, {"density=estimated", "bandwidth=10"},
	} {
		s := source(t, settings...)
		for _, n := range []int64{1, 2, 3000} {
			plain := draw(t, s, framework.DrawRequest{N: n, Rand: seeded(1)}).Sample
			full := draw(t, s, framework.DrawRequest{N: n, Rand: seeded(1), Need: framework.Path, Want: framework.VisitTimes, Diagnose: true}).Sample
			chain := full.Chain
			if int64(len(chain.Path)) != n+1 || int64(len(chain.Times)) != chain.Visits || full.N() != max(chain.Visits-1, 0) {
				t.Errorf("%v, n = %d: %d states, %d times, %d visits, %d gaps", settings, n, len(chain.Path), len(chain.Times), chain.Visits, full.N())
			}
			if chain.Path, chain.Times = nil, nil; !reflect.DeepEqual(plain, full) {
				t.Errorf("%v, n = %d: the sample changes with what is asked for", settings, n)
			}
		}
	}
}

func TestPlanOfASimulation(t *testing.T) {
	for settings, want := range map[string]float64{
		"kernel=laplace": 0.5, "kernel=threshold": 0.5, "kernel=student": 0.5, "kernel=student df=1.25": 0.2,
	} {
		plan, err := source(t, strings.Fields(settings)...).Plan(1000)
		if err != nil || math.Abs(plan.Beta-want) > 1e-12 || plan.Once || len(plan.Notes) > 0 {
			t.Errorf("%s: got %+v, %v", settings, plan, err)
		}
	}
	if plan, _ := source(t, "df=1.5", "a=0", "bandwidth=2").Plan(1000); len(plan.Notes) != 3 {
		t.Errorf("parameters without effect: notes %q", plan.Notes)
	}
	if _, err := source(t).Plan(maxSteps + 1); err == nil || !strings.Contains(err.Error(), "at most 50000000") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestRefusedSettings(t *testing.T) {
	for settings, param := range map[string]string{
		"file=x density=known": "density", "file=x kernel=laplace": "kernel", "column=2": "column", "df=1": "df", "epsilon=0": "epsilon",
	} {
		_, err := configure(strings.Fields(settings)...)
		if blamed, ok := errors.AsType[*framework.ParamError](err); !ok || blamed.Param != param {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestConformance(t *testing.T) {
	conformance.Source(t, &Source{}, nil)
	conformance.Source(t, &Source{}, lawtest.Params("kernel=threshold;density=estimated"))
}

func BenchmarkMillionSteps(b *testing.B) {
	for _, setting := range []string{"kernel=gaussian", "kernel=laplace", "kernel=student", "kernel=threshold", "density=estimated"} {
		b.Run(setting, func(b *testing.B) {
			s, r := source(b, setting), seeded(0)
			for b.Loop() {
				draw(b, s, framework.DrawRequest{N: 1_000_000, Rand: r})
			}
		})
	}
}
