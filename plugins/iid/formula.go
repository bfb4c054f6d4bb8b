package iid

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Formula is the law on 0, 1, 2, … whose survival function the user writes.
type Formula struct {
	Beta       float64 `param:"beta" range:"(0,100]" help:"tail index of the formula, against which estimates are scored"`
	Expression string  `param:"survival" help:"P(S > j) for j = 0, 1, 2, ... as an expression in j and beta, such as (j+1)^-beta"`
	Observation

	compiled lazy.Value[Formula, *formula]
}

// formula is a compiled expression that is a survival function.
type formula struct {
	*observe.Source
	evaluate func(j float64) float64
	reach    float64 // the formula is trusted up to here
}

const (
	// Check tries every j up to here, and a geometric grid beyond.
	checkedInFull = 4096
	// A probability may be off by this much through rounding.
	roundingError = 1e-12
	// No sample is large enough to meet a probability below this.
	negligible = 1e-30
)

// Describe implements [framework.Source].
func (*Formula) Describe() framework.SourceInfo {
	return describe("formula", "any law on the whole numbers, from a formula for P(S > j)")
}

// Check refuses an expression that is not a survival function.
func (s *Formula) Check() error {
	_, err := s.law()
	return err
}

func (s *Formula) law() (*formula, error) {
	return s.compiled.Try(s, func() (f *formula, err error) {
		f = new(formula)
		if f.evaluate, err = compile(s.Expression, s.Beta); err != nil {
			return nil, &framework.ParamError{Param: "survival", Problem: fmt.Sprintf("cannot be read: %v; it may use %s", err, vocabulary)}
		}
		if f.reach, err = reachOf(f.evaluate); err != nil {
			return nil, &framework.ParamError{Param: "survival", Problem: "is not a survival function: " + err.Error()}
		}
		f.Source = observe.New(observe.WholeLaw(s.Beta, 0, f.above), s.Observation)
		return f, nil
	})
}

// reachOf follows f until its arithmetic gives out, and returns the last j that
// a draw can take.
func reachOf(f func(j float64) float64) (float64, error) {
	reach, least := 0.0, 1.0
	for j := 0.0; j <= math.MaxFloat64; j = nextChecked(j) {
		p := f(j)
		if (j > 1<<53 && !(p > 0 && p <= 1)) || (least <= negligible && !(math.Abs(p) <= math.MaxFloat64)) {
			break // a term has overflowed, as j^2 does at 1e154
		}
		if !(p >= -roundingError && p <= 1+roundingError) {
			return 0, fmt.Errorf("it is %g at j = %.0f, and must lie between 0 and 1 for j = 0, 1, 2, ..., as (j+1)^-beta does", p, j)
		}
		if p > least+roundingError {
			return 0, fmt.Errorf("it rises from %.6g to %.6g at j = %.16g, and P(S > j) never rises; is it P(S <= j)?", least, p, j)
		}
		if least > negligible {
			reach = j
		}
		least = min(least, p)
	}
	if least > roundingError && least > 0.99*f(math.Floor(math.Sqrt(reach))) {
		return 0, fmt.Errorf("it is still %.6g at j = %.3g, and must fall to 0", least, reach)
	}
	return reach, nil
}

func nextChecked(j float64) float64 {
	switch {
	case j < checkedInFull:
		return j + 1
	case j < 1<<53:
		return math.Floor(1.02 * j)
	}
	return 2 * j
}

// Plan implements [framework.Source].
func (s *Formula) Plan(n int64) (framework.Plan, error) {
	f, err := s.law()
	if err != nil {
		return framework.Plan{}, err
	}
	planned, err := f.Plan(n)
	if tail := f.otherTail(s.Beta); tail != "" {
		planned.Notes = []string{fmt.Sprintf("the formula %s %s, but estimates are scored against beta = %g", s.Expression, tail, s.Beta)}
	}
	return planned, err
}

// otherTail describes the formula's tail if its index is plainly not beta.
func (f *formula) otherTail(beta float64) string {
	const (
		margin   = 0.15 // allows for a slowly varying factor, such as a few powers of ln j
		steepest = 40   // a geometric tail is steeper than this where it becomes negligible
	)
	// The end of the reach can be rounding noise, so a nearer place has a say too.
	near := 2.0
	for near < f.reach && f.above(near) > 1e-10 {
		near *= 2
	}
	far := f.indexAt(f.reach)
	switch {
	case math.Abs(far/beta-1) <= margin || math.Abs(f.indexAt(near)/beta-1) <= margin:
		return ""
	case far <= steepest:
		return fmt.Sprintf("falls like j^-%.3g", cmp.Or(far, f.indexAt(near)))
	}
	return "has a light tail"
}

// indexAt returns the slope on log-log axes over the doubling that ends at j.
func (f *formula) indexAt(j float64) float64 {
	half := math.Floor(j / 2)
	return math.Log(f.above(half)/f.above(j)) / math.Log((j+1)/(half+1))
}

// Draw implements [framework.Source].
func (s *Formula) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	f, err := s.law()
	if err != nil {
		return framework.Drawn{}, err
	}
	drawn, err := f.Draw(req)
	if errors.Is(err, draw.ErrOverflow) && f.reach < math.MaxFloat64/2 {
		err = fmt.Errorf("a draw exceeds %.3g, beyond which the formula overflows a float64; rewrite it, or use a larger beta", f.reach)
	}
	return drawn, err
}

// Quantile implements [framework.QuantileSource].
func (s *Formula) Quantile(_ int64, p float64) (float64, error) {
	f, err := s.law()
	if err != nil {
		return 0, err
	}
	return f.Quantile(p)
}

// Survival returns P(S > x), or NaN if Check refuses the formula.
func (s *Formula) Survival(x float64) float64 {
	f, err := s.law()
	if err != nil {
		return math.NaN()
	}
	return f.Survival(x)
}

// above returns P(S > j) for a whole j. It is constant beyond the point where the
// formula becomes negligible or overflows, so a draw from there is an error.
func (f *formula) above(j float64) float64 {
	p := f.evaluate(min(j, f.reach))
	if p < 0 && p >= -roundingError {
		return 0
	}
	return p
}
