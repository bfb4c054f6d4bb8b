package hill

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

func gpdSurvival(y, xi, sigma float64) float64 { return math.Pow(max(0, 1+xi*y/sigma), -1/xi) }

// drawGPD returns 1 more than generalised Pareto values, after a transform such as rounding.
func drawGPD(xi, sigma float64, n, seed int, transform func(float64) float64) framework.Sample {
	rng, values := trial.Rand(seed), make([]float64, n)
	for i := range values {
		values[i] = 1 + transform(sigma*math.Expm1(xi*rng.ExpFloat64())/xi)
	}
	return framework.Tabulate(values)
}

func unrounded(x float64) float64 { return x }

func TestGPDMaximisesThePlainLikelihood(t *testing.T) {
	for _, xi := range []float64{-0.3, 0.01, 0.5, 3} {
		for _, discrete := range []bool{false, true} {
			sample := drawGPD(xi, 4, 2000, 1, map[bool]func(float64) float64{false: unrounded, true: math.Floor}[discrete])
			e := trial.Run(t, GPD{}, "k=1000", sample)
			x := descending(sample)
			tail := sample.Above(x[1000] - map[bool]float64{true: 1}[discrete])
			logLikelihood := func(at []float64) (sum float64) {
				xi, sigma := at[0], math.Exp(at[1])
				for i, v := range tail.Values {
					y := v - x[1000]
					p := gpdSurvival(y, xi, sigma) / (sigma + xi*y)
					if discrete && y < 1e4 { // further out the difference loses its digits, and the density at y + ½ has them
						p = gpdSurvival(y, xi, sigma) - gpdSurvival(y+1, xi, sigma)
					} else if discrete {
						p = gpdSurvival(y+0.5, xi, sigma) / (sigma + xi*(y+0.5))
					}
					sum += float64(tail.Counts[i]) * math.Log(p)
				}
				return sum
			}
			// Where ξ ≤ 0 the scale is no extra, so it is the root of the plain score.
			gradient := func(logSigma float64) []float64 {
				return fd.Gradient(nil, logLikelihood, []float64{e.Xi.Value, logSigma}, &fd.Settings{Formula: fd.Central})
			}
			least := math.Log(max(0.1, -e.Xi.Value*(x[0]-x[1000])*1.0001))
			logSigma := findRoot(func(s float64) float64 { return math.Atan(gradient(s)[1] / 1000) }, least, 5)
			what := fmt.Sprintf("at ξ = %g, discrete %t, ", xi, discrete)
			trial.Near(t, what+"the score in standard errors", gradient(logSigma)[0]*e.Xi.SE, 0, 1e-4)
			var hessian mat.SymDense
			fd.Hessian(&hessian, logLikelihood, []float64{e.Xi.Value, logSigma}, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			trial.Near(t, what+"the variance as a ratio", e.Xi.SE*e.Xi.SE*mat.Det(&hessian)/-hessian.At(1, 1), 1, 0.01)
			trial.Near(t, what+"the estimate", e.Xi.Value, xi, 3.5*e.Xi.SE)
			if e.Xi.Value > 0 {
				trial.Near(t, what+"ln σ", math.Log(trial.Extra(t, e, "sigma")), logSigma, 1e-5)
				trial.Near(t, what+"the number used", float64(e.Used), float64(tail.N()), 0)
			}
		}
	}
}

func TestDiscreteGPDFindsTheLattice(t *testing.T) {
	want := trial.Run(t, GPD{}, "", drawGPD(1, 1, 2000, 1, math.Floor))
	got := trial.Run(t, GPD{}, "", drawGPD(1, 1, 2000, 1, func(y float64) float64 { return 6 * math.Floor(y) }))
	trial.Near(t, "β", got.Beta, want.Beta, 1e-9)
	trial.Near(t, "σ", trial.Extra(t, got, "sigma"), 6*trial.Extra(t, want, "sigma"), 1e-6)
}

func TestGPDOnAHugeTable(t *testing.T) {
	e := trial.Run(t, GPD{}, "", trial.Draw(t, "pareto:beta=2", 1e11, 1))
	// Pareto's law rounded down is exactly a discrete GPD.
	trial.Near(t, "β", e.Beta, 2, min(4*e.SE, 0.01))
}

func TestGPDChoosesItsLaw(t *testing.T) {
	whole := drawGPD(0.5, 3, 2000, 1, math.Floor)
	discrete, continuous := trial.Run(t, GPD{}, "k=500", whole), trial.Run(t, GPD{}, "k=500,discrete=false", whole)
	if discrete.Used != whole.CountAbove(discrete.Threshold-1) || continuous.Used != whole.CountAbove(continuous.Threshold) {
		t.Errorf("discrete: %+v; continuous: %+v", discrete, continuous)
	}
	if e := trial.Run(t, GPD{}, "k=500,jitter=true", whole); e.Used != 500 {
		t.Errorf("with jitter: %+v", e)
	}
	if e := trial.Run(t, GPD{}, "discrete=true", drawGPD(0.5, 3, 200, 1, unrounded)); e.Status != framework.StatusUndefined {
		t.Errorf("the discrete law on fractions: %+v", e)
	}
}

func TestGPDStopsAtItsBound(t *testing.T) {
	e := trial.Run(t, GPD{}, "k=200", drawGPD(-2, 1, 500, 1, unrounded))
	if e.Status != framework.StatusUndefined || e.Xi != (framework.Xi{Given: true, Value: -1}) {
		t.Errorf("got %+v", e)
	}
}

// The Monte Carlo error of each coverage is 0.015.
func TestLightTailsKeepXi(t *testing.T) {
	t.Parallel()
	coverages := map[framework.Estimator]*trial.Coverage{Moment{}: {}, Pickands{}: {}, GPD{}: {}, Kernel{}: {}}
	for seed := range 200 {
		sample := drawGPD(-0.3, 0.01, 1000, seed, unrounded)
		for method, coverage := range coverages {
			e := trial.Run(t, method, "k=240", sample)
			if !e.Xi.Given || (e.Status == framework.StatusOK) != (e.Xi.Value > 0) {
				t.Fatalf("%s: %+v", method.Describe().Name, e)
			}
			coverage.Add(e.Xi.Lower, -0.3, e.Xi.Upper)
		}
	}
	for method, coverage := range coverages {
		coverage.Within(t, method.Describe().Name, 0.89, 0.995)
	}
}

// The Monte Carlo error of each coverage is 0.015.
func TestOwnQuantilesCover(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		method    framework.Estimator
		xi, sigma float64
		discrete  bool
	}{{Moment{}, 0.5, 0.5, false}, {Moment{}, -0.1, 0.01, false}, {GPD{}, 0.5, 5, false}, {GPD{}, 0.5, 2, true}} {
		const p = 1e-3
		excess, transform := c.sigma*(math.Pow(p, -c.xi)-1)/c.xi, unrounded
		probability := p
		if c.discrete {
			excess, transform = math.Floor(excess), math.Floor
			probability = gpdSurvival(excess+1, c.xi, c.sigma)
		}
		var sizes, probabilities trial.Coverage
		for seed := range 200 {
			e := trial.Ask(t, c.method, "k=600", drawGPD(c.xi, c.sigma, 1500, seed, transform), framework.Questions{Exceedance: []float64{p}, Above: []float64{1 + excess}})
			sizes.Add(e.Quantiles[0].Lower, 1+excess, e.Quantiles[0].Upper)
			probabilities.Add(e.Probabilities[0].Lower, probability, e.Probabilities[0].Upper)
		}
		sizes.Within(t, fmt.Sprintf("the sizes of %T at ξ = %g", c.method, c.xi), 0.89, 0.995)
		probabilities.Within(t, fmt.Sprintf("the probabilities of %T at ξ = %g", c.method, c.xi), 0.89, 0.995)
	}
}

func TestMomentQuantileFollowsItsFormula(t *testing.T) {
	for _, xi := range []float64{0.5, -0.4} {
		sample := drawGPD(xi, 1, 1000, 1, unrounded)
		x, e := descending(sample), trial.Ask(t, Moment{}, "k=100", sample, framework.Questions{Exceedance: []float64{1e-4}})
		g := e.Xi.Value
		want := x[100] + x[100]*plainMoment(x, 100, 1)*(1-min(g, 0))*(math.Pow(1000, g)-1)/g
		trial.Near(t, "the size", e.Quantiles[0].Size, want, 1e-9)
	}
}
