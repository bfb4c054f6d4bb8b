package hill

import (
	"fmt"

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
func (f *formula) depth(k int64) int64 { return f.multiple*k + f.beyond }

// largest returns the largest k that reads no lower than depth.
func (f *formula) largest(depth int64) int64 { return (depth - f.beyond) / f.multiple }

// fromMoments returns the formula that applies estimate to M₁(k) and M₂(k).
func fromMoments(title string, leastK int64, estimate func(k, m1, m2 float64) (xi, se float64)) *formula {
	return &formula{title: title, leastK: leastK, multiple: 1, beyond: 1, at: func(r *ranked.Sample, k float64) point {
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
type rule func(f *formula, t task) (choice, *refusal)

// estimate answers a task at its own k, or else at that of the rule. It also returns the point that it reports.
func (f *formula) estimate(t task, choose rule) (e framework.Estimate, p point) {
	c := choice{k: t.fixedK(t.ranking.Total)}
	if t.rule() != "" {
		var refused *refusal
		if c, refused = choose(f, t); refused != nil {
			return refused.estimate(), point{}
		}
	}
	if refused := f.admits(t.ranking, int64(c.k)); refused != nil {
		e = refused.estimate()
	} else {
		p = f.at(t.ranking, c.k)
		f.report(&e, &t, &p)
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
func (f *formula) withAuto(t task) framework.Estimate {
	e, _ := f.estimate(t, auto)
	return e
}

func (f *formula) admits(r *ranked.Sample, k int64) *refusal {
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
func (f *formula) report(e *framework.Estimate, t *task, p *point) {
	r, z := t.ranking, p.critical(t.opts.Level)
	if reason := p.flaw(r); reason != "" {
		*e = framework.Undefined(fmt.Sprintf("at k = %d, %s", int64(p.k), reason))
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
		return
	}
	if t.opts.Questions != nil && f.tail != nil {
		e.Quantiles, e.Probabilities = f.tail(*t, *p).Answer(t.sample, *t.opts.Questions, t.opts.Level)
	}
	if !f.signed {
		return
	}
	e.Xi = framework.Xi{Given: true, Value: p.xi, SE: p.se}
	if p.xi < 0 && f.lightSE != nil {
		e.Xi.SE = f.lightSE(*p)
	}
	if half := z * e.Xi.SE; half > 0 {
		e.Xi.Lower, e.Xi.Upper = p.xi-half, p.xi+half
	}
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
