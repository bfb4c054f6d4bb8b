package iid

import (
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/lazy"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/special"
)

// Student is |t| with β degrees of freedom, which has ρ = −2/β. At β = 1 it is Cauchy's law.
type Student struct {
	Beta float64 `param:"beta" range:"(0,100]" help:"tail index: the degrees of freedom"`
	Observation

	source lazy.Value[Student, *observe.Source]
}

// Describe implements [framework.Source].
func (*Student) Describe() framework.SourceInfo {
	return describe("student", "absolute value of Student's t with beta degrees of freedom")
}

// Plan implements [framework.Source].
func (s *Student) Plan(n int64) (framework.Plan, error) { return s.observed().Plan(n) }

// Draw implements [framework.Source].
func (s *Student) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	return s.observed().Draw(req)
}

// Quantile implements [framework.QuantileSource].
func (s *Student) Quantile(_ int64, p float64) (float64, error) { return s.observed().Quantile(p) }

// Survival returns P(S > x).
func (s *Student) Survival(x float64) float64 { return s.observed().Survival(x) }

func (s *Student) observed() *observe.Source {
	return s.source.Get(s, func() *observe.Source {
		survival := func(x float64) float64 { return special.StudentTail(s.Beta, x) }
		variate := func(r *rand.Rand) float64 { return math.Abs(draw.Student(r, s.Beta)) }
		return observe.New(byVariate(s.Beta, survival, variate), s.Observation)
	})
}
