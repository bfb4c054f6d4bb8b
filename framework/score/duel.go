package score

import "math"

const (
	// Significance is the two-sided level of the paired t test behind a win.
	// It is strict because a study has many cells.
	Significance = 0.01
	// MaxUnanswered is the largest share of the samples that a winner may
	// leave to its rival alone.
	MaxUnanswered = 0.05
	// minShared is the fewest samples, answered by both, that can decide a duel.
	minShared = 10

	// gainLimit limits, in a second test, what an estimator gains on one sample
	// to this many times its own MSE so far. A few wild errors of a rival make
	// the plain difference so noisy that nobody could beat it. The limit only
	// works against the winner, so a lead that survives it is real.
	gainLimit = 20

	// MaxError caps an error in duels, so that its fourth power can be summed.
	MaxError = 1e70

	// rounding is a relative gap that never counts. Two programs for one
	// formula differ by less, but steadily enough to pass a t test.
	rounding = 1e-9
)

// Outcome is the result of a duel for its first estimator.
type Outcome uint8

// The outcomes.
const (
	Tied         Outcome = iota // the gap is within noise
	Won                         // ahead beyond noise, also when its missing estimates count as errors
	Lost                        // the rival won
	Inconclusive                // one is ahead beyond noise, but only on the samples that it answers
	TooFew                      // too few samples to tell
)

// String returns the word that head-to-head.csv holds.
func (o Outcome) String() string {
	return [...]string{"tied", "won", "lost", "withheld", "too few"}[o]
}

// Duel compares two estimators on the same samples.
type Duel struct {
	A, B         int     // the estimators' numbers
	Shared       int64   // samples that both answered
	OnlyA, OnlyB int64   // samples that one alone answered
	Difference   Measure // A's squared error less B's, over the shared samples
	// LogRatio is ln(A's RMSE / B's) over the samples that either answered. A
	// missing estimate counts as [Target.MissingError], or as the rival's
	// error there if that is larger.
	LogRatio   Measure
	LogRatioOK float64 // the same for Scores.RMSE, which leaves missing estimates out
	Outcome    Outcome
	Limited    bool // the win shows only once the winner's gains from the rival's wildest errors are limited
	Capped     bool // some error may have been above MaxError
}

// Swapped returns the duel as B sees it.
func (d Duel) Swapped() Duel {
	d.A, d.B, d.OnlyA, d.OnlyB = d.B, d.A, d.OnlyB, d.OnlyA
	d.Difference.Value, d.LogRatio.Value, d.LogRatioOK = -d.Difference.Value, -d.LogRatio.Value, -d.LogRatioOK
	switch d.Outcome {
	case Won:
		d.Outcome = Lost
	case Lost:
		d.Outcome = Won
	}
	return d
}

// pair accumulates a Duel.
type pair struct {
	a, b    int
	penalty float64 // the squared error of a missing estimate

	shared             sums    // a's squared error less b's
	limitedA, limitedB sums    // each one's less the other's, with its gains limited
	gapsOfA, gapsOfB   sums    // what each loses on the samples that only the other answered
	sumA, sumB         float64 // squared errors, with penalties
	sumAA, sumAB       float64 // and their products
	sumBB              float64
}

// loss is an estimator's result on one sample.
type loss struct {
	squared float64 // its error; NaN without an estimate, and negative if the estimator has not run
	maxGain float64
}

// losses turns a tally's values into losses, a block at a time.
type losses struct {
	sum, n float64 // of the squared errors so far
	block  []loss
}

func (l *losses) advance(t *Tally, from, to int) {
	l.block = l.block[:0]
	for _, value := range t.values[min(from, len(t.values)):min(to, len(t.values))] {
		next := loss{squared: value}
		if finite(value) {
			size := min(math.Abs(value-t.truth), MaxError)
			next.squared = size * size
			l.sum += next.squared
			l.n++
			next.maxGain = gainLimit * l.sum / l.n
		} else if value > 0 {
			next.squared = -1
		}
		l.block = append(l.block, next)
	}
}

func (p *pair) add(first, second []loss) {
	for i := range min(len(first), len(second)) {
		a, b := first[i].squared, second[i].squared
		switch {
		case a >= 0 && b >= 0:
			p.shared.add(a - b)
			p.limitedA.add(atLeast(a-b, -first[i].maxGain))
			p.limitedB.add(atLeast(b-a, -second[i].maxGain))
		case math.IsNaN(a) && b >= 0:
			a = max(p.penalty, b)
			p.gapsOfA.add(a - b)
		case math.IsNaN(b) && a >= 0:
			b = max(p.penalty, a)
			p.gapsOfB.add(b - a)
		default: // neither answered, or one has not run
			continue
		}
		p.sumA += a
		p.sumB += b
		p.sumAA += a * a
		p.sumAB += a * b
		p.sumBB += b * b
	}
}

// atLeast is max without its care for NaN and −0, which would slow the innermost loop.
func atLeast(x, floor float64) float64 {
	if x < floor {
		return floor
	}
	return x
}

func (p *pair) finish() Duel {
	d := Duel{
		A: p.a, B: p.b, Shared: int64(p.shared.n), OnlyA: int64(p.gapsOfB.n), OnlyB: int64(p.gapsOfA.n),
		Difference: p.shared.mean(), LogRatio: unknown(),
	}
	d.Outcome, d.Limited = p.outcome()
	n := p.samples()
	if n == 0 {
		return d
	}
	// An exact estimator counts as accurate to the last bit, which keeps ratios finite.
	floor := n * p.penalty * 0x1p-106
	a, b := max(p.sumA, floor), max(p.sumB, floor)
	scatter := max(0, p.sumAA/a/a-2*p.sumAB/a/b+p.sumBB/b/b) // the delta method
	d.LogRatio = Measure{(math.Log(a) - math.Log(b)) / 2, math.Sqrt(scatter*n/(n-1)) / 2}
	if n < minShared {
		d.LogRatio.MCSE = math.NaN()
	}
	if d.Capped = max(a, b) >= MaxError*MaxError; d.Capped {
		d.Difference = unknown() // that of capped errors would look right and be wrong
	}
	return d
}

func (p *pair) samples() float64 { return p.shared.n + p.gapsOfA.n + p.gapsOfB.n }

func (p *pair) outcome() (outcome Outcome, limited bool) {
	n := p.samples()
	switch {
	case n < minShared:
		return TooFew, false
	case p.gapsOfB.n == n:
		return Won, false
	case p.gapsOfA.n == n:
		return Lost, false
	case p.shared.n < minShared:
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
		outcome = Inconclusive
	}
	return outcome, false
}
