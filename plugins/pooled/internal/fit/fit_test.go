package fit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lifetable"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// expected returns the table that 10¹² draws from a law on 1, 2, … have on average, capped at 3,000.
func expected(reach func(j float64) float64) *Fitter {
	const last = 3000
	s := framework.Sample{Incomplete: &framework.Incomplete{Cap: last}}
	for j := 1.0; j <= last; j++ {
		p := reach(j)
		if j < last {
			p -= reach(j + 1)
		}
		s.Values, s.Counts = append(s.Values, j), append(s.Counts, int64(math.Round(1e12*p/reach(1))))
	}
	return NewFitter(lifetable.New(s))
}

func TestEachLawRecoversItself(t *testing.T) {
	const beta = 1.3
	lgamma := func(x float64) float64 { v, _ := math.Lgamma(x); return v }
	for name, c := range map[string]struct {
		reach func(j float64) float64 // P(X ≥ j), up to a factor
		law   func(*Fitter) Law
	}{
		"nearest":     {func(j float64) float64 { return math.Pow(j-0.5, -beta) }, func(f *Fitter) Law { return f.Power(0, Nearest) }},
		"down":        {func(j float64) float64 { return math.Pow(j, -beta) }, func(f *Fitter) Law { return f.Power(0, Down) }},
		"zeta":        {func(j float64) float64 { return mathext.Zeta(beta+1, j) }, func(f *Fitter) Law { return f.Zeta(0) }},
		"gamma ratio": {func(j float64) float64 { return math.Exp(lgamma(j+2) - lgamma(j+2+beta)) }, func(f *Fitter) Law { return f.GammaRatio(0) }},
		"shifted":     {func(j float64) float64 { return math.Pow(j+7, -beta) }, func(f *Fitter) Law { return f.Bent(0, 1, false) }},
		"ρ = −0.4": {func(j float64) float64 { return math.Pow(math.Pow(j-0.5, 0.4*beta)+3, -1/0.4) },
			func(f *Fitter) Law { return f.Bent(0, 0.4, true) }},
		"cut off":     {func(j float64) float64 { return math.Pow(j-0.5, -beta) * math.Exp(-j/2000) }, func(f *Fitter) Law { return f.CutOff(0, len(f.Bins)) }},
		"exponential": {func(j float64) float64 { return math.Exp(-j / 500) }, nil},
		"lognormal":   {func(j float64) float64 { return math.Erfc(beta * math.Log(2*j-1) / 4 / math.Sqrt2) }, nil},
	} {
		f, want := expected(c.reach), beta
		var law Law
		switch name {
		case "exponential":
			law, want = f.GeneralizedPareto(0, 0), 0.5/500
		case "lognormal":
			law, want = f.Lognormal(0, Nearest, 0.5), beta/4
		default:
			law = c.law(f)
		}
		fit := f.Fit(law, 0, 0.5)
		trial.Near(t, name+": ln β", fit.LogBeta, math.Log(want), 1e-5)
		trial.Near(t, name+": the deviance", fit.Deviance, 0, 0.1)
	}
}

func TestPowerIsHillsEstimator(t *testing.T) {
	s := trial.Continuous(1.5, 0, 300, 1)
	var sum float64
	for _, v := range s.Values {
		sum += math.Log(v / s.Values[0])
	}
	f := NewFitter(lifetable.New(s))
	fit := f.Fit(f.Power(0, Nearest), 0, 1)
	trial.Near(t, "β", math.Exp(fit.LogBeta), 299/sum, 1e-3)
	trial.Near(t, "the variance of ln β", fit.Variance, 1.0/299, 1e-4)
}

func TestNoStartRestsOnAHandful(t *testing.T) {
	for _, n := range []int64{100, 10_000, 1e7} {
		c, _ := All(lifetable.New(trial.Draw(t, "zeta:beta=1.5", n, 1)))
		if got := c.Cuts[c.Starts[Top]].Beyond; got < max(5, math.Sqrt(float64(n))/3) || got > 3*math.Sqrt(float64(n)) {
			t.Errorf("the highest start has %g of %d observations above it", got, n)
		}
	}
}
