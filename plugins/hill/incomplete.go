package hill

import (
	"math"
	"sort"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// hillOnIncomplete is Hill's estimator on a censored, capped or truncated sample.
func hillOnIncomplete(t task) framework.Estimate {
	forms := t.sample.Forms()
	f := &formula{title: hillFormula.title, leastK: 1, multiple: 1, beyond: 1, at: censoredHill, tail: censoredTail}
	switch rule := t.rule(); {
	case forms.Has(framework.Truncated) && forms != framework.Truncated:
		return framework.Undefined("Hill's formula allows for censoring or for a ceiling, but not for both")
	case rule != "" && rule != "auto" && rule != "bootstrap":
		return framework.Undefined("the rule " + rule + " needs exact observations; give k, or k=auto")
	case forms == framework.Truncated:
		f.at, f.tail = hillBelowCeiling, truncatedTail
	}
	e, _ := f.estimate(t, autoOnIncomplete)
	return e
}

// censoredHill is k·M₁ over the number of uncensored values among the k largest (Einmahl, Fils-Villetard and Guillou 2008).
func censoredHill(r *ranked.Sample, k float64) point {
	at := r.At(int64(k) + 1)
	hill, _, _ := at.Moments()
	exact := float64(r.Uncensored(&at))
	p := pointAbove(&at, k*hill/exact, k*hill/exact/math.Sqrt(exact))
	if exact == 0 {
		p.fault = "every observation in the tail is censored; raise k"
	}
	if r.Whole && p.xi > 0 {
		p.allowance = roundingShift(p) * -math.Expm1(-hill) / (hill * p.xi)
	}
	return p
}

func hillBelowCeiling(r *ranked.Sample, k float64) point {
	at := r.At(int64(k) + 1)
	span := math.Log(ceilingOf(r)) - math.Log(at.Value())
	p := truncatedPoint(&at, span)
	if r.Whole && p.xi > 0 {
		// The shift adds (β + 1)·shift·e^−z to the log-density at the log-excess z. This is its slope in a regression on z.
		beta, se, _, _ := p.beta(0)
		mean := func(beta float64) float64 { return span * truncatedMean(beta*span) }
		p.allowance = roundingShift(p) * beta * math.Expm1(-(beta+1)*span) / math.Expm1(-beta*span) * (mean(beta) - mean(beta+1)) * k * se * se
	}
	return p
}

// ceilingOf returns the most that a value can be, with its jitter.
func ceilingOf(r *ranked.Sample) float64 {
	if r.Jittered {
		return math.Floor(r.Table.Incomplete.Ceiling) + 0.5
	}
	return r.Table.Incomplete.Ceiling
}

// roundingShift is ½ as a share of the threshold. Whole numbers may have been
// rounded up or down, which shifts them so far, and the interval allows for what that does to β.
func roundingShift(p point) float64 { return 0.5 / max(p.threshold-0.5, 0.5) }

// censoredTail takes the tail's share from Kaplan and Meier, since censoring leaves too few values above the threshold.
func censoredTail(t task, p point) extrapolate.Tail {
	// Jitter and ties put the threshold amid equal values, so the share is carried from the end of their cell.
	observed := t.ranking.At(p.used + 1).Observed
	tail := extrapolate.Pareto(t.sample, observed, p.xi, p.se+p.allowance*p.xi*p.xi/p.critical(t.opts.Level))
	if t.ranking.Whole {
		tail.Threshold += 0.5
		tail.Scale = p.xi * tail.Threshold
	}
	return tail
}

// truncatedTail is the law before truncation, of which the sample lacks the part above the ceiling.
func truncatedTail(t task, p point) extrapolate.Tail {
	tail := censoredTail(t, p)
	span := max(0, math.Log(ceilingOf(t.ranking)/tail.Threshold))
	lost := math.Exp(-span / p.xi) // as a share of the tail
	whole := 1 - lost + tail.Share*lost
	tail.LogShareByXi = (1 - tail.Share) / whole * lost * span / (p.xi * p.xi)
	tail.Share /= whole
	tail.Unseen = tail.Share * lost
	return tail
}

// autoOnIncomplete is the rule "auto" over the number of uncensored values. Just below
// a limit these span too little to show a slope. So it goes down to half of a cap, and toward
// a tenth of a ceiling until the estimate is nearly as precise as it would be without one.
func autoOnIncomplete(f *formula, t task) (choice, *refusal) {
	r := t.ranking
	if _, refused := f.autoCeiling(t); refused != nil {
		return choice{}, refused
	}
	deepest := min(r.AboveBulk()+1, r.Reach())
	exactBefore := func(rank int64) float64 {
		at := r.At(rank)
		return float64(r.Uncensored(&at))
	}
	kWith := func(exact float64) float64 {
		high := int64(2)
		for high < deepest && exactBefore(high) < exact {
			high += min(high, deepest-high)
		}
		return float64(1 + sort.Search(int(high-2), func(i int) bool { return exactBefore(int64(i)+2) >= exact }))
	}
	var censored int64
	for row := range r.Table.Values {
		censored += r.Table.CensoredAt(row)
	}
	at := func(exact float64) point { return f.at(r, kWith(exact)) }
	downTo := func(x float64) float64 { return exactBefore(min(r.Table.CountAbove(x)+1, deepest)) }
	usual := usualCeiling(float64(r.N - censored))
	ceiling := usual
	if limits := r.Table.Incomplete; limits.Cap > 0 {
		ceiling = max(ceiling, downTo(limits.Cap/2))
	} else if limits.Ceiling > 0 {
		for most := downTo(limits.Ceiling / 10); ceiling < most; ceiling = min(ceiling*gridRatio, most) {
			if p := at(ceiling); p.se*math.Sqrt(usual) <= 1.1*p.xi {
				break
			}
		}
	}
	c := choice{k: kWith(beforeDrift(max(ceiling, 1), at, departsInBeta))}
	if t.rule() == "bootstrap" {
		c.note = "the double bootstrap needs exact observations, so k comes from the rule auto"
	}
	return c, nil
}

// departsInBeta compares β, which is nearer to normal than ξ where the tail spans little.
func departsInBeta(later, earlier point) bool {
	return math.Abs(1/later.xi-1/earlier.xi) > tolerance*earlier.se/(earlier.xi*min(earlier.xi, later.xi))
}
