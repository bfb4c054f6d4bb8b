package framework

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// Estimator estimates β, the exponent in P(S > x) ≈ x^−β.
type Estimator interface {
	// Describe is called before any parameter is set.
	Describe() EstimatorInfo
	// Estimate returns [Undefined] when the sample admits no estimate, and an
	// error only when the method itself broke.
	Estimate(sample Sample, opts Options) (Estimate, error)
}

// EstimatorInfo is what an estimator says of itself.
type EstimatorInfo struct {
	Name     string
	Version  string
	Help     string // one line
	Estimand Estimand

	Needs      Traits // samples without these are not sent
	CurveNeeds Traits // also sent with Options.Diagnose, where the source gives them
	Uses       Traits // also sent where the source gives them and n is moderate; they may change the answer
	Handles    Traits // the forms of an incomplete sample that it allows for

	Recommended bool // heads the output of `tailbench estimate`
	Specialist  bool // `tailbench estimate` runs it only when named, or with -m all

	// SharesSample promises that Estimate never writes to the sample. It then
	// gets the sample itself in place of a copy, and Options.Memo.
	SharesSample bool
}

// Estimand is the quantity that an estimator is scored against.
type Estimand uint8

// The estimands.
const (
	Tail       Estimand = iota // the tail index β
	Regularity                 // a chain's regularity index, min(β, 1)
)

// Of returns the estimand's value under a law with tail index beta.
func (e Estimand) Of(beta float64) float64 {
	if e == Regularity {
		return min(beta, 1)
	}
	return beta
}

// String returns "tail" or "regularity".
func (e Estimand) String() string {
	if e == Regularity {
		return "regularity"
	}
	return "tail"
}

// Options are the circumstances of one estimate. Only Level and Rand may
// influence its numbers, and Questions which answers it holds.
type Options struct {
	Level    float64    // of the confidence interval, in (0, 1)
	Rand     *rand.Rand // the only randomness allowed; valid during the call
	Diagnose bool       // fill Estimate.Diagnostics
	Threads  int        // goroutines that may run at once; 0 means 1

	Questions *Questions // to answer in Estimate.Quantiles and Estimate.Probabilities; may be nil
	Memo      *Memo      // shared by the estimates from this sample; may be nil
}

// Status tells an estimate from its absence.
type Status uint8

// The statuses.
const (
	StatusOK        Status = iota
	StatusUndefined        // the method has no answer for this sample
	StatusFailed           // an error, crash, time-out, NaN or infinity
)

// String returns "ok", "undefined" or "failed".
func (s Status) String() string {
	switch s {
	case StatusOK:
		return "ok"
	case StatusUndefined:
		return "undefined"
	default:
		return "failed"
	}
}

// Estimate is an estimator's answer for one sample. Apart from Beta, a number
// left at zero is not given; the interval is not given when both ends are zero.
type Estimate struct {
	Status       Status
	Beta         float64
	SE           float64 // how much Beta varies from sample to sample; the interval may allow for bias too
	Lower, Upper float64
	Threshold    float64 // where the tail starts, in the data's units
	Used         int64   // observations in that tail
	Note         string  // a remark, or why there is no estimate
	OverLimit    bool    // undefined because the sample is past a stated limit of the method

	Extras      []Extra
	Diagnostics []Diagnostic

	// Xi is for a method that estimates ξ first. It stands even where ξ ≤ 0
	// leaves β undefined. Without it, ξ is taken to be 1/Beta.
	Xi            Xi
	Verdict       Verdict  // may stand with an undefined estimate; empty for none
	Warnings      []string // reasons to doubt the answer, each a sentence
	Quantiles     []Quantile
	Probabilities []TailProbability
}

// Extra is a named figure beside the estimate, such as a p-value.
type Extra struct {
	Name  string
	Value float64
}

// Undefined is the answer for a sample that admits no estimate.
func Undefined(reason string) Estimate {
	return Estimate{Status: StatusUndefined, Note: reason}
}

// OverLimit is the answer for a sample past a stated limit of the method.
func OverLimit(reason string) Estimate {
	return Estimate{Status: StatusUndefined, Note: reason, OverLimit: true}
}

// Normal returns an estimate with the normal confidence interval at level.
func Normal(beta, se, level float64) Estimate {
	half := CriticalValue(level) * se
	return Estimate{Beta: beta, SE: se, Lower: beta - half, Upper: beta + half}
}

// CriticalValue returns the z with P(|Z| ≤ z) = level for a standard normal Z.
func CriticalValue(level float64) float64 { return math.Sqrt2 * math.Erfinv(level) }

// HasInterval reports whether the estimate has a confidence interval.
func (e Estimate) HasInterval() bool { return e.Lower != 0 || e.Upper != 0 }

// Validate reports what would make the host count the estimate as failed.
func (e Estimate) Validate() error { return e.validate() }

func (e *Estimate) validate() error {
	if e.Status > StatusFailed {
		return fmt.Errorf("the status %d is unknown", e.Status)
	}
	for i, x := range [...]float64{e.Beta, e.SE, e.Threshold, e.Lower, e.Upper} {
		if !finite(x) {
			names := [...]string{"estimate", "standard error", "threshold", "interval's lower end", "interval's upper end"}
			return fmt.Errorf("the %s is %g", names[i], x)
		}
	}
	for _, extra := range e.Extras {
		if !finite(extra.Value) {
			return fmt.Errorf("%s is %g", extra.Name, extra.Value)
		}
	}
	switch {
	case e.SE < 0:
		return fmt.Errorf("the standard error is negative (%g)", e.SE)
	case e.Lower > e.Upper:
		return fmt.Errorf("the interval's lower end %g is above its upper end %g", e.Lower, e.Upper)
	case e.Used < 0:
		return errors.New("the number of observations used is negative")
	}
	if err := e.validateAnswers(); err != nil {
		return err
	}
	return validateDiagnostics(e.Diagnostics)
}
