package chains

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
)

// Branching is the critical Galton-Watson process with geometric offspring of
// mean 1 and Poisson(1 − β) immigrants in each generation. Its atom is 0.
// Nearer to 0 or 1 than β's range allows, its law would lose too many digits.
type Branching struct {
	Beta float64 `param:"beta" range:"[0.000001,0.999999]" help:"tail index of the return times; a generation has 1 - beta immigrants on average"`
	Run

	returns lazy.Value[Branching, *returnLaw]
}

// Describe implements [framework.Source].
func (*Branching) Describe() framework.SourceInfo {
	return describe("branching", "times between extinctions of a critical branching process with immigration")
}

// Plan implements [framework.Source].
func (c *Branching) Plan(n int64) (framework.Plan, error) { return c.plan(c, n) }

// Draw implements [framework.Source].
func (c *Branching) Draw(req framework.DrawRequest) (framework.Drawn, error) { return c.draw(c, req) }

// Quantile implements [framework.QuantileSource] for the law of a return time.
func (c *Branching) Quantile(_ int64, p float64) (float64, error) { return c.law().quantile(p) }

// Survival returns the probability that a return time exceeds t.
func (c *Branching) Survival(t float64) float64 { return c.law().survival(t) }

func (c *Branching) law() *returnLaw {
	return c.returns.Get(c, func() *returnLaw {
		return newReturnLaw(c, branchingLaw(c.Beta).survival)
	})
}

// step uses that a geometric number of children is Poisson with an exponential mean.
func (c *Branching) step(r *rand.Rand, x float64) float64 {
	mean := 1 - c.Beta
	if x > 0 {
		mean += distuv.Gamma{Alpha: x, Beta: 1, Src: r}.Rand()
	}
	return distuv.Poisson{Lambda: mean, Src: r}.Rand()
}

func (c *Branching) facts() facts { return facts{beta: c.Beta, period: 1, maxSteps: 1e8} }

// branchingLaw derives the law of a return time S from the probabilities of an
// empty generation, u(t) = exp(−(1−β)(1 + ½ + … + 1/t)). The last visit up to
// time m is at some t, so Σ u(t)·P(S > m−t) = 1.
func branchingLaw(beta float64) *invertedLaw {
	const (
		last   = 4096
		summed = 256 // terms of the transform of u; |z|·summed stays below 4
	)
	u := make([]float64, last+1)
	u[0] = 1
	for t, harmonic := 1, 0.0; t <= last; t++ {
		harmonic += 1 / float64(t)
		u[t] = math.Exp(-(1 - beta) * harmonic)
	}
	head := make([]float64, last+1)
	for m := range head { // filled from its end, so that each sum is a dot product
		head[last-m] = max(0, 1-floats.Dot(u[1:m+1], head[last-m+1:]))
	}
	slices.Reverse(head)
	return &invertedLaw{beta: beta, head: head, transform: func(zs ...complex128) (values []complex128) {
		for _, z := range zs {
			sum := emptyTail(beta, z, summed)
			for t, p := range u[:summed] {
				sum += scale(p, cmplx.Exp(scale(-float64(t), z)))
			}
			values = append(values, -z/expm1(-z)/sum)
		}
		return values
	}}
}

// emptyTail returns Σ u(t)·e^(−zt) over t ≥ from. With y = t + ½ and a = 1 − β,
// u(t) = e^(−aγ)·y^−a·(1 − a/(24y²) + O(y^−4)), and the sum is an integral in y
// with Euler and Maclaurin's correction for the midpoint rule.
func emptyTail(beta float64, z complex128, from float64) complex128 {
	const eulerGamma = 0.5772156649015329
	a := 1 - beta
	integral := gammaIntegral(beta, z, from) - scale(a/24, gammaIntegral(beta-2, z, from))
	slope := -(z + complex(a/from, 0)) * scale(math.Pow(from, -a), cmplx.Exp(scale(-from, z)))
	return scale(math.Exp(-a*eulerGamma), cmplx.Exp(z/2)*(integral+slope/24))
}

// gammaIntegral returns ∫ y^(s−1)·e^(−zy) dy over y > from, continued in z by
// its power series. s is not a whole number.
func gammaIntegral(s float64, z complex128, from float64) complex128 {
	sum := scale(math.Gamma(s), cmplx.Exp(scale(-s, cmplx.Log(z))))
	term := complex(math.Pow(from, s), 0)
	for n := 0.0; n < 40; n++ {
		sum -= scale(1/(s+n), term)
		term *= scale(-from/(n+1), z)
	}
	return sum
}
