package hill

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// formula is an estimator of ξ at a given k.
type formula struct {
	title   string
	leastK  int64
	depth   func(k int64) int64     // the lowest rank that it reads
	largest func(depth int64) int64 // the largest k that reads no lower
	// scan returns the estimator on one ranking, to be called with increasing k.
	scan func(r ranking) func(k int64) point
}

// point is an estimate of ξ.
type point struct {
	k, used   int64
	xi, se    float64 // xi is NaN or infinite where ties leave the formula without a value
	threshold float64
	distinct  int // values read, before jitter
}

func (p point) exists() bool { return math.Abs(p.xi) <= math.MaxFloat64 && p.se <= math.MaxFloat64 }

// beta inverts ξ by the delta method.
func (p point) beta(level float64) framework.Estimate {
	return framework.Normal(1/p.xi, p.se/p.xi/p.xi, level)
}

// fromMoments returns the formula that applies estimate to M₁(k) and M₂(k).
func fromMoments(title string, leastK int64, estimate func(k, m1, m2 float64) (xi, se float64)) formula {
	return formula{
		title:   title,
		leastK:  leastK,
		depth:   func(k int64) int64 { return k + 1 },
		largest: func(depth int64) int64 { return depth - 1 },
		scan: func(r ranking) func(int64) point {
			c := r.top()
			return func(k int64) point {
				c.descend(k + 1)
				m1, m2, _ := c.moments()
				xi, se := estimate(float64(k), m1, m2)
				return point{k: k, used: k, xi: xi, se: se, threshold: c.place().value(), distinct: c.distinct()}
			}
		},
	}
}

// request is the parameters that all the methods have.
type request struct {
	k        framework.NumberOrWord
	fraction *float64
	jitter   *bool
}

func (q request) check() error {
	switch {
	case q.k.Word == "" && q.fraction != nil:
		return &framework.ParamError{Param: "fraction", Problem: "cannot be given with a number for k; keep one of the two"}
	case q.k.Number != math.Trunc(q.k.Number):
		return &framework.ParamError{Param: "k", Problem: "is a number of order statistics and must be whole; for a share of the sample, use fraction"}
	}
	return nil
}

func (q request) automatic() bool { return q.k.Word != "" && q.fraction == nil }

// fixedK returns the k that was asked for, in a sample of n observations.
func (q request) fixedK(n int64) int64 {
	if q.fraction == nil {
		return int64(q.k.Number)
	}
	// The nudge makes 0.29 of 100 come to 29, not 28.
	return int64(*q.fraction * float64(n) * (1 + 0x1p-50))
}

// rank orders the sample, or returns the refusal that every method shares.
func (q request) rank(sample framework.Sample, opts framework.Options) (ranking, *refusal) {
	jitter := q.automatic()
	if q.jitter != nil {
		jitter = *q.jitter
	}
	r := newRanking(sample, jitter, opts.Rand)
	switch {
	case r.n < 2:
		return r, refuse("fewer than 2 positive observations")
	case len(r.table.Values) == 1:
		return r, refuse("all positive observations are equal")
	}
	return r, nil
}

// refusal is the reason why a sample admits no estimate.
type refusal struct {
	reason    string
	overLimit bool
}

func refuse(reason string) *refusal { return &refusal{reason: reason} }

func tooMany(who string, needed int64, cure string) *refusal {
	return &refusal{fmt.Sprintf("%s would expand %d observations, past its limit of %d; %s", who, needed, maxExpanded, cure), true}
}

func (r *refusal) estimate() framework.Estimate {
	if r.overLimit {
		return framework.OverLimit(r.reason)
	}
	return framework.Undefined(r.reason)
}

// answer returns the estimate at k, with its curve on request.
func (f formula) answer(r ranking, k int64, opts framework.Options) framework.Estimate {
	e := f.at(r, k, opts.Level)
	if opts.Diagnose && !e.OverLimit {
		e.Diagnostics = f.curve(r, k, e, opts.Level)
	}
	return e
}

func (f formula) at(r ranking, k int64, level float64) framework.Estimate {
	switch {
	case k < f.leastK:
		return framework.Undefined(fmt.Sprintf("k = %d is too small; the method needs %d", k, f.leastK))
	case k > f.largest(r.n):
		return framework.Undefined(fmt.Sprintf("k = %d is beyond the sample, whose %d positive observations allow k ≤ %d", k, r.n, f.largest(r.n)))
	case f.depth(k) > r.reach():
		return tooMany("jitter", f.depth(k), "lower k or set jitter=false").estimate()
	}
	p := f.scan(r)(k)
	if reason := p.flaw(r); reason != "" {
		return framework.Undefined(fmt.Sprintf("at k = %d, %s", k, reason))
	}
	e := p.beta(level)
	e.Threshold, e.Used = p.threshold, p.used
	e.Extras = []framework.Extra{{Name: "k", Value: float64(k)}}
	switch {
	case !r.jitter && 2*r.table.CountAbove(p.threshold) < p.used-1:
		e.Note = "most of the tail is tied at the threshold, which biases the estimate; lower k"
	case e.Lower <= 0:
		e.Note = "the interval for ξ = 1/β includes 0: too few observations, or no power law"
	}
	return e
}

// flaw says why p gives no β, or is empty.
func (p point) flaw(r ranking) string {
	switch {
	case p.distinct == 1:
		return "the observations in the tail are all equal"
	case p.distinct == 2 && r.jitter:
		return "the tail holds only two different values, so the estimate would measure the jitter"
	case !p.exists():
		return "tied observations leave the formula without a value"
	case p.xi <= 0:
		return fmt.Sprintf("ξ = %.3g is not positive: the tail does not look like a power law", p.xi)
	}
	return ""
}
