// Package shapes draws each sample from a new random law with a given tail
// index, so that no method can be tuned to the laws on which it is scored.
package shapes

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/shape"
)

// Plugin returns the package's methods.
func Plugin() framework.Plugin {
	return framework.Plugin{Name: "shapes", Sources: []framework.Source{&Shapes{}}}
}

// Shapes gives every sample a law of its own: a random body, second-order term,
// knee, slowly varying factor, scale and rounding. It keeps nothing between
// draws, so goroutines may share it.
type Shapes struct {
	Beta  float64 `param:"beta" range:"[0.05,20]" help:"tail index"`
	Chain bool    `param:"chain" default:"false" help:"give the return times of a chain that takes n steps, not n independent draws"`
	Round string  `param:"round" default:"random" words:"random,none,down,up,nearest,poisson" help:"how independent draws are rounded"`
	Law   int64   `param:"law" default:"0" range:"[0,inf)" help:"number of one random law to keep for all replicates, whose quantiles are then known; 0 draws a new law each time"`
}

// Describe implements [framework.Source].
func (*Shapes) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "shapes", Version: "1", Help: "a new random law with the given tail index for every replicate"}
}

// Check implements [framework.Checker].
func (s *Shapes) Check() error {
	if s.Chain && s.round() != "" {
		return &framework.ParamError{Param: "round", Problem: "does not apply to a chain, whose return times are whole; leave it out"}
	}
	return nil
}

// Plan implements [framework.Source].
func (s *Shapes) Plan(n int64) (framework.Plan, error) {
	plan, limit := framework.Plan{Beta: s.Beta}, int64(draw.MaxRows)
	if s.Chain {
		plan.Gives, limit = framework.VisitTimes, draw.MaxHorizon
	} else if round := s.round(); round == observe.Down || round == observe.Up || round == observe.Nearest {
		return plan, nil
	}
	if n > limit {
		return plan, fmt.Errorf("n = %d is beyond the limit of %d for shapes with these parameters; use a smaller n", n, limit)
	}
	return plan, nil
}

// Draw implements [framework.Source].
func (s *Shapes) Draw(req framework.DrawRequest) (drawn framework.Drawn, err error) {
	if _, err := s.Plan(req.N); err != nil {
		return drawn, err
	}
	if l := s.pick(req.Rand); s.Chain {
		drawn.Sample, err = l.Chain(req)
	} else {
		drawn.Sample, err = l.Table(req.Rand, req.N)
	}
	return drawn, err
}

// Quantile implements [framework.QuantileSource].
func (s *Shapes) Quantile(_ int64, exceedance float64) (float64, error) {
	if s.Law == 0 {
		return 0, errors.New("every replicate of shapes has quantiles of its own; keep to numbered laws, as with law = [1, 2, 3]")
	}
	return observe.Quantile(exceedance, s.pick(nil).Quantile)
}

// round is empty where it is left to chance.
func (s *Shapes) round() string {
	if s.Round == "random" {
		return ""
	}
	return s.Round
}

// pick returns the numbered law, or else draws one with r.
func (s *Shapes) pick(r *rand.Rand) *shape.Law {
	if s.Law != 0 {
		r = framework.NewStream("shapes").Rand(s.Law)
	}
	if s.Chain {
		return shape.ReturnTimes(r, s.Beta)
	}
	return shape.Independent(r, s.Beta, s.round())
}
