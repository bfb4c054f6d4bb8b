package hill

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Corrected is the estimator ξ = M₁·(1 − b(n/k)^ρ/(1 − ρ)) of Caeiro, Gomes and
// Pestana (2005), which removes the leading term of Hill's bias.
type Corrected struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[1,1e18]" help:"order statistics used; auto is Hill's best k under the estimated bias, at most n^(2/3)"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Corrected) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "hill-corrected", Version: "1", Help: "Hill's estimator less its estimated second-order bias (Caeiro, Gomes and Pestana)",
		SharesSample: true,
	}
}

func (c Corrected) request() request {
	return request{k: c.K, fraction: c.Fraction, jitter: c.Jitter, rules: onlyAuto}
}

// Check implements [framework.Checker].
func (c Corrected) Check() error { return c.request().check() }

// Estimate implements [framework.Estimator].
func (c Corrected) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return c.request().run(sample, opts, func(t task) framework.Estimate {
		bias, refused := sharedSecondOrder(t)
		if refused != nil {
			return refused.estimate()
		}
		e := bias.formula().withAuto(t)
		if e.Status == framework.StatusOK {
			e.Extras = append(e.Extras, framework.Extra{Name: "rho", Value: bias.rho}, framework.Extra{Name: "b", Value: bias.b})
		}
		return e
	})
}

// sharedSecondOrder estimates the bias once for a sweep over k, unless jitter makes each ranking its own.
func sharedSecondOrder(t task) (secondOrder, *refusal) {
	type outcome struct {
		secondOrder
		refused *refusal
	}
	memo := t.opts.Memo
	if t.ranking.Jittered {
		memo = nil
	}
	got := framework.Memoize(memo, func() outcome {
		bias, refused := estimateSecondOrder(t.ranking)
		return outcome{bias, refused}
	})
	return got.secondOrder, got.refused
}

// secondOrder describes Hill's relative bias, b(n/k)^ρ/(1 − ρ).
type secondOrder struct {
	rho, b float64
	n, top float64 // positive observations, and the largest ones that gave ρ and b
}

func (s secondOrder) formula() *formula {
	f := fromMoments("Corrected Hill plot", 1, func(k, m1, _ float64) (xi, se float64) {
		xi = m1 * (1 - s.b*math.Pow(s.n/k, s.rho)/(1-s.rho))
		// b is the slope of a regression of the log-spacings, whose error vanishes
		// in the limit but dominates in practice when ρ is near 0.
		reach := min(1, math.Pow(s.top/k, s.rho))
		return xi, m1 * math.Sqrt(1/k+reach*(2-reach)*(1-2*s.rho)/(s.rho*s.rho*s.top))
	})
	f.signed = true
	f.ceiling = func(n float64) float64 { return min(s.bestK(), usualCeiling(n)) }
	return f
}

// bestK minimises 1/k plus the squared bias. It is infinite for b = 0.
func (s secondOrder) bestK() float64 {
	constant := math.Log((1 - s.rho) * (1 - s.rho) / (-2 * s.rho * s.b * s.b))
	return math.Exp((constant - 2*s.rho*math.Log(s.n)) / (1 - 2*s.rho))
}

func estimateSecondOrder(r *ranked.Sample) (secondOrder, *refusal) {
	n := float64(r.N)
	first, last := int64(math.Pow(n, 0.995)), min(int64(math.Pow(n, 0.999)), r.N-1)
	if last+1 > r.Reach() {
		return secondOrder{}, tooMany("jitter", last+1, "set jitter=false")
	}
	s := secondOrder{rho: estimateRho(r, first, last), b: math.NaN(), n: n, top: float64(last)}
	if s.rho < 0 && !math.IsInf(s.rho, -1) {
		s.b = estimateScale(r, s.rho, last)
	}
	if math.IsNaN(s.b) || math.IsInf(s.b, 0) {
		return s, refuse("too few different values to estimate the bias")
	}
	return s, nil
}

// steadinessPoints bounds the k at which the two estimators of ρ are compared.
const steadinessPoints = 4096

// estimateRho returns ρ̂ at k = last, by whichever of two statistics is
// steadier from k = first on.
func estimateRho(r *ranked.Sample, first, last int64) float64 {
	var byLogs, byDifferences []float64
	rho := func(t float64) float64 { return -math.Abs(3 * (t - 1) / (t - 3)) }
	stride := (last-first)/steadinessPoints + 1
	for k := first + (last-first)%stride; k <= last; k += stride {
		at := r.At(k + 1)
		m1, m2, m3 := at.Moments()
		a, b, c := m1, math.Sqrt(m2/2), math.Cbrt(m3/6)
		byLogs = append(byLogs, rho(math.Log(a/b)/math.Log(b/c)))
		byDifferences = append(byDifferences, rho((a-b)/(b-c)))
	}
	if scatter(byDifferences) < scatter(byLogs) {
		return byDifferences[len(byDifferences)-1]
	}
	return byLogs[len(byLogs)-1]
}

// scatter returns the sum of squares about the median.
func scatter(xs []float64) (sum float64) {
	sorted := slices.Sorted(slices.Values(xs))
	median := (sorted[(len(xs)-1)/2] + sorted[len(xs)/2]) / 2
	for _, x := range xs {
		sum += (x - median) * (x - median)
	}
	return sum
}

// estimateScale returns b̂ from the k largest scaled log-spacings, of which ties give zeros.
func estimateScale(r *ranked.Sample, rho float64, k int64) float64 {
	var plain, once, twice float64 // k·D(0), k·D(ρ) and k·D(2ρ)
	for c := r.Top(); c.Rank <= k; {
		i := float64(c.Rank)
		if gap := c.Step(k + 1); gap > 0 {
			weight := math.Exp(-rho * math.Log(i/float64(k)))
			plain += i * gap
			once += weight * i * gap
			twice += weight * weight * i * gap
		}
	}
	d := meanPower(k, -rho)
	return math.Pow(float64(k)/float64(r.N), rho) * (d*plain - once) / (d*once - twice)
}

// meanPower returns the mean of (i/k)^p over i ≤ k, for p > 0. Past its first
// terms it uses the Euler-Maclaurin formula.
func meanPower(k int64, p float64) float64 {
	n := float64(k)
	head := min(n, 1000)
	var sum float64
	for i := 1.0; i <= head; i++ {
		sum += math.Pow(i/n, p)
	}
	primitive := func(x float64) float64 { return math.Pow(x/n, p) * (x/(p+1) + 0.5 + p/(12*x)) }
	return (sum + (primitive(n) - primitive(head))) / n
}
