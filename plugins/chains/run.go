package chains

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Run is the parameters that all chains share.
type Run struct {
	Stop     string `param:"stop" default:"steps" words:"steps,returns" help:"what n counts: the chain's steps, or its returns to the atom"`
	Simulate string `param:"simulate" default:"returns" words:"returns,steps" help:"draw the return times from their exact law, or take every step, which alone gives a path"`
}

// model is what tells one chain from another.
type model interface {
	law() *returnLaw
	// step returns the state after x. The chain starts at 0.
	step(r *rand.Rand, x float64) float64
	facts() facts
}

type facts struct {
	beta     float64
	period   int64   // divides every return time
	atomTop  float64 // the atom is the states up to this one
	maxSteps int64   // of a simulation step by step; some seconds' work
}

func describe(name, help string) framework.SourceInfo {
	return framework.SourceInfo{Name: name, Version: "1", Help: help, Gives: framework.VisitTimes}
}

func (run *Run) countsReturns() bool { return run.Stop == "returns" }

func (run *Run) stepwise() bool { return run.Simulate == "steps" }

func (run *Run) plan(m model, n int64) (framework.Plan, error) {
	f := m.facts()
	plan := framework.Plan{Beta: f.beta}
	switch {
	case run.stepwise():
		plan.Gives = framework.Path
		if n > f.maxSteps {
			return plan, fmt.Errorf(`n = %d is beyond the limit of %d steps for simulate = "steps"; use simulate = "returns"`, n, f.maxSteps)
		}
	case n > draw.MaxHorizon:
		return plan, fmt.Errorf("n = %d is beyond a chain's limit of %d", n, int64(draw.MaxHorizon))
	case run.countsReturns():
		return plan, m.law().inPeriods.CheckSize(n)
	}
	return plan, nil
}

func (run *Run) draw(m model, req framework.DrawRequest) (framework.Drawn, error) {
	if _, err := run.plan(m, req.N); err != nil {
		return framework.Drawn{}, err
	}
	if run.stepwise() {
		return walk(m, req, run.countsReturns())
	}
	if req.Need.Has(framework.Path) {
		return framework.Drawn{}, &framework.ParamError{Param: "simulate", Problem: `must be "steps" to give a path`}
	}
	sample, err := m.law().inPeriods.Returns(req, m.facts().period, run.countsReturns())
	return framework.Drawn{Sample: sample}, err
}

// returnLaw is the law of a return time, with the tables that its draws have filled.
type returnLaw struct {
	survival  observe.Survival
	inPeriods *draw.Law
}

func newReturnLaw(m model, survival observe.Survival) *returnLaw {
	period := float64(m.facts().period)
	return &returnLaw{survival, draw.NewLaw(1, func(j float64) float64 { return survival(min(j*period, math.MaxFloat64)) })}
}

func (l *returnLaw) quantile(exceedance float64) (float64, error) {
	return observe.Quantile(exceedance, func(p float64) float64 { return l.survival.WholeQuantile(p, 1) })
}
