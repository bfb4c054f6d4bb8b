package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Smooth is the mean of Hill's estimates at k+1 … 2k, after Resnick and Stărică.
type Smooth struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[1,1e18]" help:"the mean runs from k+1 to 2k; auto stops before the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,0.5)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Smooth) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "hill-smooth", Version: "1", Help: "the mean of Hill's estimates from k+1 to 2k (Resnick and Stărică)",
		Specialist: true, SharesSample: true,
	}
}

func (s Smooth) request() request {
	return request{k: s.K, fraction: s.Fraction, jitter: s.Jitter, rules: onlyAuto}
}

// Check implements [framework.Checker].
func (s Smooth) Check() error { return s.request().check() }

// Estimate implements [framework.Estimator].
func (s Smooth) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return s.request().run(sample, opts, smoothFormula.withAuto)
}

var smoothFormula = &formula{
	title: "Smoothed Hill plot", leastK: 1, multiple: 2, beyond: 1, costly: true,
	at: func(r *ranked.Sample, k float64) point {
		first, last := int64(k)+1, 2*int64(k)
		// j·H(j) is the same for all j whose threshold Xⱼ₊₁ lies in one run.
		var sum, excess, depth float64
		for _, run := range r.Runs(last + 1) {
			excess, depth = excess+float64(run.First-1)*(run.Depth-depth), run.Depth
			sum += excess * harmonic(max(first, run.First-1), min(last, run.Last-1))
		}
		at := r.At(last + 1)
		p := pointAbove(&at, sum/k, sum/k*math.Sqrt(2*(1-math.Ln2)/k))
		p.k = k
		return p
	},
}

// harmonic returns 1/first + … + 1/last. Past its first terms it uses the Euler-Maclaurin formula.
func harmonic(first, last int64) (sum float64) {
	for ; first <= last && (first < 1000 || first == last); first++ {
		sum += 1 / float64(first)
	}
	if first > last {
		return sum
	}
	a, b := float64(first), float64(last)
	return sum + math.Log1p(float64(last-first)/a) + (1/a+1/b)/2 + (1/(a*a)-1/(b*b))/12
}
