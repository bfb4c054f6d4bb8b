package framework

// Xi is an estimate of the extreme-value index ξ = 1/β. Unlike β, it may be 0 or negative.
type Xi struct {
	Given        bool // tells an estimate of 0 from none
	Value, SE    float64
	Lower, Upper float64 // not given when both are zero
}

// HasInterval reports whether ξ has a confidence interval.
func (x Xi) HasInterval() bool { return x.Lower != 0 || x.Upper != 0 }

// Questions ask about the far tail. An estimator may leave them unanswered.
type Questions struct {
	Exceedance []float64 // which sizes are exceeded with these probabilities?
	Above      []float64 // with which probabilities are these sizes exceeded?
}

// Quantile is the size exceeded with a given probability.
type Quantile struct {
	Exceedance, Size float64
	Lower, Upper     float64 // for Size; not given when both are zero
}

// TailProbability is the probability of exceeding a given size.
type TailProbability struct {
	Size, Probability float64
	Lower, Upper      float64 // for Probability; not given when both are zero
}

// Verdict is an estimator's judgement of what kind of tail, or of chain, it has seen.
type Verdict string

// The verdicts: on a sample, on a chain, and on either.
const (
	PowerTail   Verdict = "power tail"
	CutOff      Verdict = "cut off"
	NoPowerTail Verdict = "no power tail"

	NullRecurrent     Verdict = "null recurrent"
	PositiveRecurrent Verdict = "positive recurrent"
	MayBeTransient    Verdict = "may be transient"

	CannotTell Verdict = "cannot tell"
)
