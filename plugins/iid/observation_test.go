package iid

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func TestObservedLaws(t *testing.T) {
	t.Parallel()
	frechet := func(x float64) float64 { return -math.Expm1(-math.Pow(x/10, -1.5)) }
	yule := func(j float64) float64 { return 2 / ((math.Floor(j) + 1) * (math.Floor(j) + 2)) } // at β = 2
	poisson := func(mean, j float64) float64 { return distuv.Poisson{Lambda: mean}.Survival(j) }
	for _, c := range []struct {
		source   source
		settings string
		large    int64
		law      func(j float64) float64
	}{
		{&Frechet{}, "beta=1.5;scale=10;round=up", 1e9, frechet},
		{&Frechet{}, "beta=1.5;scale=10;round=down", 1e9, func(j float64) float64 { return frechet(j + 1) }},
		{&Frechet{}, "beta=1.5;scale=10;round=nearest;outliers=0.05", 1e9, func(j float64) float64 { return 0.95*frechet(j+0.5) + 0.05*frechet((j+0.5)/100) }},
		{&Frechet{}, "beta=1.5;scale=10;outliers=0.2;outlier_factor=7", 5e4, func(x float64) float64 { return 0.8*frechet(x) + 0.2*frechet(x/7) }},
		{&Stable{}, "beta=1;scale=10;round=nearest", 5e4, func(j float64) float64 { return 2 * math.Atan(10/(j+0.5)) / math.Pi }},
		{&Burr{}, "beta=1;scale=10;round=down", 1e8, func(j float64) float64 { return 10 / (11 + j) }},
		{&Pareto{}, "beta=1;scale=2.5", 1e8, func(j float64) float64 { return min(1, 2.5/(j+1)) }},
		{&Yule{}, "beta=2;scale=3", 1e10, func(j float64) float64 { return yule(j / 3) }},
		{&Yule{}, "beta=2;scale=1.1;round=up", 1e10, func(j float64) float64 { return yule(j * 10 / 11) }},
		{&Yule{}, "beta=2;scale=0.25;round=down", 1e10, func(j float64) float64 { return yule(4*j + 3) }},
		{&Yule{}, "beta=2;scale=0.5;round=nearest", 1e10, func(j float64) float64 { return yule(2 * j) }},
		{&Poisson{}, "mean=7", 1e12, func(j float64) float64 { return poisson(7, j) }},
		// A Poisson count with an exponential mean is geometric.
		{&Gamma{}, "scale=9;round=poisson", 5e4, func(j float64) float64 { return math.Pow(0.9, j+1) }},
		{&Yule{}, "beta=2;scale=2;round=poisson", 1e6, func(j float64) float64 {
			p, last := 0.0, j+60
			for k := 1.0; k <= last; k++ {
				p += (yule(k-1) - yule(k)) * poisson(2*k, j)
			}
			return p + yule(last)
		}},
	} {
		t.Run(c.source.Describe().Name+":"+c.settings, func(t *testing.T) {
			s := lawtest.Configure(t, c.source, c.settings)
			for j := 0.0; j < 1000 && c.law(j) > 1e-7; j += 1 + math.Floor(j/15) {
				if got, want := s.Survival(j), c.law(j); !(math.Abs(got/want-1) < 1e-7) {
					t.Fatalf("P(S > %g) is %.12g, want %.12g", j, got, want)
				}
			}
			lawtest.Source(t, s, c.large, c.law)
		})
	}
}

func incomplete(t *testing.T, blank source, settings string, forms framework.Traits) framework.Sample {
	t.Helper()
	const n = 50_000
	s := lawtest.Configure(t, blank, settings)
	plan, err := s.Plan(n)
	sample := lawtest.Draw(t, s, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)})
	if err != nil || plan.Gives != forms || sample.Forms() != forms || sample.N() != n {
		t.Fatalf("%s: planned %v (%v), and drew %d with %v", settings, plan.Gives, err, sample.N(), sample.Forms())
	}
	return sample
}

func TestCeilingAndCap(t *testing.T) {
	sample := incomplete(t, &Pareto{}, "beta=1;xmax=49;cap=20", framework.Truncated|framework.Capped)
	err := lawtest.Fit(sample, func(j float64) float64 {
		if j >= 20 {
			return 0
		}
		return (1/(j+1) - 0.02) / 0.98
	})
	if in := sample.Incomplete; err != nil || in.Cap != 20 || in.Ceiling != 49 || slices.Max(sample.Values) != 20 {
		t.Errorf("%+v: %v", in, err)
	}
}

// Kaplan and Meier's estimate finds the law again only if the censoring says nothing of the values.
func TestCensoringIsIndependent(t *testing.T) {
	for settings, want := range map[string]float64{"beta=1;censor=0.3;round=none": 1.0 / 10, "beta=1;censor=0.3": 1.0 / 11} {
		sample := incomplete(t, &Pareto{}, settings, framework.Censored)
		survival, atRisk, censored := 1.0, sample.N(), int64(0)
		for row := 0; sample.Values[row] <= 10; row++ {
			atRisk -= sample.CensoredAt(row) // at least this value, and so not at risk of being seen to equal it
			exact := sample.Counts[row] - sample.CensoredAt(row)
			survival *= 1 - float64(exact)/float64(atRisk)
			atRisk, censored = atRisk-exact, censored+sample.CensoredAt(row)
		}
		if math.Abs(survival-want) > 0.007 { // 3.5 standard errors
			t.Errorf("%s: P(S > 10) is estimated as %.4f, want %.4f", settings, survival, want)
		}
		if share := float64(censored) / float64(sample.N()-atRisk); !sample.Whole() && math.Abs(share-0.3) > 0.008 {
			t.Errorf("%s: the censored share is %.3f", settings, share)
		}
	}
}

func TestBins(t *testing.T) {
	sample := incomplete(t, &Pareto{}, "beta=1;bins=1.5;cap=10", framework.Binned|framework.Capped)
	edges := []float64{1, 2, 3, 4, 6, 8, 10, math.Inf(1)} // 1.5^k rounded up
	if !slices.Equal(sample.Values, edges[:7]) || !slices.Equal(sample.Incomplete.Upper, edges[1:]) {
		t.Fatalf("the bins run from %v to %v", sample.Values, sample.Incomplete.Upper)
	}
	for i, count := range sample.Counts {
		if want := float64(sample.N()) * (1/edges[i] - 1/edges[i+1]); math.Abs(float64(count)-want) > 4*math.Sqrt(want) {
			t.Errorf("%d values lie in the bin from %g, want %.0f", count, edges[i], want)
		}
	}
	// Validation finds bins that are empty or overlap.
	for _, settings := range []string{"bins=1.01", "bins=10;round=down", "bins=1.1;scale=0.3;round=poisson"} {
		incomplete(t, &Frechet{}, "beta=0.5;"+settings, framework.Binned)
	}
	incomplete(t, &Zeta{}, "beta=0.5;scale=0.7;bins=1.2;outliers=0.1;outlier_factor=0.33", framework.Binned)
}

func TestObservationsThatAreRefused(t *testing.T) {
	for settings, blamed := range map[string]string{
		"bins=1": "bins", "bins=2;censor=0.1": "censor", "cap=9;xmax=5": "cap", "xmax=0.5": "xmax", "digits=2;round=up": "round",
	} {
		s, err := framework.Configure(&Pareto{}, lawtest.Params("beta=1;"+settings))
		if err == nil {
			_, err = s.Plan(10)
		}
		if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != blamed {
			t.Errorf("%s: got %v, want a refusal of %s", settings, err, blamed)
		}
	}
	if _, err := (&Frechet{Beta: 1}).Plan(1e9); err == nil {
		t.Error("10^9 distinct values are planned")
	}
}
