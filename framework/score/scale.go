package score

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Scale is the quantity whose errors are measured.
type Scale uint8

// The scales.
const (
	Beta Scale = iota // the tail index β
	Xi                // the extreme-value index ξ = 1/β
	Log               // ln β
)

// ParseScale reads "beta", "xi" or "log". The empty name is "beta".
func ParseScale(name string) (Scale, error) {
	for _, s := range [...]Scale{Beta, Xi, Log} {
		if name == s.String() || name == "" {
			return s, nil
		}
	}
	return Beta, fmt.Errorf("the scale %q is unknown; choose beta, xi (1/β) or log (ln β)", name)
}

// String returns the name that ParseScale reads.
func (s Scale) String() string {
	switch s {
	case Xi:
		return "xi"
	case Log:
		return "log"
	}
	return "beta"
}

// Of returns a tail index on the scale.
func (s Scale) Of(beta float64) float64 {
	switch s {
	case Xi:
		return 1 / beta
	case Log:
		return math.Log(beta)
	}
	return beta
}

// Value returns the estimate on the scale, if it has a finite one there. An
// estimate of ξ ≤ 0 has one on Xi alone, and β = 0 on Beta alone.
func (s Scale) Value(e *framework.Estimate) (value float64, ok bool) {
	switch {
	case s == Xi && e.Xi.Given && e.Status != framework.StatusFailed:
		value = e.Xi.Value
	case e.Status == framework.StatusOK:
		value = s.Of(e.Beta)
	default:
		return 0, false
	}
	return value, finite(value)
}

// Interval returns the estimate's confidence interval on the scale, if it has
// one. Xi takes the estimator's own interval for ξ, and the other scales that
// for β; where it is lacking, the other is transformed. An interval that
// reaches 0 has an infinite end once it is inverted or its logarithm taken.
func (s Scale) Interval(e *framework.Estimate) (lower, upper float64, ok bool) {
	ofXi := e.Xi.Given && e.Xi.HasInterval()
	switch {
	case s == Xi && ofXi:
		return e.Xi.Lower, e.Xi.Upper, true
	case e.HasInterval():
		lower, upper = e.Lower, e.Upper
	case ofXi:
		lower, upper = inverted(e.Xi.Lower, e.Xi.Upper)
	default:
		return 0, 0, false
	}
	switch s {
	case Xi:
		lower, upper = inverted(lower, upper)
	case Log:
		lower, upper = math.Log(max(0, lower)), math.Log(max(0, upper))
	}
	return lower, upper, true
}

// inverted returns the reciprocals of an interval, or of its positive part if it holds 0.
func inverted(lower, upper float64) (float64, float64) {
	if upper < 0 {
		return 1 / upper, 1 / lower
	}
	return 1 / max(0, upper), 1 / max(0, lower)
}

// Target is what estimates are scored against.
type Target struct {
	Scale Scale
	Beta  float64 // the true tail index, whatever the scale; 0 if unknown
	Level float64 // of the estimates' intervals, such as 0.95; only the interval score needs it
}

// Truth returns the true value on the scale, or NaN if it is unknown.
func (t Target) Truth() float64 {
	if t.Beta == 0 {
		return math.NaN()
	}
	return t.Scale.Of(t.Beta)
}

// MissingError is the error that comparisons count for a missing estimate: a
// relative error of 100%. That is β on Beta and ξ on Xi, the error of answering
// 0, and 1 on Log, whose errors are relative already.
func (t Target) MissingError() float64 {
	if t.Scale == Log {
		return 1
	}
	return t.Truth()
}
