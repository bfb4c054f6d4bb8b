package score

import (
	"math"

	"gonum.org/v1/gonum/mathext"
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

// sums gives a mean and its error. Values are summed as distances from the
// first, which keeps the variance accurate without a division for each.
type sums struct{ n, first, sum, squares float64 }

func (s *sums) add(x float64) {
	if s.n == 0 {
		s.first = x
	}
	x -= s.first
	s.n++
	s.sum += x
	s.squares += x * x
}

func (s sums) plus(other sums) sums {
	shift := other.first - s.first
	s.squares += other.squares + 2*shift*other.sum + other.n*shift*shift
	s.sum += other.sum + other.n*shift
	s.n += other.n
	return s
}

func (s sums) mean() Measure {
	return Measure{s.first + s.sum/s.n, math.Sqrt(max(0, s.squares-s.sum*s.sum/s.n) / (s.n - 1) / s.n)}
}

// belowZero reports whether the mean is below −tolerance beyond noise.
func (s sums) belowZero(tolerance float64) bool {
	mean := s.mean()
	if !(mean.Value < -tolerance) {
		return false
	}
	t, freedom := mean.Value/mean.MCSE, s.n-1
	return t < -2.5 && (t < -10 || mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+t*t)) < Significance)
}

// pair accumulates a Duel.
type pair struct {
	a, b   int
	charge float64 // the squared error of answering 0

	shared           sums    // a's squared error less b's
	gapsOfA, gapsOfB sums    // what each loses on the samples that only the other answered
	sumA, sumB       float64 // squared errors, with charges
	sumAA, sumAB     float64 // and their products
	sumBB            float64
}

// add takes two squared errors, NaN where there is no estimate.
func (p *pair) add(a, b float64) {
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
		Difference: p.shared.mean(), LogRatio: unknown(), Verdict: p.verdict(),
	}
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

func (p *pair) verdict() Verdict {
	n := p.samples()
	switch {
	case n < MinShared:
		return TooFew
	case p.gapsOfB.n == n:
		return Won
	case p.gapsOfA.n == n:
		return Lost
	case p.shared.n < MinShared:
		return TooFew
	}
	lead, gaps, verdict := p.shared, p.gapsOfA, Won
	if lead.mean().Value > 0 {
		lead.first, lead.sum = -lead.first, -lead.sum
		gaps, verdict = p.gapsOfB, Lost
	}
	tolerance := rounding * min(p.sumA, p.sumB) / n
	switch {
	case !lead.belowZero(tolerance):
		return Tied
	case gaps.n > MaxUnanswered*n || !lead.plus(gaps).belowZero(tolerance):
		return Withheld
	}
	return verdict
}
