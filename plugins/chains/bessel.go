package chains

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
)

// Bessel is the walk on 0, 1, 2, … that goes from its atom 0 to 1, and from
// x ≥ 1 up with probability (1 + h/x² − δ/(2x))/2 and otherwise down. Its
// return times have the tail index β = (1 + δ)/2 (Alexander 2011).
type Bessel struct {
	Beta  *float64 `param:"beta" range:"(0,1.5)" help:"tail index of the return times; above 1 the walk is positive recurrent"`
	Delta *float64 `param:"delta" range:"(-1,2)" help:"drift toward 0, in place of beta: delta = 2*beta - 1"`
	H     float64  `param:"h" default:"0" help:"adds h/x^2 to the drift at x, which changes the law but not its index"`
	Run

	returns lazy.Value[Bessel, *returnLaw]
}

// Describe implements [framework.Source].
func (*Bessel) Describe() framework.SourceInfo {
	return describe("bessel", "return times to 0 of a Bessel random walk")
}

// Check implements [framework.Checker].
func (c *Bessel) Check() error {
	switch {
	case c.Beta == nil && c.Delta == nil:
		return &framework.ParamError{Param: "beta", Problem: "is missing; give a number above 0 and below 1.5, or delta = 2*beta - 1 in its place"}
	case c.Beta != nil && c.Delta != nil:
		return &framework.ParamError{Param: "delta", Problem: "says the same as beta (delta = 2*beta - 1); give only one of them"}
	}
	// Where the step from 1 has a proper probability, so have all others.
	if d := c.drift(); !(math.Abs(d.at(1)) < 1) {
		return &framework.ParamError{Param: "h", Problem: fmt.Sprintf(
			"must be above %.6g and below %.6g at this beta, so that the walk can step both ways from 1, not %g", d.delta/2-1, d.delta/2+1, c.H)}
	}
	return nil
}

// Plan implements [framework.Source].
func (c *Bessel) Plan(n int64) (framework.Plan, error) { return c.plan(c, n) }

// Draw implements [framework.Source].
func (c *Bessel) Draw(req framework.DrawRequest) (framework.Drawn, error) { return c.draw(c, req) }

// Quantile implements [framework.QuantileSource] for the law of a return time.
func (c *Bessel) Quantile(_ int64, p float64) (float64, error) { return c.law().quantile(p) }

// Survival returns the probability that a return time exceeds t.
func (c *Bessel) Survival(t float64) float64 { return c.law().survival(t) }

func (c *Bessel) law() *returnLaw {
	return c.returns.Get(c, func() *returnLaw {
		halves := c.drift().halfReturns(c.facts().beta)
		return newReturnLaw(c, func(t float64) float64 { return halves.survival(t / 2) })
	})
}

func (c *Bessel) step(r *rand.Rand, x float64) float64 {
	if x == 0 {
		return 1
	}
	// Up if v < h/x² − δ/(2x); multiplied out to spare a division.
	d, v := c.drift(), 2*r.Float64()-1
	return x + math.Copysign(1, d.h-x*(d.delta/2+v*x))
}

func (c *Bessel) drift() drift {
	if c.Delta != nil {
		return drift{*c.Delta, c.H}
	}
	return drift{2**c.Beta - 1, c.H}
}

func (c *Bessel) facts() facts {
	beta := (1 + c.drift().delta) / 2
	if c.Beta != nil {
		beta = *c.Beta
	} else if beta > 1e-9 {
		beta = math.Round(beta*1e15) / 1e15 // so that delta = -0.8 has the truth 0.1, not 0.09999999999999998
	}
	return facts{beta: beta, period: 2, maxSteps: 1e9}
}

// drift is the mean step of a Bessel walk.
type drift struct{ delta, h float64 }

func (d drift) at(x float64) float64 {
	y := 1 / x
	return (d.h*y - d.delta/2) * y
}

func (d drift) up(x float64) float64 { return (1 + d.at(x)) / 2 }
