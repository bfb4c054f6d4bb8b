package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// RBM is the random block maxima estimator of Wager (2014). With m(s) the mean
// logarithm of the maximum of s observations, ξ = s·(m(s) − m(s − 1)). The block size s acts like k = 2n/s.
type RBM struct {
	K        framework.NumberOrWord `param:"k" default:"risk" words:"risk" range:"[4,1e18]" help:"the block size is 2n/k, rounded; risk is Wager's rule"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
}

// Describe implements [framework.Estimator].
func (RBM) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "rbm", Version: "1", Help: "Wager's random block maxima: how the mean logarithm of a maximum grows with the block size",
		Specialist: true, SharesSample: true,
	}
}

func (b RBM) request() request {
	return request{k: b.K, fraction: b.Fraction, jitter: b.Jitter, rules: rbmRules, realK: true}
}

// Check implements [framework.Checker].
func (b RBM) Check() error { return b.request().check() }

// Estimate implements [framework.Estimator].
func (b RBM) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return b.request().run(sample, opts, func(t task) framework.Estimate {
		if r := t.ranking; t.rule() == "" {
			if refused := tooMany("rbm", min(r.N, int64(min(rbmReach/2*t.fixedK(r.Total), 1e18))), "lower k"); refused != nil {
				return refused.estimate()
			}
		}
		e, _ := rbmFormula.estimate(t, leastRisk)
		return e
	})
}

var rbmRules = []string{"risk"}

// rbmReach is the number of times n/s past which a rank's weight is below e^−36, and is left out.
const rbmReach = 36

var rbmFormula = &formula{
	title: "Random block maxima over k", leastK: 4, multiple: 1, costly: true,
	at: func(r *ranked.Sample, k float64) point {
		n := float64(r.N)
		s := max(2, min(math.Round(2*n/k), math.Floor(n/2)))
		last := min(r.N, int64(min(rbmReach*n/s, 1e18)))
		if last > ranked.MaxExpanded {
			return point{xi: math.NaN(), fault: "the estimate would expand too many observations; lower k"}
		}
		// A block's maximum lies below Xᵢ with probability C(n − i, s)/C(n, s).
		var sum, depth float64
		i, below := 0.0, 1.0 // for blocks of s − 1
		for _, run := range r.Runs(last) {
			for ; i < float64(run.First-1); i++ {
				below *= max(0, n-i-s+1) / (n - i)
			}
			sum, depth = sum+i*below*(run.Depth-depth), run.Depth
		}
		xi := sum * s / (n - s + 1)
		k = 2 * n / s
		at := r.At(min(int64(k)+1, r.N))
		p := pointAbove(&at, xi, xi/math.Sqrt(k))
		p.k = k
		return p
	},
}

// leastRisk chooses the block size with the least estimate of the squared bias, as R's rbm does.
func leastRisk(_ *formula, t task) (choice, *refusal) {
	const who = "the rule of rbm"
	r := t.ranking
	if refused := tooFew(who, r.N, 6); refused != nil {
		return choice{}, refused
	}
	if refused := tooMany(who, r.N, "give k or fraction"); refused != nil {
		return choice{}, refused
	}
	xi, n := rbmPath(r), float64(r.N)
	s := argmin(2, len(xi)-2, func(s int) float64 {
		slope := float64(s) * (xi[s+1] - xi[s])
		return slope*slope + xi[s]*xi[s]*float64(s)/(4*n)
	})
	return choice{k: 2 * n / float64(s)}, nil
}

// rbmPath returns ξ by block size, up to n/2. Each size reads 36n/s ranks, so all take a time of order n·ln n.
func rbmPath(r *ranked.Sample) []float64 {
	var ranks, terms []float64 // i, and i·ln(Xᵢ/Xᵢ₊₁)·C(n − i, s − 1)/C(n, s − 1)
	for c := r.Top(); c.Rank < r.N; {
		i := float64(c.Rank)
		if gap := c.Step(r.N); gap > 0 {
			ranks, terms = append(ranks, i), append(terms, i*gap)
		}
	}
	xi, n := make([]float64, r.N/2+1), float64(r.N)
	for size := 2; size < len(xi); size++ {
		s := float64(size)
		for len(ranks) > 0 && ranks[len(ranks)-1] > min(rbmReach*n/s, n-s+1) {
			ranks = ranks[:len(ranks)-1]
		}
		sum, inverse := 0.0, 1/(n-s+2)
		for j, i := range ranks {
			terms[j] *= 1 - i*inverse
			sum += terms[j]
		}
		xi[size] = sum * s / (n - s + 1)
	}
	return xi
}
