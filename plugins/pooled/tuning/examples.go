package tuning

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/observe"
	"github.com/tailbench/tailbench/plugins/internal/shape"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

// replicates is the number of samples from each law, enough to tell an easy law from a hard one.
const replicates = 8

// The shares of the laws. The rest give independent draws from a shape.
const (
	chainShare     = 0.18
	networkShare   = 0.06 // these have quantiles, but no β
	wanderingShare = 0.08 // shapes whose slope wanders, mostly upwards, as that of the networks does
	cutOffShare    = 0.04
)

// The shares of those independent draws that are changed in each way.
const (
	movedShare      = 0.04
	roughShare      = 0.06
	spoiltShare     = 0.1
	incompleteShare = 0.03 // for each of the four forms
)

// textbookCounts is the weight, in the middle of the extrapolation, of whole
// numbers with an exact power tail: real counts seldom keep their slope.
const textbookCounts = 0.1

// example is a sample as the network sees it, with the truth.
type example struct {
	blend.Summary
	rises  [len(blend.Depths)]float64 // of ln x, from the anchor to each depth; NaN if unknown
	spoilt float64                    // the expected share of outliers among the screen's suspects; NaN if it has none
}

// cell holds samples of one size from one law.
type cell struct {
	examples []*example
	logBeta  float64 // NaN if the law has no tail index
	events   float64 // observations in all the samples
	weight   float64 // of the errors of the quantiles

	outliersFrom func(x float64) float64 // their share among the values from x on; nil if there are none
}

func (g generator) cell() cell {
	u := g.Float64()
	within := func(share float64) bool {
		u -= share
		return u < 0
	}
	switch {
	case within(chainShare):
		return g.chain()
	case within(networkShare) && len(g.networks) > 0:
		return g.network()
	case within(wanderingShare):
		return g.unsteady()
	case within(cutOffShare):
		n := g.size()
		l := g.cutOff(g.shape(g.beta(1, 0.75), ""), n)
		return g.exact(newGrid(l, n), n, math.NaN())
	}
	return g.independent()
}

// exact fills a cell with complete samples.
func (g generator) exact(truth grid, n, logBeta float64) cell {
	c := cell{logBeta: logBeta, weight: 1}
	for range replicates {
		c.add(truth.draw(g.Rand, int64(n), recording{}), truth.logQuantile, 0)
	}
	return c
}

func (g generator) independent() cell {
	beta, n := g.usualBeta(), g.size()
	l := g.shape(beta, "")
	if g.chance(movedShare) {
		l = g.moved(l)
	}
	truth := newGrid(l, n)
	drawn, how, unseen := truth, recording{}, 0.0
	c := cell{logBeta: math.Log(beta), weight: 1}
	forms := [...]framework.Traits{framework.Censored, framework.Capped, framework.Binned, framework.Truncated}
	switch u := g.Float64(); {
	case u > 1-spoiltShare:
		var spoilt law
		spoilt, c.outliersFrom = g.spoilt(l)
		drawn = newGrid(spoilt, n)
	case u > 1-spoiltShare-roughShare:
		return g.exact(g.roughened(truth), n, math.Log(beta))
	case int(u/incompleteShare) < len(forms):
		how.form = forms[int(u/incompleteShare)]
		how.limit = min(truth.edgeAt(g.logUniform(min(0.5, max(3/n, 1e-3)), 0.5)), len(truth.edges)-1)
	}
	switch how.form {
	case framework.Censored:
		how.censoring = g.logUniform(0.05, 1.2)
	case framework.Binned:
		drawn = truth.coarsened(math.Exp(g.logUniform(0.25, 2) / max(beta, 0.7)))
	case framework.Truncated:
		unseen = truth.reach[how.limit]
	}
	if l.whole && how.form == 0 {
		c.weight = textbookCounts
	}
	for range replicates {
		c.add(drawn.draw(g.Rand, int64(n), how), truth.logQuantile, unseen)
	}
	return c
}

// unsteady has a slope that wanders for ever, or, in a large sample, until near its end. Only then has it a β.
func (g generator) unsteady() cell {
	beta, n := g.beta(1.3, 0.5), g.size()
	until, logBeta := math.Inf(1), math.NaN()
	if g.chance(0.3) {
		n = math.Round(g.logUniform(3e4, 1e9))
		until, logBeta = math.Log(n)*(0.5+0.25*g.Float64()), math.Log(beta)
	}
	steady := newGrid(g.shape(beta, [...]string{observe.Up, observe.Down, ""}[g.IntN(3)]), 100*n)
	truth, logFactor := g.wandering(steady, 0, 0.11+0.07*g.NormFloat64(), g.logUniform(0.06, 0.3), until)
	if g.chance(0.5) {
		truth = g.roughened(truth)
	}
	return g.exact(truth, n, logBeta+logFactor)
}

// network resamples a blend of two real tables, a little warped: the tables themselves would be learnt by heart.
func (g generator) network() cell {
	table := g.networks[g.IntN(len(g.networks))].blended(g.Float64(), g.networks[g.IntN(len(g.networks))])
	n := math.Round(g.logUniform(300, 20_000))
	cells := newGrid(table, n)
	known := min(cells.edgeAt(3/table.size)+1, len(cells.edges))
	cells.edges, cells.reach = cells.edges[:known], cells.reach[:known]
	truth, _ := g.wandering(cells, 0.15*g.NormFloat64(), 0, 0.1, math.Inf(1))
	return g.exact(truth, n, math.NaN())
}

func (g generator) chain() cell {
	beta, horizon := g.beta(0.6, 0.55), g.logUniform(200, 1e7)
	s := shape.ReturnTimes(g.Rand, beta)
	truth := newGrid(lawOf(s), math.Pow(horizon, min(1.2*beta, 1)))
	c := cell{logBeta: math.Log(beta), weight: 1}
	for range replicates {
		if sample, err := s.Chain(framework.DrawRequest{N: int64(horizon), Rand: g.Rand}); err == nil { // an error is an overflow
			c.add(sample, truth.logQuantile, 0)
		}
	}
	return c
}

// add keeps a sample if it has an estimate. unseen is the probability beyond its ceiling, if it has one.
func (c *cell) add(s framework.Sample, logQuantile func(p float64) float64, unseen float64) {
	screened := fit.Screen(s)
	candidates, ok := fit.All(screened.Table)
	if !ok {
		return
	}
	e := &example{Summary: *blend.Summarise(candidates, screened)}
	if screened.Suspects.Rows == 0 {
		e.spoilt = math.NaN()
	} else if c.outliersFrom != nil {
		e.spoilt = c.outliersFrom(screened.SuspectValues().Values[0])
	}
	anchor := candidates.Cuts[e.Anchor]
	reach := screened.Table.Share * math.Exp(-anchor.Hazard)
	if unseen > 0 {
		reach = unseen
	}
	for k, depth := range blend.Depths {
		e.rises[k] = logQuantile(reach*math.Exp(-depth)) - anchor.Log
		if screened.Capped { // the answers stop at the pile
			e.rises[k] = math.NaN()
		}
	}
	c.examples, c.events = append(c.examples, e), c.events+candidates.Cuts[0].Beyond
}
