package hill

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// point is an estimate of ξ.
type point struct {
	k      float64
	xi, se float64 // xi is NaN or infinite where the formula has no value

	threshold   float64
	used, above int64 // observations in the tail, and those of them that are not tied with the threshold
	distinct    int   // values read, before jitter

	fault     string  // why there is no β, where the formula knows
	df        float64 // of Student's t, for an interval that is not normal
	stretch   float64 // multiplies that t, unless it is 0
	allowance float64 // by which the interval of β widens on each side
}

// pointAbove returns an estimate from the observations before a position.
func pointAbove(at *ranked.Position, xi, se float64) point {
	return point{k: float64(at.Rank - 1), xi: xi, se: se, threshold: at.Value(), used: at.Rank - 1, above: at.Above, distinct: at.Distinct}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (p *point) exists() bool { return finite(p.xi) && finite(p.se) }

// critical returns the number of standard errors on each side of the interval.
func (p *point) critical(level float64) float64 {
	if p.df > 0 {
		return distuv.StudentsT{Sigma: 1, Nu: p.df}.Quantile((1+level)/2) * max(1, p.stretch)
	}
	return framework.CriticalValue(level)
}

// beta inverts ξ by the delta method. The interval stops at 0, and is absent without a standard error.
func (p *point) beta(z float64) (beta, se, lower, upper float64) {
	beta, se = 1/p.xi, p.se/p.xi/p.xi
	if half := z*se + p.allowance; half > 0 {
		lower, upper = max(0, beta-half), beta+half
	}
	return beta, se, lower, upper
}

// whyNoXi says why p gives no ξ, or is empty.
func (p *point) whyNoXi(r *ranked.Sample) string {
	switch {
	case p.distinct == 1:
		return "the observations in the tail are all equal"
	case p.distinct == 2 && r.Jittered:
		return "the tail holds only two different values, so the estimate would measure the jitter"
	case p.exists():
		return ""
	case p.fault != "":
		return p.fault
	}
	return "tied observations leave the formula without a value"
}

// flaw says why p gives no β, or is empty.
func (p *point) flaw(r *ranked.Sample) string {
	reason := p.whyNoXi(r)
	switch {
	case reason != "" || p.xi > 0:
		return reason
	case p.fault != "":
		return p.fault
	}
	return fmt.Sprintf("ξ = %.3g is not positive: the tail does not look like a power law", p.xi)
}
