package hill

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// The plain functions follow the definitions at a cost of n². x holds X₁ ≥ X₂ ≥ … from index 0.

func logs(x []float64) (y []float64) {
	for _, v := range x {
		y = append(y, math.Log(v))
	}
	return y
}

// plainPaths returns H(k) and V(k), by k.
func plainPaths(x []float64) (h, v []float64) {
	y := logs(x)
	h, v = make([]float64, len(x)), make([]float64, len(x))
	for k := 1; k < len(x); k++ {
		var s1, s2 float64
		for _, l := range y[:k] {
			s1, s2 = s1+l-y[k], s2+(l-y[k])*(l-y[k])
		}
		h[k], v[k] = s1/float64(k), s2/(2*s1)
	}
	return h, v
}

func plainSamsee(x []float64) float64 {
	h, v := plainPaths(x)
	biases := func(top int) []float64 {
		b, overall, sum := make([]float64, top+1), stat.Mean(h[1:top+1], nil), 0.0
		for k := top; k >= 1; k-- {
			sum += h[k]
			b[k] = sum/float64(top-k+1) - overall
		}
		return b
	}
	ad := make([]float64, len(x)-1)
	for top := 5; top < len(ad); top++ {
		for k, b := range biases(top)[1:] {
			ad[top] += (v[k+1] + b - h[k+1]) * (v[k+1] + b - h[k+1]) / float64(top)
		}
	}
	var roughness, risks []float64
	for top := 7; top+2 < len(ad); top++ {
		var sum float64
		for _, i := range []int{-2, -1, 1, 2} {
			sum += math.Abs((ad[top+i] - ad[top]) / float64(i))
		}
		roughness = append(roughness, sum)
	}
	top := 6 + floats.MinIdx(roughness)
	jackknife := 2*v[top] - h[top]
	for k, b := range biases(top)[2:top] {
		risks = append(risks, jackknife*jackknife/float64(k+2)+4*b*b)
	}
	return float64(2 + floats.MinIdx(risks))
}

func plainTrimmedVariance(y []float64, k int) float64 {
	trimmed, sum, divisor := make([]float64, k), floats.Sum(y[:k]), 1.0
	for b := k; b >= 1; b-- {
		trimmed[b-1] = (sum/float64(b) - y[k]) / divisor
		sum, divisor = sum-y[b-1], divisor+1/float64(b)
	}
	return stat.Variance(trimmed, nil)
}

func plainBab(x []float64) float64 {
	var variances []float64
	for k, y := len(x)/5, logs(x); k < len(x); k++ {
		variances = append(variances, plainTrimmedVariance(y, k))
	}
	return math.Floor(float64(len(x)/5+floats.MinIdx(variances)) / 2.62421)
}

func plainDistance(x []float64) float64 {
	top := len(x) * 15 / 100
	h, _ := plainPaths(x[:top])
	distances := make([]float64, top-1)
	for k := 1; k < top; k++ {
		for j := 1; j < top; j++ {
			distances[k-1] = max(distances[k-1], math.Abs(x[j]-x[k-1]*math.Pow(float64(k)/float64(j), h[k])))
		}
	}
	return float64(1 + floats.MinIdx(distances))
}

func TestRulesMatchTheirDefinitions(t *testing.T) {
	t.Parallel()
	for seed := range 24 {
		n := 60 + 53*seed
		sample := []framework.Sample{
			trial.Continuous(1.5, 0, n, seed), trial.Continuous(3, 1, n, seed), trial.Continuous(100, 1, n, seed), trial.Draw(t, "zeta:beta=0.5", int64(n), seed),
		}[seed%4]
		r, x := ranked.Of(sample, nil), descending(sample)
		for name, c := range map[string]struct {
			fast  func(*ranked.Sample) (choice, *refusal)
			plain func([]float64) float64
		}{"samsee": {samsee, plainSamsee}, "bab": {bab, plainBab}, "distance": {leastDistance, plainDistance}} {
			got, _ := c.fast(r)
			trial.Near(t, fmt.Sprintf("the k of %s at seed %d", name, seed), got.k, c.plain(x), 0)
		}
	}
}

// Neighbouring k differ by about 1/k of the criteria, so these must be far more exact than that.
func TestCriteriaStayExactInALargeSample(t *testing.T) {
	t.Parallel()
	sample := trial.Continuous(1.5, 0.5, 100_000, 1)
	r, y := ranked.Of(sample, nil), logs(descending(sample))
	variances := trimmedVariances(r)
	hill, ad := samseeDeviations(r)
	for _, top := range []int{5, 1000, 30_000, 99_998} {
		trial.Near(t, "the variance, as a ratio", variances[top]/plainTrimmedVariance(y, top), 1, 1e-7)
		var want float64
		upper, overall := floats.Sum(hill[1:top+1]), stat.Mean(hill[1:top+1], nil)
		for k := 1; k <= top; k++ {
			at := r.At(int64(k) + 1)
			m1, m2, _ := at.Moments()
			miss := m2/(2*m1) - m1 + upper/float64(top-k+1) - overall
			want, upper = want+miss*miss/float64(top), upper-hill[k]
		}
		trial.Near(t, "AD, as a ratio", ad[top]/want, 1, 1e-8)
	}
}

func TestRBMMatchesItsDefinition(t *testing.T) {
	for _, sample := range []framework.Sample{trial.Continuous(2, 1, 301, 1), trial.Draw(t, "zeta:beta=0.5", 400, 1)} {
		y := logs(descending(sample))
		n := float64(len(y))
		meanMaximum := func(s float64) (mean float64) {
			for i := 1.0; i <= n-s+1; i++ {
				mean += math.Exp(combin.LogGeneralizedBinomial(n-i, s-1)-combin.LogGeneralizedBinomial(n, s)) * (y[int(i)-1] - y[0])
			}
			return mean
		}
		path := rbmPath(ranked.Of(sample, nil))
		for _, s := range []float64{2, 3, 10, 37, 60, math.Floor(n / 2)} {
			want := s * (meanMaximum(s) - meanMaximum(s-1))
			trial.Near(t, "ξ on the path", path[int(s)], want, 1e-9)
			trial.Near(t, "ξ at a given k", 1/trial.Run(t, RBM{}, fmt.Sprint("k=", 2*n/s), sample).Beta, want, 1e-9)
		}
	}
}

// The tied sample has runs of hundreds, which the formulas take in one step.
func TestRivalsOnTheTableMatchExpandedData(t *testing.T) {
	sample := trial.Draw(t, "zeta:beta=0.6", 4000, 1)
	x := descending(sample)
	h, _ := plainPaths(x[:3002])
	for _, k := range []int{20, 333, 1500} {
		settings := fmt.Sprint("k=", k)
		meanPower := func(power float64) (mean float64) {
			for _, v := range x[:k] {
				mean += math.Pow(v/x[k], power) / float64(k)
			}
			return mean
		}
		trial.Near(t, "hill-smooth", 1/trial.Run(t, Smooth{}, settings, sample).Beta, stat.Mean(h[k+1:2*k+1], nil), 1e-11)
		// At ρ = −2, κρ/(1 − ρ) is −H·(45/8)·(E − ⅓).
		trial.Near(t, "epd", trial.Run(t, EPD{}, settings+",rho=-2", sample).Xi.Value, h[k]*(1+45.0/8*(meanPower(-2/h[k])-1.0/3)), 1e-11)
		beta, ratio := trial.Run(t, Truncated{}, settings, sample).Beta, x[k]/x[0]
		trial.Near(t, "the equation of hill-truncated", 1/beta+math.Pow(ratio, beta)*math.Log(ratio)/(1-math.Pow(ratio, beta)), h[k], 1e-10)
		want, _ := plainKernel(x, float64(k))
		trial.Near(t, "kernel", trial.Run(t, Kernel{}, settings, sample).Xi.Value, want, 1e-11)
	}
}

func TestTruncationIsFoundAndAllowedFor(t *testing.T) {
	whole := trial.Continuous(0.5, 0, 8000, 1)
	cut := framework.Tabulate(slices.DeleteFunc(slices.Clone(whole.Values), func(x float64) bool { return x > 100 }))
	e := trial.Run(t, Truncated{}, "k=3000", cut)
	trial.Near(t, "β", e.Beta, 0.5, 3*e.SE)
	if hill := trial.Run(t, Hill{}, "k=3000", cut); hill.Lower < 0.7 || trial.Extra(t, e, "p") > 1e-6 {
		t.Errorf("Hill gives %+v, and hill-truncated %+v", hill, e)
	}
	if p := trial.Extra(t, trial.Run(t, Truncated{}, "k=3000", whole), "p"); p < 0.01 {
		t.Errorf("without truncation p = %g", p)
	}
}

func BenchmarkRules(b *testing.B) {
	for _, n := range []int{1e5, 1e6} {
		for law, sample := range map[string]framework.Sample{
			"lomax": trial.Continuous(1.5, 1, n, 1), "light": trial.Continuous(1e3, 1, n, 1), "zeta": trial.Draw(b, "zeta:beta=1.5", int64(n), 1),
		} {
			for _, c := range []struct {
				method framework.Estimator
				rule   string
			}{{Hill{}, "samsee"}, {Hill{}, "bab"}, {Hill{}, "distance"}, {RBM{}, "risk"}} {
				b.Run(fmt.Sprintf("%s/%s/n=%d", c.rule, law, n), func(b *testing.B) {
					for b.Loop() {
						trial.Run(b, c.method, "k="+c.rule, sample)
					}
				})
			}
		}
	}
}
