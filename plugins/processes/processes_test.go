package processes

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

func series(t *testing.T, s framework.Source, n, seed int64) []float64 {
	t.Helper()
	return lawtest.Draw(t, s, framework.DrawRequest{N: n, Rand: lawtest.Rand(seed), Need: framework.TimeOrder}).Series
}

func TestSeriesStartAndStayInTheirLaw(t *testing.T) {
	for _, c := range []struct {
		source   framework.QuantileSource
		settings string
		law      func(x float64) float64
	}{
		{&AR{}, "beta=1;phi=-0.8;scale=4", func(x float64) float64 { return 2 * math.Atan(20/x) / math.Pi }},
		{&AR{}, "beta=2;phi=0;scale=10", func(x float64) float64 { return 1 - x/math.Sqrt(200+x*x) }},
		{&ARMAX{}, "beta=2;a=0.9;scale=10;round=down", func(x float64) float64 { return -math.Expm1(-100 / ((x + 1) * (x + 1))) }},
	} {
		s := lawtest.Configure(t, c.source, c.settings)
		var first, last []float64
		for seed := range int64(5000) {
			x := series(t, s, 20, seed)
			first, last = append(first, x[0]), append(last, x[19])
		}
		if err := errors.Join(lawtest.Fit(framework.Tabulate(first), c.law), lawtest.Fit(framework.Tabulate(last), c.law)); err != nil {
			t.Errorf("%s: %v", c.settings, err)
		}
		if x, err := s.Quantile(20, 1e-6); err != nil || math.Abs(c.law(x)/1e-6-1) > 1e-3 {
			t.Errorf("%s: the quantile is %g (%v)", c.settings, x, err)
		}
	}
	if _, err := (&AR{Beta: 2, Phi: 0.5}).Quantile(20, 0.01); err == nil {
		t.Error("ar states a quantile that it cannot know")
	}
}

// After an extreme, the next value is extreme with a probability that tends to φ^β for ar, and to a for armax.
func TestExtremesCluster(t *testing.T) {
	for _, s := range []framework.Source{&AR{Beta: 0.5, Phi: 0.36}, &ARMAX{Beta: 3, A: 0.6}} {
		x := series(t, s, 200_000, 1)
		threshold, followed := slices.Sorted(slices.Values(x))[len(x)-2001], 0.0
		for i := range len(x) - 1 {
			if x[i] > threshold && x[i+1] > threshold {
				followed++
			}
		}
		if share := followed / 2000; math.Abs(share-0.6) > 0.04 { // 3.5 standard errors
			t.Errorf("%+v: %.3f of the extremes are followed by another", s, share)
		}
	}
}

func TestGARCHTailIndex(t *testing.T) {
	for settings, want := range map[string]float64{
		"a=0.1;b=0.9": 2, "a=1": 2, // E A = 1
		"a=0.5773502691896258":       4,                               // E A² = 3a²
		"a=0.5;b=0.2071067811865476": 4,                               // E A² = 3a² + 2ab + b²
		"a=1.5707963267948966":       1,                               // E √A = √(2a/π)
		"a=0.7":                      3.17204255, "a=0.9": 2.30433674, // roots of (2a)^(β/2)·Γ((β+1)/2) = √π
	} {
		if plan, err := lawtest.Configure(t, &GARCH{}, settings).Plan(10); err != nil || math.Abs(plan.Beta-want) > 1e-6 {
			t.Errorf("%s: β is %.9g (%v), want %g", settings, plan.Beta, err, want)
		}
	}
	// ARCH is stationary below a = 2e^γ = 3.56214.
	for settings, blamed := range map[string]string{"a=3.563": "a", "a=3.562": "a", "a=0.5;b=0.9": "a", "a=0.1;b=1": "b", "a=1e308": "a"} {
		_, err := framework.Configure(&GARCH{}, lawtest.Params(settings))
		if refusal, ok := errors.AsType[*framework.ParamError](err); !ok || refusal.Param != blamed {
			t.Errorf("%s: got %v, want a refusal of %s", settings, err, blamed)
		}
	}
	lawtest.Reconfigures(t, &GARCH{}, "a=0.5", "a=0.9")
}

func TestGARCHStartsInItsStationaryLaw(t *testing.T) {
	const a, b = 0.3, 0.65
	s, r := &GARCH{A: a, B: b}, lawtest.Rand(1)
	plain := func() framework.Sample {
		x, variance := 0.0, 0.0
		for range 300 {
			variance = 1 + a*x*x + b*variance
			x = math.Sqrt(variance) * r.NormFloat64()
		}
		return framework.Tabulate([]float64{math.Abs(x)})
	}
	first := func() framework.Sample { return lawtest.Draw(t, s, framework.DrawRequest{N: 1, Rand: r}) }
	lawtest.Same(t, 5000, plain, first, lawtest.TableStatistics())

	// E X² = 1/(1 − a − b), and X² has the lag-one correlation a(1 − ab − b²)/(1 − 2ab − b²) (Bollerslev 1988).
	squares := series(t, &GARCH{A: 0.1, B: 0.6}, 200_000, 1)
	for i, x := range squares {
		squares[i] = x * x
	}
	mean, correlation := stat.Mean(squares, nil), stat.Correlation(squares[1:], squares[:len(squares)-1], nil)
	if math.Abs(mean-1/0.3) > 0.06 || math.Abs(correlation-0.058/0.52) > 0.015 {
		t.Errorf("the squares have the mean %.3f and the correlation %.3f", mean, correlation)
	}
}

// In the limit, P(degree > k) is the product of (j + δ)/(j + δ + β) over j = m…k.
func TestAttachmentHasItsLimitLaw(t *testing.T) {
	const n = 100_000
	for _, s := range []*Attachment{{M: 1}, {M: 3, Delta: -1.5}, {M: 2, Delta: 4}} {
		beta := 2 + s.Delta/float64(s.M)
		sample := lawtest.Draw(t, s, framework.DrawRequest{N: n, Rand: lawtest.Rand(1)})
		err := lawtest.Fit(sample, func(k float64) float64 {
			p := 1.0
			for j := float64(s.M); j <= k; j++ {
				p *= (j + s.Delta) / (j + s.Delta + beta)
			}
			return p
		})
		if plan, _ := s.Plan(n); err != nil || plan.Beta != beta || sample.N() != n {
			t.Errorf("%+v: β = %g, %d nodes: %v", s, plan.Beta, sample.N(), err)
		}
	}
	if _, err := framework.Configure(&Attachment{}, lawtest.Params("m=2;delta=-2")); err == nil {
		t.Error("a weight of 0 is accepted")
	}
}

func TestTimeOrderChangesNoSample(t *testing.T) {
	s := lawtest.Configure(t, &AR{}, "beta=2;scale=5;round=poisson;outliers=0.1;censor=0.2;cap=30;xmax=50")
	req := framework.DrawRequest{N: 500, Rand: lawtest.Rand(1)}
	plain := lawtest.Draw(t, s, req)
	req.Rand, req.Need = lawtest.Rand(1), framework.TimeOrder
	ordered := lawtest.Draw(t, s, req)
	table := framework.Tabulate(ordered.Series)
	table.Incomplete = ordered.Incomplete
	if !reflect.DeepEqual(table, plain) || plain.N() != 500 {
		t.Errorf("the series has the table %v, not %v", table, plain)
	}
	rare := lawtest.Configure(t, &GARCH{}, "a=0.5;xmax=1e-9")
	if _, err := rare.Draw(req); err == nil {
		t.Error("a ceiling below nearly all values is accepted")
	}
}
