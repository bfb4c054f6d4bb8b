package chains

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
)

// Myklebust is the chain that jumps from its atom [0, 1] to a fresh η, and
// goes from x > 1 to x − 1. Its return time is max(1, ⌈η⌉).
type Myklebust struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index of the jumps and of the return times"`
	Law  string  `param:"law" default:"pareto" words:"pareto,lomax" help:"law of a jump: U^(-1/beta), or that less 1"`
	Run

	returns lazy.Value[Myklebust, *returnLaw]
}

// Describe implements [framework.Source].
func (*Myklebust) Describe() framework.SourceInfo {
	return describe("myklebust", "return times of a chain that makes a heavy-tailed jump, then counts down")
}

// Plan implements [framework.Source].
func (c *Myklebust) Plan(n int64) (framework.Plan, error) { return c.plan(c, n) }

// Draw implements [framework.Source].
func (c *Myklebust) Draw(req framework.DrawRequest) (framework.Drawn, error) { return c.draw(c, req) }

// Quantile implements [framework.QuantileSource] for the law of a return time.
func (c *Myklebust) Quantile(_ int64, p float64) (float64, error) { return c.law().quantile(p) }

// Survival returns the probability that a return time exceeds t.
func (c *Myklebust) Survival(t float64) float64 { return c.law().survival(t) }

func (c *Myklebust) law() *returnLaw {
	return c.returns.Get(c, func() *returnLaw {
		return newReturnLaw(c, func(t float64) float64 {
			if t < 1 {
				return 1
			}
			return math.Exp(-c.Beta * math.Log(math.Floor(t)+c.shift()))
		})
	})
}

func (c *Myklebust) step(r *rand.Rand, x float64) float64 {
	if x > 1 {
		return x - 1
	}
	return math.Exp(r.ExpFloat64()/c.Beta) - c.shift()
}

func (c *Myklebust) shift() float64 {
	if c.Law == "lomax" {
		return 1
	}
	return 0
}

func (c *Myklebust) facts() facts { return facts{beta: c.Beta, period: 1, atomTop: 1, maxSteps: 1e9} }
