package pooled

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/chains"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// rate asks that a verdict be given to between least and most of 60 samples.
// never allows the 5% of the docs, and mostly asks for their 90%, less one sample.
type rate struct {
	verdict     framework.Verdict
	least, most int
}

func never(v framework.Verdict) rate  { return rate{v, 0, 3} }
func mostly(v framework.Verdict) rate { return rate{v, 53, 60} }

func checkRates(t *testing.T, name string, sample func(seed int64) framework.Sample, rates ...rate) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		counts := map[framework.Verdict]int{}
		for seed := range int64(60) {
			counts[estimate(t, sample(seed)).Verdict]++
		}
		t.Log(counts)
		for _, r := range rates {
			if counts[r.verdict] < r.least || counts[r.verdict] > r.most {
				t.Errorf("got %v, want %d to %d of %q", counts, r.least, r.most, r.verdict)
			}
		}
	})
}

func TestVerdictsOnSamples(t *testing.T) {
	check := func(name string, n int, next func(*rand.Rand) float64, rates ...rate) {
		checkRates(t, name, func(seed int64) framework.Sample { return generate(n, seed, next) }, rates...)
	}
	student := func(nu float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 { return math.Abs(distuv.StudentsT{Sigma: 1, Nu: nu, Src: r}.Rand()) }
	}
	power, none, cut := framework.PowerTail, framework.NoPowerTail, framework.CutOff
	check("Pareto", 2000, pareto(1.5), mostly(power))
	check("whole Pareto", 2000, func(r *rand.Rand) float64 { return math.Floor(pareto(1.5)(r)) }, mostly(power))
	check("20 of Pareto", 20, pareto(1.5), mostly(framework.CannotTell))
	check("t with 3 degrees", 500, student(3), never(none), never(cut))
	check("t with 4 degrees", 1000, student(4), never(none), never(cut))
	check("exponential", 5000, (*rand.Rand).ExpFloat64, never(power), never(cut), rate{none, 40, 60})
	check("shifted exponential", 1000, func(r *rand.Rand) float64 { return 10 + r.ExpFloat64() }, never(power))
	check("gamma", 500, func(r *rand.Rand) float64 { return distuv.Gamma{Alpha: 0.5, Beta: 1, Src: r}.Rand() }, never(power))
	check("Poisson", 1000, func(r *rand.Rand) float64 { return distuv.Poisson{Lambda: 3, Src: r}.Rand() }, never(power), rate{none, 42, 60})
	check("lognormal", 2000, func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) }, never(power), never(cut))
	check("whole lognormal", 2000, func(r *rand.Rand) float64 { return math.Ceil(math.Exp(2 * r.NormFloat64())) }, never(power))
	check("few whole lognormal", 250, func(r *rand.Rand) float64 { return math.Ceil(math.Exp(3 * r.NormFloat64())) }, never(power))
	check("uniform", 1000, (*rand.Rand).Float64, mostly(cut))
	check("bounded Pareto", 1000, func(r *rand.Rand) float64 { return math.Floor(math.Pow(1-0.9*r.Float64(), -2)) }, mostly(cut))
	// A cut-off this mild is found in most samples only while the test asks for no more evidence than it does.
	check("faded Pareto", 2000, func(r *rand.Rand) float64 { return min(pareto(0.8)(r), 1+100*r.ExpFloat64()) }, rate{cut, 35, 60}, never(power))
}

func TestBetaBelowACutOff(t *testing.T) {
	e := estimate(t, generate(5000, 1, func(r *rand.Rand) float64 { return math.Pow(1-0.9*r.Float64(), -2) }))
	if e.Verdict != framework.CutOff || math.Abs(e.Beta-0.5) > 3*e.SE || e.SE > 0.03 || !warns(e, "--xmax") {
		t.Errorf("a Pareto law with β = 0.5 that ends at 100 gives %+v", e)
	}
}

// walk returns the returns to 0 of a path of 40,000 steps, and the path.
func walk(seed int64, next func(r *rand.Rand, x float64) float64) framework.Sample {
	const steps = 40_000
	r, states, last := lawtest.Rand(seed), make([]float64, steps+1), 0
	var returns []float64
	for i := 1; i <= steps; i++ {
		if states[i] = next(r, states[i-1]); states[i] == 0 {
			returns, last = append(returns, float64(i-last)), i
		}
	}
	s := path(float64(steps-last), returns...)
	s.Chain.Path = states
	return s
}

func TestVerdictsOnChains(t *testing.T) {
	check := func(name string, next func(r *rand.Rand, x float64) float64, rates ...rate) {
		checkRates(t, name, func(seed int64) framework.Sample { return walk(seed, next) }, rates...)
	}
	simple := func(up float64) func(r *rand.Rand, x float64) float64 {
		return func(r *rand.Rand, x float64) float64 { return x + math.Copysign(1, up-r.Float64()) }
	}
	transient := framework.MayBeTransient
	check("symmetric", simple(0.5), rate{transient, 0, 6}, rate{framework.NullRecurrent, 45, 60})
	check("drifting up", simple(0.53), mostly(transient))
	check("drifting down", simple(0.47), mostly(transient))
	check("reflected back", func(r *rand.Rand, x float64) float64 { return math.Abs(simple(0.4)(r, x)) }, mostly(framework.PositiveRecurrent))
	check("never back, with no drift", func(r *rand.Rand, x float64) float64 { return x + r.NormFloat64() }, mostly(framework.CannotTell))
	check("never back, drifting", func(r *rand.Rand, x float64) float64 { return x + r.NormFloat64() + 0.06 }, mostly(transient))
	check("Cauchy steps", func(r *rand.Rand, x float64) float64 { return x + math.Tan(math.Pi*r.Float64()) }, never(transient))
	check("growing", func(r *rand.Rand, x float64) float64 { return 1.001*x + r.NormFloat64() }, mostly(transient))
}

func TestVerdictsWithoutAPath(t *testing.T) {
	returns := func(settings string, n int64) framework.Sample { return drawFrom(t, &chains.Myklebust{}, settings, n) }
	overdue := returns("beta=2", 1000)
	overdue.Chain.Censored, overdue.Chain.Horizon = 1e7, 1e7+1000
	for want, s := range map[framework.Verdict]framework.Sample{
		framework.NullRecurrent:     returns("beta=0.6", 1e6),
		framework.PositiveRecurrent: returns("beta=1.5", 1e5),
		framework.MayBeTransient:    overdue,
		framework.CannotTell:        path(1000),
	} {
		if e := estimate(t, s); e.Verdict != want {
			t.Errorf("got %+v, want %q", e, want)
		}
	}
}
