package iid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// stableSeries returns P(|X| > x) from the power series of the stable density
// that converges: in x^−β for β < 1, and in x for β > 1 (Feller II, XVII.6).
// The first is also asymptotic for β > 1, and then serves for large x.
func stableSeries(beta float64) func(x float64) float64 {
	return func(x float64) float64 {
		term := func(top, k, power float64) float64 {
			a, _ := math.Lgamma(top)
			b, _ := math.Lgamma(k + 1)
			return math.Exp(a-b+power*math.Log(x)) * 2 / math.Pi
		}
		sum, terms := 0.0, 200.0
		if beta > 1 && x < 5.5 {
			for k := 1.0; k < terms; k += 2 {
				sum += math.Sin(k*math.Pi/2) * term(k/beta, k, k) / beta
			}
			return 1 - sum
		} else if beta > 1 {
			terms = 40
		}
		for k := 1.0; k < terms; k++ {
			sum -= math.Cos(k*math.Pi) * math.Sin(k*math.Pi*beta/2) * term(k*beta, k, -k*beta)
		}
		return sum
	}
}

// Each law is gonum's, or is written here from its definition.
func TestTheFieldsLaws(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		source   source
		settings string
		beta     float64
		law      func(x float64) float64
	}{
		{&Frechet{}, "beta=2", 2, func(x float64) float64 { return -math.Expm1(-1 / (x * x)) }},
		{&Student{}, "beta=1", 1, func(x float64) float64 { return 2 * math.Atan(1/x) / math.Pi }},
		{&Student{}, "beta=2", 2, func(x float64) float64 { return 2 / (2 + x*x + x*math.Sqrt(2+x*x)) }},
		{&Student{}, "beta=0.3", 0.3, func(x float64) float64 { return 2 * distuv.StudentsT{Sigma: 1, Nu: 0.3}.CDF(-x) }},
		{&GPD{}, "beta=4", 4, func(x float64) float64 { return math.Pow(1+x/4, -4) }},
		{&Stable{}, "beta=1", 1, func(x float64) float64 { return 2 * math.Atan(1/x) / math.Pi }},
		{&Stable{}, "beta=0.5", 0.5, stableSeries(0.5)},
		{&Stable{}, "beta=1.5", 1.5, stableSeries(1.5)},
		{&LogGamma{}, "beta=1.5", 1.5, func(x float64) float64 { return math.Pow(max(1, x), -1.5) * (1 + 1.5*math.Log(max(1, x))) }},
		{&Pareto{}, "beta=2;round=none", 2, distuv.Pareto{Xm: 1, Alpha: 2}.Survival},
		{&Burr{}, "beta=2;rho=-3;round=none", 2, func(x float64) float64 { return math.Pow(1+x*x*x, -2.0/3) }},
		{&LogNormal{}, "mu=1;sigma=2", 0, func(x float64) float64 { return distuv.UnitNormal.CDF((1 - math.Log(x)) / 2) }},
		{&Weibull{}, "", 0, distuv.Weibull{K: 0.5, Lambda: 1}.Survival},
		{&Cutoff{}, "beta=0.5;s=30", 0, func(x float64) float64 { return min(1, math.Exp((1-x)/30)/math.Sqrt(x)) }},
		{&Gamma{}, "", 0, func(x float64) float64 { return math.Exp(-x) }},
		{&Gamma{}, "shape=3", 0, func(x float64) float64 { return math.Exp(-x) * (1 + x + x*x/2) }},
	} {
		t.Run(c.source.Describe().Name+":"+c.settings, func(t *testing.T) {
			const scale = 16 // so that the test's classes part the body too
			s := lawtest.Configure(t, c.source, c.settings+";scale=16")
			law := func(x float64) float64 {
				if x <= 0 {
					return 1
				}
				return c.law(x / scale)
			}
			if plan, err := s.Plan(1000); err != nil || plan.Beta != c.beta || plan.Gives != 0 {
				t.Errorf("the plan is %+v (%v)", plan, err)
			}
			for x := 1.0; x < 1e30 && law(x) > 1e-100; x *= 3 {
				if got, want := s.Survival(x), law(x); !(math.Abs(got/want-1) < 1e-6) {
					t.Fatalf("P(S > %g) is %.12g, want %.12g", x, got, want)
				}
			}
			for _, p := range []float64{0.5, 1e-3, 1e-9} {
				if x, err := s.Quantile(1000, p); err != nil || !(math.Abs(law(x)/p-1) < 1e-6) {
					t.Errorf("the size exceeded with probability %g is %g (%v), where the law has %g", p, x, err, law(x))
				}
			}
			lawtest.Source(t, s, 50_000, law)
		})
	}
}

func TestStableLawNearItsLimits(t *testing.T) {
	for _, x := range []float64{0.01, 1, 3} {
		for beta, want := range map[float64]float64{1 - 1e-7: 2 * math.Atan(1/x) / math.Pi, 1 + 1e-7: 2 * math.Atan(1/x) / math.Pi, 2 - 1e-9: math.Erfc(x / 2)} {
			if got := (&Stable{Beta: beta}).Survival(x); !(math.Abs(got/want-1) < 1e-6) {
				t.Errorf("β = %g: P(S > %g) is %.9g, want %.9g", beta, x, got, want)
			}
		}
	}
}

// Whatever the law and the rounding, a quantile is where the survival function passes the exceedance.
func TestEverySourceHasQuantiles(t *testing.T) {
	t.Parallel()
	for _, blank := range Plugin().Sources {
		name := blank.Describe().Name
		settings, found := map[string]string{"formula": "beta=1;survival=1/(j+1)", "lognormal": "", "weibull": "", "gamma": "", "poisson": ""}[name]
		if !found {
			settings = "beta=0.7"
		}
		for _, seen := range []string{"", "scale=2.5", "scale=0.3;round=nearest", "round=down;outliers=0.1", "scale=3;round=poisson"} {
			if name == "stable" && seen == "scale=3;round=poisson" {
				continue // an integral of integrals takes seconds
			}
			s := lawtest.Configure(t, blank, settings+";"+seen).(source)
			x, err := s.Quantile(100, 0.003)
			if err != nil || s.Survival(x) > 0.003*(1+1e-12) || s.Survival(x*(1-1e-8)) <= 0.003 {
				t.Errorf("%s:%s: %g (%v) is exceeded with probability %g", name, seen, x, err, s.Survival(x))
			}
		}
		if _, err := lawtest.Configure(t, blank, settings).(source).Quantile(100, 1); err == nil {
			t.Errorf("%s has a quantile at the exceedance 1", name)
		}
	}
	// P(S > 99) is 100^−2 exactly.
	if x, err := (&Pareto{Beta: 2}).Quantile(1, 1e-4); x != 99 || err != nil {
		t.Errorf("got %g (%v), want 99", x, err)
	}
}

func TestAReconfiguredSourceDrawsFromItsNewLaw(t *testing.T) {
	for _, blank := range Plugin().Sources {
		schema, _ := framework.SchemaOf(blank)
		first, rest := schema.Params[0].Name, ""
		if blank.Describe().Name == "formula" {
			rest = ";survival=(j+1)^-beta"
		}
		lawtest.Reconfigures(t, blank, first+"=0.5"+rest, first+"=0.9"+rest)
	}
	s := &Zeta{Beta: 0.5}
	s.Survival(1)
	if s.Beta = 1; math.Abs(s.Survival(1)-(1-6/(math.Pi*math.Pi))) > 1e-12 {
		t.Errorf("after a change of Beta, P(S > 1) is %g", s.Survival(1))
	}
}
