package exponential

import (
	"errors"
	"fmt"
	"math"

	"github.com/tailbench/tailbench/internal/mittagleffler"
)

// ErrPrecondition says that a bound gives no guarantee for so small a sample.
var ErrPrecondition = errors.New("the finite-sample bound does not apply")

// Bound returns the distance that β̂(k, m) keeps from β(k, m) with probability
// at least level, for independent draws. β(k, m) is the estimator's formula
// with true probabilities, so the bound leaves out the bias.
//
// upper is N·P(S > e^(k+m+1)), the expected upper count; the observed count
// makes the bound a plug-in. With level = 1 − 2δ(2m+1) the bound is
// 6√(ln(2/δ)/upper), and needs upper ≥ 16 ln(2/δ).
func Bound(upper float64, m int, level float64) (float64, error) {
	if !(0 < level && level < 1) || m < 0 || !(upper >= 0) {
		return 0, fmt.Errorf("a bound needs 0 < level < 1, m ≥ 0 and upper ≥ 0, not %g, %d and %g", level, m, upper)
	}
	delta := (1 - level) / (2 * (2*float64(m) + 1))
	logTerm := math.Log(2 / delta)
	if least := 16 * logTerm; upper < least {
		return 0, fmt.Errorf("%w: it needs an upper count of %.0f, not %.4g", ErrPrecondition, math.Ceil(least), upper)
	}
	return 6 * math.Sqrt(logTerm/upper), nil
}

// ChainBound is [Bound] for β̂(k) from n steps of a null recurrent chain whose
// return time has the tail index beta in (0, 1) and P(S > x) = survival(x).
// It needs that law, so it is no output for data. It also takes for granted
// that n is large enough for the number of returns to be near its limit law.
//
// With level = 1 − 2δ, let R and H be the δ/4 and 1 − δ/4 quantiles of a
// Mittag-Leffler variable divided by Γ(1−β), v = ln(36/δ)·survival(n)/H and
// p = survival(e^(k+1)). The bound is 60(H/R)√(v/p), and needs p ≥ (40H/R)²v.
func ChainBound(beta float64, survival func(x float64) float64, n, k, level float64) (float64, error) {
	if !(0 < beta && beta < 1) || !(0 < level && level < 1) {
		return 0, fmt.Errorf("a chain's bound needs 0 < beta < 1 and 0 < level < 1, not %g and %g", beta, level)
	}
	atHorizon, p := survival(n), survival(math.Exp(k+1))
	if !(0 < atHorizon && atHorizon <= 1 && 0 < p && p <= 1) {
		return 0, fmt.Errorf("the survival function must lie in (0, 1], but is %g at n and %g at e^(k+1)", atHorizon, p)
	}
	delta := (1 - level) / 2
	law, scale := mittagleffler.Law{Beta: beta}, math.Gamma(1-beta)
	r, h := law.Quantile(delta/4)/scale, law.Quantile(1-delta/4)/scale
	v := math.Log(36/delta) * atHorizon / h
	if least := 1600 * (h / r) * (h / r) * v; p < least {
		return 0, fmt.Errorf("%w: it needs P(S > e^(k+1)) ≥ %.3g, not %.3g", ErrPrecondition, least, p)
	}
	return 60 * h / r * math.Sqrt(v/p), nil
}
