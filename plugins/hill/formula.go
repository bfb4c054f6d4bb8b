package hill

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// formula is an estimator of ξ at a given k.
type formula struct {
	title  string
	leastK int64
	at     func(r *ranked.Sample, k float64) point

	// It reads down to the rank multiple·k + beyond.
	multiple, beyond int64

	// The rule "auto" goes up to k = ceiling(n), or to n^(2/3) where this is nil.
	ceiling func(n float64) float64
	// A signed formula may give ξ ≤ 0, and so states ξ beside β.
	signed bool
	// A costly formula reads the whole tail at each k, so its curve has fewer points.
	costly bool
	// tail, where not nil, is the law that answers questions in place of Weissman's formula.
	tail func(t task, p point) extrapolate.Tail
	// lightSE, where not nil, replaces the standard error of a negative ξ.
	lightSE func(p point) float64
}

// depth returns the lowest rank that is read at k.
func (f formula) depth(k int64) int64 { return f.multiple*k + f.beyond }

// largest returns the largest k that reads no lower than depth.
func (f formula) largest(depth int64) int64 { return (depth - f.beyond) / f.multiple }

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

func (p point) exists() bool { return finite(p.xi) && finite(p.se) }

// fromMoments returns the formula that applies estimate to M₁(k) and M₂(k).
func fromMoments(title string, leastK int64, estimate func(k, m1, m2 float64) (xi, se float64)) formula {
	return formula{title: title, leastK: leastK, multiple: 1, beyond: 1, at: func(r *ranked.Sample, k float64) point {
		at := r.At(int64(k) + 1)
		m1, m2, _ := at.Moments()
		xi, se := estimate(k, m1, m2)
		return pointAbove(&at, xi, se)
	}}
}

// choice is a k, and what the rule that chose it adds to the estimate.
type choice struct {
	k      float64
	extras []framework.Extra
	note   string
}

// rule chooses k for a formula.
type rule func(f formula, t task) (choice, *refusal)

// estimate answers a task at its own k, or else at that of the rule. It also
// returns the point that it reports, if the estimate is not undefined.
func (f formula) estimate(t task, choose rule) (framework.Estimate, point) {
	c := choice{k: t.fixedK(t.ranking.Total)}
	if t.rule() != "" {
		var refused *refusal
		if c, refused = choose(f, t); refused != nil {
			return refused.estimate(), point{}
		}
	}
	var e framework.Estimate
	var p point
	if refused := f.admits(t.ranking, int64(c.k)); refused != nil {
		e = refused.estimate()
	} else {
		p = f.at(t.ranking, c.k)
		e = f.report(t, p)
	}
	if e.Status == framework.StatusOK {
		e.Extras = append(extraK(t.opts.Memo, p.k), c.extras...)
		if e.Note == "" {
			e.Note = c.note
		}
	}
	if t.opts.Diagnose && !e.OverLimit {
		e.Diagnostics = f.curve(t, p, e.Status == framework.StatusOK)
	}
	return e, p
}

// withAuto answers a task whose only rule for k is "auto".
func (f formula) withAuto(t task) framework.Estimate {
	e, _ := f.estimate(t, auto)
	return e
}

func (f formula) admits(r *ranked.Sample, k int64) *refusal {
	switch {
	case k < f.leastK:
		return refuse(fmt.Sprintf("k = %d is too small; the method needs %d", k, f.leastK))
	case k > f.largest(r.N):
		return refuse(fmt.Sprintf("k = %d is beyond the sample, whose %d positive observations allow k ≤ %d", k, r.N, f.largest(r.N)))
	case r.Jittered:
		return tooMany("jitter", f.depth(k), "lower k or set jitter=false")
	}
	return nil
}

// report turns a point into an estimate. A ξ that is not positive leaves β
// undefined, but stands itself, with the answers that follow from it.
func (f formula) report(t task, p point) (e framework.Estimate) {
	r, z := t.ranking, p.critical(t.opts.Level)
	if reason := p.flaw(r); reason != "" {
		e = framework.Undefined(fmt.Sprintf("at k = %d, %s", int64(p.k), reason))
	} else {
		e.Beta, e.SE, e.Lower, e.Upper = p.beta(z)
		e.Threshold, e.Used = p.threshold, p.used
		switch {
		case !r.Jittered && 2*p.above < p.used-1:
			e.Note = "most of the tail is tied at the threshold, which biases the estimate; lower k"
		case e.Lower == 0 && p.se > 0:
			e.Note = "the interval for ξ = 1/β includes 0: too few observations, or no power law"
		}
	}
	if p.whyNoXi(r) != "" {
		return e
	}
	if t.opts.Questions != nil && f.tail != nil {
		e.Quantiles, e.Probabilities = f.tail(t, p).Answer(t.sample, *t.opts.Questions, t.opts.Level)
	}
	if !f.signed {
		return e
	}
	if p.xi < 0 && f.lightSE != nil {
		p.se = f.lightSE(p)
	}
	e.Xi = framework.Xi{Given: true, Value: p.xi, SE: p.se}
	if half := z * p.se; half > 0 {
		e.Xi.Lower, e.Xi.Upper = p.xi-half, p.xi+half
	}
	return e
}

// critical returns the number of standard errors on each side of the interval.
func (p point) critical(level float64) float64 {
	if p.df > 0 {
		return studentCritical(level, p.df) * max(1, p.stretch)
	}
	return framework.CriticalValue(level)
}

// beta inverts ξ by the delta method. The interval stops at 0, and is absent without a standard error.
func (p point) beta(z float64) (beta, se, lower, upper float64) {
	beta, se = 1/p.xi, p.se/p.xi/p.xi
	if half := z*se + p.allowance; half > 0 {
		lower, upper = max(0, beta-half), beta+half
	}
	return beta, se, lower, upper
}

// whyNoXi says why p gives no ξ, or is empty.
func (p point) whyNoXi(r *ranked.Sample) string {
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
func (p point) flaw(r *ranked.Sample) string {
	reason := p.whyNoXi(r)
	switch {
	case reason != "" || p.xi > 0:
		return reason
	case p.fault != "":
		return p.fault
	}
	return fmt.Sprintf("ξ = %.3g is not positive: the tail does not look like a power law", p.xi)
}

// spareExtras is room that the estimates from one sample share, so that a sweep allocates nothing for each k.
type spareExtras struct{ room []framework.Extra }

func extraK(memo *framework.Memo, k float64) []framework.Extra {
	if memo == nil {
		return []framework.Extra{{Name: "k", Value: k}}
	}
	spare := framework.Memoize(memo, func() *spareExtras { return new(spareExtras) })
	used := len(spare.room)
	if used == cap(spare.room) {
		spare.room, used = make([]framework.Extra, 0, min(max(4, 4*used), 256)), 0
	}
	spare.room = append(spare.room, framework.Extra{Name: "k", Value: k})
	return spare.room[used : used+1 : used+1]
}
