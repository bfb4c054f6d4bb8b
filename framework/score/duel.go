package score

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

const (
	// Significance is the two-sided level of the paired t test behind a win.
	// It is strict because a study has many cells.
	Significance = 0.01
	// MinShared is the fewest samples, answered by both, that can decide a duel.
	MinShared = 10
	// MaxUnanswered is the largest share of the samples that a winner may
	// leave to its rival alone.
	MaxUnanswered = 0.05

	// MaxGain limits, in a second test, what an estimator gains on one sample
	// to this many times its own MSE so far. A few wild errors of a rival make
	// the plain difference so noisy that nobody could beat it. The limit only
	// works against the winner, so a lead that survives it is real.
	MaxGain = 20

	// MaxError caps an error in duels, so that its fourth power can be summed.
	MaxError = 1e70

	// rounding is a relative gap that never counts. Two programs for one
	// formula differ by less, but steadily enough to pass a t test.
	rounding = 1e-9
)

// Verdict is the outcome of a duel for its first estimator.
type Verdict uint8

// The verdicts.
const (
	Tied     Verdict = iota // the gap is within noise
	Won                     // ahead beyond noise, also when charged for its unanswered samples
	Lost                    // the rival won
	Withheld                // one is ahead beyond noise only on the samples that it answers
	TooFew                  // too few samples to tell
)

// String returns the word that result files hold.
func (v Verdict) String() string {
	return [...]string{"tied", "won", "lost", "withheld", "too few"}[v]
}

// Duel compares two entries of a cell on the same samples.
type Duel struct {
	A, B         int     // indices of entries
	Shared       int64   // samples that both answered
	OnlyA, OnlyB int64   // samples that one alone answered
	Difference   Measure // A's squared error less B's, over the shared samples
	// LogRatio is ln(A's RMSE / B's) over the samples that either answered. An
	// unanswered sample is charged the error of answering 0, or the rival's
	// error there if that is larger.
	LogRatio Measure
	Verdict  Verdict
	Limited  bool // the win shows only once the winner's gains are limited; see MaxGain
	Capped   bool // some error may have been above MaxError
}

// Swapped returns the duel as B sees it.
func (d Duel) Swapped() Duel {
	d.A, d.B, d.OnlyA, d.OnlyB = d.B, d.A, d.OnlyB, d.OnlyA
	d.Difference.Value, d.LogRatio.Value = -d.Difference.Value, -d.LogRatio.Value
	switch d.Verdict {
	case Won:
		d.Verdict = Lost
	case Lost:
		d.Verdict = Won
	}
	return d
}

// pair accumulates a Duel.
type pair struct {
	a, b   int
	charge float64 // the squared error of answering 0

	shared             sums    // a's squared error less b's
	limitedA, limitedB sums    // each one's less the other's, with its gains limited
	gapsOfA, gapsOfB   sums    // what each loses on the samples that only the other answered
	sumA, sumB         float64 // squared errors, with charges
	sumAA, sumAB       float64 // and their products
	sumBB              float64
}

// runner is an entry's state at the current replicate.
type runner struct {
	squared float64 // its error; NaN without an estimate
	sum, n  float64 // of those so far
	maxGain float64
}

func (r *runner) advance(row *record.Row, truth float64) {
	r.squared = math.NaN()
	if row != nil && row.Status == framework.StatusOK {
		r.squared = squaredError(row.Beta, truth)
		r.sum += r.squared
		r.n++
		r.maxGain = MaxGain * r.sum / r.n
	}
}

func (p *pair) add(first, second *runner) {
	a, b := first.squared, second.squared
	switch noA, noB := math.IsNaN(a), math.IsNaN(b); {
	case noA && noB:
		return
	case noA:
		a = max(p.charge, b)
		p.gapsOfA.add(a - b)
	case noB:
		b = max(p.charge, a)
		p.gapsOfB.add(b - a)
	default:
		p.shared.add(a - b)
		p.limitedA.add(max(a-b, -first.maxGain))
		p.limitedB.add(max(b-a, -second.maxGain))
	}
	p.sumA += a
	p.sumB += b
	p.sumAA += a * a
	p.sumAB += a * b
	p.sumBB += b * b
}

func squaredError(estimate, truth float64) float64 {
	size := min(math.Abs(estimate-truth), MaxError)
	return size * size
}

func (p *pair) finish() Duel {
	d := Duel{
		A: p.a, B: p.b, Shared: int64(p.shared.n), OnlyA: int64(p.gapsOfB.n), OnlyB: int64(p.gapsOfA.n),
		Difference: p.shared.mean(), LogRatio: unknown(),
	}
	d.Verdict, d.Limited = p.verdict()
	n := p.samples()
	if n == 0 {
		return d
	}
	// An exact estimator counts as accurate to the last bit, which keeps ratios finite.
	floor := n * p.charge * 0x1p-106
	a, b := max(p.sumA, floor), max(p.sumB, floor)
	scatter := max(0, p.sumAA/a/a-2*p.sumAB/a/b+p.sumBB/b/b) // the delta method
	d.LogRatio = Measure{(math.Log(a) - math.Log(b)) / 2, math.Sqrt(scatter*n/(n-1)) / 2}
	if n < MinShared {
		d.LogRatio.MCSE = math.NaN()
	}
	if d.Capped = max(a, b) >= MaxError*MaxError; d.Capped {
		d.Difference = unknown() // that of capped errors would look right and be wrong
	}
	return d
}

func (p *pair) samples() float64 { return p.shared.n + p.gapsOfA.n + p.gapsOfB.n }

func (p *pair) verdict() (verdict Verdict, limited bool) {
	n := p.samples()
	switch {
	case n < MinShared:
		return TooFew, false
	case p.gapsOfB.n == n:
		return Won, false
	case p.gapsOfA.n == n:
		return Lost, false
	case p.shared.n < MinShared:
		return TooFew, false
	}
	leads, gaps, win := [...]sums{p.shared, p.limitedA}, p.gapsOfA, Won
	if p.shared.mean().Value > 0 {
		leads, gaps, win = [...]sums{p.shared.negated(), p.limitedB}, p.gapsOfB, Lost
	}
	tolerance := rounding * min(p.sumA, p.sumB) / n
	for i, lead := range leads {
		if !lead.belowZero(tolerance) {
			continue
		}
		if gaps.n <= MaxUnanswered*n && lead.plus(gaps).belowZero(tolerance) {
			return win, i > 0
		}
		verdict = Withheld
	}
	return verdict, false
}
