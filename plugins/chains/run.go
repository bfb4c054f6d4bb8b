package chains

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Run is the parameters that all chains share.
type Run struct {
	Stop     string `param:"stop" default:"steps" words:"steps,returns" help:"what n counts: the chain's steps, or its returns to the atom"`
	Simulate string `param:"simulate" default:"returns" words:"returns,steps" help:"draw the return times from their exact law, or take every step, which alone gives a path"`

	law *draw.Law // of a return time, in periods
}

// model is what tells one chain from another.
type model interface {
	// Survival returns the probability that a return time exceeds t.
	Survival(t float64) float64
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

const (
	// maxListed limits the visit times and the path, which take 8 bytes an entry.
	maxListed = 20_000_000
	// maxListedIfWanted is the limit where they would only serve a curve.
	maxListedIfWanted = 2_000_000
)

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
		return plan, run.lawOf(m).CheckSize(n)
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
	sample, err := run.drawReturns(m, req.Rand, req.N)
	if err != nil {
		return framework.Drawn{}, err
	}
	if visits := sample.Chain.Visits; visits <= listLimit(req, framework.VisitTimes) {
		sample.Chain.Times = shuffledTimes(req.Rand, sample)
	} else if req.Need.Has(framework.VisitTimes) {
		return framework.Drawn{}, tooLongToList("visit times")
	}
	return framework.Drawn{Sample: sample}, nil
}

func (run *Run) lawOf(m model) *draw.Law {
	if run.law == nil {
		period := float64(m.facts().period)
		run.law = draw.NewLaw(1, func(j float64) float64 { return m.Survival(min(j*period, math.MaxFloat64)) })
	}
	return run.law
}

// drawReturns draws the return times without the steps between them.
func (run *Run) drawReturns(m model, r *rand.Rand, n int64) (sample framework.Sample, err error) {
	period := m.facts().period
	if run.countsReturns() {
		sample, err = run.lawOf(m).Table(r, n)
	} else {
		sample, err = run.lawOf(m).Renewals(r, n/period)
	}
	if err != nil {
		return sample, err
	}
	for i := range sample.Values {
		sample.Values[i] *= float64(period)
	}
	lastVisit := draw.Sum(sample)
	if lastVisit > math.MaxFloat64 {
		return framework.Sample{}, draw.ErrOverflow
	}
	sample.Chain = &framework.Chain{Horizon: lastVisit, Visits: sample.N() + 1}
	if !run.countsReturns() {
		sample.Chain.Horizon, sample.Chain.Censored = float64(n), float64(n)-lastVisit
	}
	return sample, nil
}

// shuffledTimes returns the visit times of a chain with the given return
// times. Given the table and the summary, all their orders are equally likely.
func shuffledTimes(r *rand.Rand, sample framework.Sample) []float64 {
	times := make([]float64, 1, sample.Chain.Visits)
	for i, value := range sample.Values {
		for range sample.Counts[i] {
			times = append(times, value)
		}
	}
	gaps := times[1:]
	r.Shuffle(len(gaps), func(i, j int) { gaps[i], gaps[j] = gaps[j], gaps[i] })
	// Beyond 2^53 a sum depends on its order, and must still end at the last visit.
	lastVisit := sample.Chain.Horizon - sample.Chain.Censored
	for i := range gaps {
		gaps[i] = min(times[i]+gaps[i], lastVisit)
	}
	times[len(gaps)] = lastVisit
	return times
}

// listLimit returns the most entries of the visit times or the path to give.
func listLimit(req framework.DrawRequest, list framework.Traits) int64 {
	switch {
	case req.Need.Has(list):
		return maxListed + 1 // time 0 is free
	case req.Want.Has(list):
		return maxListedIfWanted + 1
	}
	return 0
}

func tooLongToList(what string) error {
	return fmt.Errorf("an estimator needs the chain's %s, of which the limit is %d entries; use a smaller n", what, maxListed)
}
