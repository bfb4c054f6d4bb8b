package chains

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// naiveBessel returns P(return time > t) for each t up to last, by moving the
// probability of each state one step at a time.
func naiveBessel(beta, h float64, last int) []float64 {
	levels := 12 * int(math.Sqrt(float64(last))) // less than 10^-30 gets further
	survival, mass, next := []float64{1, 1}, make([]float64, levels+1), make([]float64, levels+1)
	mass[1] = 1
	for len(survival) <= last {
		clear(next)
		for i := 1; i < levels; i++ {
			if x := float64(i); mass[i] > 1e-100 {
				up := (1 + h/(x*x) - (2*beta-1)/(2*x)) / 2
				next[i+1] += mass[i] * up
				next[i-1] += mass[i] * (1 - up)
			}
		}
		alive := 0.0
		for _, p := range next[1:] {
			alive += p
		}
		survival, mass, next = append(survival, alive), next, mass
	}
	return survival
}

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

func TestBesselLawMatchesDynamicProgramme(t *testing.T) {
	for _, c := range [][2]float64{{0.02, 0}, {0.3, -0.9}, {0.5, 0.5}, {0.7, 0}, {1, 0}, {1, 1.499}, {1.2, -0.299}, {1.4, 1.8}, {1.499, 0}} {
		chain := lawtest.Configure(t, &Bessel{}, fmt.Sprintf("beta=%g;h=%g", c[0], c[1]))
		for time, want := range naiveBessel(c[0], c[1], 10_000) {
			if got := chain.Survival(float64(time)); !near(got, want, 1e-10) {
				t.Fatalf("β, h = %v: P(S > %d) is %.14g, want %.14g", c, time, got, want)
			}
		}
	}
}

// The figures come from another program's dynamic programme over the walk's
// states, run to t = 10^6. Those for β = ½ are also C(t, t/2)/2^t.
func TestBesselLawMatchesReference(t *testing.T) {
	times := []float64{2, 10, 100, 1e3, 1e4, 1e5, 1e6}
	for beta, survival := range map[float64][]float64{
		0.5: {0.5, 0.2460938, 0.07958924, 0.02522502, 0.007978646, 0.002523126, 0.0007978844},
		0.7: {0.4, 0.1477795, 0.02990676, 0.005950199, 0.001185908, 0.0002365551, 4.719613e-05},
		0.9: {0.3, 0.07782911, 0.009572545, 0.001194584, 0.0001501443, 1.889719e-05, 2.378925e-06},
	} {
		chain := &Bessel{Beta: &beta}
		for i, time := range times {
			if got := chain.Survival(time); !near(got, survival[i], 5e-7) { // seven digits are given
				t.Errorf("β = %g: P(S > %g) is %.8g, want %.7g", beta, time, got, survival[i])
			}
		}
	}
}

// The figures come from an independent step-by-step simulation of the paper's
// Table 1: the mean number of returns, and the bias of ln(visits)/ln(n).
func TestBesselVisitsMatchReference(t *testing.T) {
	const paths = 5000
	for _, row := range []struct{ beta, n, returns, bias, paths float64 }{
		{0.5, 1e3, 24.4, -0.0828, 100000},
		{0.5, 1e4, 79.0, -0.0659, 100000},
		{0.5, 1e5, 251.2, -0.0544, 100000},
		{0.5, 1e6, 792.9, -0.0466, 40000},
		{0.7, 1e3, 63.9, -0.1336, 100000},
		{0.7, 1e4, 315.4, -0.1041, 100000},
		{0.7, 1e5, 1569.0, -0.0843, 100000},
		{0.7, 1e6, 7837.8, -0.0705, 40000},
		{0.9, 1e3, 143.3, -0.2011, 100000},
		{0.9, 1e4, 1022.0, -0.1622, 100000},
		{0.9, 1e5, 7493.2, -0.1358, 100000},
		{0.9, 1e6, 56194.3, -0.1168, 40000},
	} {
		chain, req := &Bessel{Beta: &row.beta}, framework.DrawRequest{N: int64(row.n), Rand: lawtest.Rand(5)}
		var returns, errs []float64
		for range paths {
			visits := float64(lawtest.Draw(t, chain, req).Chain.Visits)
			returns, errs = append(returns, visits-1), append(errs, math.Log(visits)/math.Log(row.n)-row.beta)
		}
		for want, values := range map[float64][]float64{row.returns: returns, row.bias: errs} {
			if mean, sd := stat.MeanStdDev(values, nil); math.Abs(mean-want) > 4*sd*math.Sqrt(1.0/paths+1/row.paths) {
				t.Errorf("β = %g, n = %g: got %g, want %g", row.beta, row.n, mean, want)
			}
		}
	}
}

// For the simple walk, P(S > 2m) = C(2m, m)/4^m = (1 − 1/(8m) + 1/(128m²) + …)/√(πm).
func TestSimpleWalkFarIntoTheTail(t *testing.T) {
	chain := lawtest.Configure(t, &Bessel{}, "delta=0")
	for m := 1e4; m < 1e300; m *= 3 {
		want := (1 - 1/(8*m) + 1/(128*m*m)) / math.Sqrt(math.Pi*m)
		if got := chain.Survival(2 * m); !near(got, want, 1e-8) {
			t.Fatalf("P(S > %g) is %.12g, want %.12g", 2*m, got, want)
		}
	}
}

// P(S > t) ~ K·2^(1−β)/Γ(β)·t^−β, where the product of down(x)/up(x) over x ≤ L
// grows like L^δ/K: this is the walk's chance to get far, times a Bessel process's
// chance to stay away.
func TestBesselTailConstant(t *testing.T) {
	for _, c := range []struct{ beta, h, time float64 }{{0.1, 0, 1e100}, {0.3, 0.5, 1e40}, {0.7, -0.5, 1e20}, {1, 0, 1e15}, {1.3, 1, 1e14}} {
		const levels = 1e6
		delta, logProduct := 2*c.beta-1, 0.0
		for x := 1.0; x <= levels; x++ {
			logProduct -= 2 * math.Atanh(c.h/(x*x)-delta/(2*x))
		}
		k := math.Pow(levels+0.5, delta) * math.Exp(2*c.h/levels-logProduct)
		want := k * math.Pow(2, 1-c.beta) / math.Gamma(c.beta) * math.Pow(c.time, -c.beta)
		if got := lawtest.Configure(t, &Bessel{}, fmt.Sprintf("beta=%g;h=%g", c.beta, c.h)).Survival(c.time); !near(got, want, 1e-6) {
			t.Errorf("%+v: got %.10g, want %.10g", c, got, want)
		}
	}
}

func TestFarLimitMatchesTheFullTransform(t *testing.T) {
	for _, beta := range []float64{1e-30, 0.01, 0.3, 0.6} {
		d := drift{delta: 2*beta - 1, h: -0.4}
		far := withFarLimit(d.transform, beta)
		for _, z := range []complex128{1e-31 + 2e-31i, -1e-100 + 1e-100i, 1e-290i} {
			if got, want := far(z)[0], d.transform(z)[0]; !(cmplx.Abs(got/want-1) < 1e-7) {
				t.Errorf("β = %g, z = %g: got %g, want %g", beta, z, got, want)
			}
		}
	}
}

func TestBesselParameters(t *testing.T) {
	for settings, blamed := range map[string]string{
		"": "beta", "beta=1.5": "beta", "delta=-1": "delta", "beta=0.7;delta=0.4": "delta", "beta=0.5;h=1": "h", "beta=1.4;h=-0.2": "h",
	} {
		_, err := framework.Configure(&Bessel{}, lawtest.Params(settings))
		if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != blamed {
			t.Errorf("%q: got %v, want a refusal of %s", settings, err, blamed)
		}
	}
	for settings, beta := range map[string]float64{"delta=0.4": 0.7, "delta=-0.8": 0.1, "beta=1.3": 1.3} {
		if plan, err := lawtest.Configure(t, &Bessel{}, settings).Plan(10); err != nil || plan.Beta != beta {
			t.Errorf("%s: the true β is %v (%v)", settings, plan.Beta, err)
		}
	}
}

func BenchmarkBesselLaw(b *testing.B) {
	for _, horizon := range []float64{1e6, 1e8, 1e15} {
		b.Run(fmt.Sprint("t=", horizon), func(b *testing.B) {
			for b.Loop() {
				besselLaws.Clear()
				lawtest.Configure(b, &Bessel{}, "beta=0.7").Survival(horizon)
			}
		})
	}
}
