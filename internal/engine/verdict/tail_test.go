package verdict

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/testenv"
)

var fullRates = flag.Bool("rates", false, "measure the rates of docs/data.md")

type law struct {
	name string
	draw func(r *rand.Rand) float64
	// From this n, the share of samples that are flagged lies between least and most.
	from        int
	least, most float64
}

func pareto(r *rand.Rand, beta float64) float64 { return math.Exp(r.ExpFloat64() / beta) }

func geometric(r *rand.Rand, p float64) float64 { return math.Ceil(-r.ExpFloat64() / math.Log1p(-p)) }

func poisson(r *rand.Rand, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: r}.Rand() }

func laws() []law {
	return []law{
		{"geometric, p = 0.5", func(r *rand.Rand) float64 { return geometric(r, 0.5) }, 0, 0.99, 1},
		{"geometric, p = 0.02", func(r *rand.Rand) float64 { return geometric(r, 0.02) }, 0, 0.99, 1},
		{"Poisson, mean 5", func(r *rand.Rand) float64 { return poisson(r, 5) }, 0, 0.99, 1},
		{"exponential", func(r *rand.Rand) float64 { return r.ExpFloat64() }, 0, 0.99, 1},
		{"normal", func(r *rand.Rand) float64 { return 100 + 10*r.NormFloat64() }, 0, 0.99, 1},
		{"uniform", func(r *rand.Rand) float64 { return r.Float64() }, 0, 0.99, 1},
		{"gamma, shape 0.3", func(r *rand.Rand) float64 { return distuv.Gamma{Alpha: 0.3, Beta: 1, Src: r}.Rand() }, 100, 0.85, 1},
		{"Pareto 0.8 cut off at 100", func(r *rand.Rand) float64 { return min(pareto(r, 0.8), 1+100*r.ExpFloat64()) }, 1000, 0.8, 1},
		{"Weibull, shape 0.5", func(r *rand.Rand) float64 { return math.Pow(r.ExpFloat64(), 2) }, 0, 0, 1},
		{"lognormal, σ = 1", func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) }, 0, 0, 1},
		{"lognormal, σ = 2", func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) }, 0, 0, 1},
		{"Pareto 0.1", func(r *rand.Rand) float64 { return pareto(r, 0.1) }, 0, 0, 0.03},
		{"Pareto 0.8, whole", func(r *rand.Rand) float64 { return math.Floor(pareto(r, 0.8)) }, 100, 0, 0.03},
		{"Pareto 1.5", func(r *rand.Rand) float64 { return pareto(r, 1.5) }, 100, 0, 0.05},
		{"Pareto 3", func(r *rand.Rand) float64 { return pareto(r, 3) }, 1000, 0, 0.03},
		{"Yule 2", func(r *rand.Rand) float64 { return geometric(r, 1/pareto(r, 2)) }, 1000, 0, 0.03},
		{"Lomax 1.5, scale 10", func(r *rand.Rand) float64 { return math.Ceil(10 * (pareto(r, 1.5) - 1)) }, 100, 0, 0.05},
		{"Pareto 1.2 in 70% Poisson", func(r *rand.Rand) float64 {
			if r.Float64() < 0.7 {
				return 1 + poisson(r, 6)
			}
			return math.Floor(pareto(r, 1.2))
		}, 10_000, 0, 0.03},
	}
}

func (l law) sample(r *rand.Rand, n int) framework.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = l.draw(r)
	}
	return framework.Tabulate(values)
}

func TestRates(t *testing.T) {
	sizes, samples := []int{100, 10_000}, 8
	if *fullRates {
		sizes, samples = []int{100, 1000, 10_000, 100_000}, 200
	}
	for _, l := range laws() {
		r, line := rand.New(rand.NewPCG(3, 4)), fmt.Sprintf("%-28s", l.name)
		for _, n := range sizes {
			flagged := 0.0
			for range samples {
				if misfit(l.sample(r, n)) != "" {
					flagged++
				}
			}
			share := flagged / float64(samples)
			line += fmt.Sprintf(" %5.1f%%", 100*share)
			slack := func(p float64) float64 { return 3 * math.Sqrt(p*(1-p)/float64(samples)) }
			if n >= l.from && (share < l.least-slack(l.least) || share > l.most+slack(l.most)) {
				t.Errorf("%s, n = %d: %.0f of %d samples are flagged", l.name, n, flagged, samples)
			}
		}
		t.Log(line)
	}
}

// Clauset, Shalizi and Newman (2009) find a power law plausible for all three.
func TestPublishedPowerLawsPass(t *testing.T) {
	for _, name := range []string{"moby-words.txt", "terrorism.txt", "blackouts.txt"} {
		data, err := datafile.Open(testenv.Shared(t, "data/"+name), datafile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if warning := misfit(data.Sample); warning != "" {
			t.Errorf("%s: %s", name, warning)
		}
	}
}

// For 1 + Geometric, the maximum likelihood is n·ln p + (Σx − n)·ln(1 − p) at p = n/Σx.
func TestExponentialLikelihoodOfWholeNumbers(t *testing.T) {
	s := framework.Sample{Values: []float64{1, 2, 3, 7}, Counts: []int64{5, 2, 2, 1}} // the first 1 is not counted
	const n, sum = 9.0, 21.0
	want := n*math.Log(n/sum) + (sum-n)*math.Log(1-n/sum)
	if got := newLifeTable(s, 0).likelihood(1, 1); math.Abs(got-want) > 1e-6 {
		t.Errorf("got %g, want %g", got, want)
	}
}

// Completed returns are cut off by the horizon; the unfinished one makes up for that.
func TestChainsPass(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	const horizon, paths = 1e6, 60
	flagged := 0
	for range paths {
		var returns []float64
		left := horizon
		for x := 2 * math.Floor(pareto(r, 0.6)); x <= left; x = 2 * math.Floor(pareto(r, 0.6)) {
			returns, left = append(returns, x), left-x
		}
		s := framework.Tabulate(returns)
		if s.Chain = (&framework.Chain{Horizon: horizon, Censored: left}); misfit(s) != "" {
			flagged++
		}
	}
	if flagged > 3 {
		t.Errorf("%d of %d paths are flagged", flagged, paths)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, unit := range []float64{1e-300, 1, 1e300} {
		heavy := law{draw: func(r *rand.Rand) float64 { return unit * pareto(r, 1) }}.sample(r, 500)
		thin := law{draw: func(r *rand.Rand) float64 { return unit * r.ExpFloat64() }}.sample(r, 500)
		if misfit(heavy) != "" || misfit(thin) == "" {
			t.Errorf("unit %g: Pareto gives %q, exponential %q", unit, misfit(heavy), misfit(thin))
		}
	}
}

func BenchmarkJudgeTail(b *testing.B) {
	s := law{draw: func(r *rand.Rand) float64 { return math.Floor(pareto(r, 0.8)) }}.sample(rand.New(rand.NewPCG(1, 1)), 1e6)
	for b.Loop() {
		judgeTail(s)
	}
}
