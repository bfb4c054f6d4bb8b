package processes

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// GARCH is |Xₜ| for Xₜ = σₜ·Zₜ and σₜ² = 1 + a·Xₜ₋₁² + b·σₜ₋₁², with standard normal
// Zₜ. Its tail index solves E A^(β/2) = 1 for A = aZ² + b (Kesten's theorem).
type GARCH struct {
	A float64 `param:"a" range:"[0.001,inf)" help:"weight of the previous squared value"`
	B float64 `param:"b" default:"0" range:"[0,inf)" help:"weight of the previous variance; 0 gives ARCH"`
	Observation

	source lazy.Value[GARCH, *observe.Source]
}

// Describe implements [framework.Source].
func (*GARCH) Describe() framework.SourceInfo {
	return describeSeries("garch", "absolute values of a Gaussian GARCH(1, 1) series")
}

// Check implements [framework.Checker].
func (s *GARCH) Check() error {
	_, err := s.observed()
	return err
}

// Plan implements [framework.Source].
func (s *GARCH) Plan(n int64) (framework.Plan, error) {
	source, err := s.observed()
	if err != nil {
		return framework.Plan{}, err
	}
	return source.Plan(n)
}

// Draw implements [framework.Source].
func (s *GARCH) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	source, err := s.observed()
	if err != nil {
		return framework.Drawn{}, err
	}
	return source.Draw(req)
}

// maxStartSteps keeps the stationary start of one sample below a second.
const maxStartSteps = 2e7

func (s *GARCH) observed() (*observe.Source, error) {
	return s.source.Try(s, func() (*observe.Source, error) {
		blamed, other := "a", fmt.Sprintf("b = %g", s.B)
		if s.B >= 1 {
			blamed, other = "b", fmt.Sprintf("a = %g", s.A)
		}
		drift := s.mean(12, func(logA, logDensity float64) float64 { return logA * math.Exp(logDensity) })
		if !(drift < 0) {
			return nil, &framework.ParamError{Param: blamed, Problem: fmt.Sprintf(
				"leaves a GARCH with %s no stationary law: E ln(a*Z^2 + b) is %.3g, and must be negative; lower a or b (a + b <= 1 is enough)", other, drift)}
		}
		beta := s.tailIndex()
		logWeight := forgotten / min(beta/2, 1)
		if logWeight/drift > maxStartSteps {
			return nil, &framework.ParamError{Param: blamed, Problem: fmt.Sprintf(
				"leaves a GARCH with %s barely stationary: it needs %.2g steps to forget its start; lower a or b", other, logWeight/drift)}
		}
		series := func(r *rand.Rand) func() float64 { return s.series(r, logWeight) }
		return observe.New(observe.Law{Beta: beta, Series: series}, s.Observation), nil
	})
}

// mean integrates f, which is given ln A and the logarithm of the density, over |Z| up to reach.
func (s *GARCH) mean(reach float64, f func(logA, logDensity float64) float64) float64 {
	return special.Integrate(func(z float64) float64 { return f(math.Log(s.A*z*z+s.B), (math.Log(2/math.Pi)-z*z)/2) }, 0, reach)
}

// tailIndex bisects. E A^(β/2) is convex in β, and starts at 1 downward.
func (s *GARCH) tailIndex() float64 {
	if math.Abs(s.A+s.B-1) < 1e-15 {
		return 2
	}
	below := func(beta float64) bool {
		return s.mean(12+2*math.Sqrt(beta), func(logA, logDensity float64) float64 {
			return math.Exp(beta/2*logA+logDensity) - math.Exp(logDensity)
		}) < 0
	}
	low, high := 0.0, 2.0
	for below(high) {
		low, high = high, 2*high
	}
	for range 45 {
		if middle := (low + high) / 2; below(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// series starts from the stationary variance 1 + A₁ + A₁A₂ + …, which is summed
// until the logarithm of a term is below logWeight.
func (s *GARCH) series(r *rand.Rand, logWeight float64) func() float64 {
	variance := 0.0
	for logTerm := 0.0; logTerm > logWeight; {
		z := r.NormFloat64()
		variance, logTerm = variance+math.Exp(logTerm), logTerm+math.Log(s.A*z*z+s.B)
	}
	return func() float64 {
		z := r.NormFloat64()
		x := math.Sqrt(variance) * math.Abs(z)
		variance = 1 + (s.A*z*z+s.B)*variance
		return x
	}
}
