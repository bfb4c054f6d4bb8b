package pooled

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
)

const (
	driftBlocks    = 100  // long enough to hide the dependence between neighbouring steps
	clearDrift     = 3.3  // in standard errors; a symmetric walk has it once in 1,000
	steadyDrift    = 5.0  // likewise, for the signs of the blocks alone
	longestTop     = 10   // returns with which the unfinished excursion is compared
	overdue        = 0.02 // the p-value at which it is too long
	smallShare     = 0.1  // of the path; the longest excursion of a null recurrent chain seldom takes less
	regularReturns = 50   // so many of nearly equal length show a finite mean
)

// judgeChain says whether the chain returns, and how soon. p is nil if its returns have no estimate.
func judgeChain(s framework.Sample, p *pool) finding {
	chain := s.Chain
	if drifts(chain) {
		from, to := chain.Path[0], chain.Path[len(chain.Path)-1]
		return finding{verdict: framework.MayBeTransient, noBeta: "the path drifts away, so its returns have no tail index",
			reason: fmt.Sprintf("the path moves from %.4g to %.4g more steadily than a recurrent chain would.", from, to)}
	}
	if overdueChance(s) < overdue {
		return finding{verdict: framework.MayBeTransient, reason: fmt.Sprintf(
			"the chain has been away for its last %.0f steps, far longer than its earlier returns suggest.", chain.Censored)}
	}
	if p == nil {
		if s.N() >= regularReturns && chain.Censored <= s.Values[len(s.Values)-1] {
			return finding{verdict: framework.PositiveRecurrent}
		}
		return finding{verdict: framework.CannotTell}
	}
	longest := max(s.Values[len(s.Values)-1], chain.Censored) / chain.Horizon
	switch lower, _, upper := p.interval(z95); {
	case longest < smallShare && p.steeperThan(steepest) && p.judge().noBeta != "":
		return finding{verdict: framework.PositiveRecurrent, noBeta: "the return times have a light tail"}
	case lower > 1 || longest < smallShare && p.steeperThan(1):
		return finding{verdict: framework.PositiveRecurrent}
	case upper < 1:
		return finding{verdict: framework.NullRecurrent}
	}
	return finding{verdict: framework.CannotTell,
		reason: "the 95% interval for β holds 1, which parts an infinite mean return time from a finite one."}
}

// drifts tests the path's displacement against its steps over blocks. Dividing by
// the root of their own squares keeps the test valid for heavy-tailed steps. A
// path that speeds up, as a growing population does, shows in their signs instead.
func drifts(chain *framework.Chain) bool {
	path := chain.Path
	blocks := min(driftBlocks, len(path)-1)
	if blocks < 1 {
		return false
	}
	last := len(path) - 1
	moved := path[last] - path[0]
	var norm, signs float64
	for b := range blocks {
		step := path[(b+1)*last/blocks] - path[b*last/blocks]
		if norm = math.Hypot(norm, step); step != 0 {
			signs += math.Copysign(1, step) * math.Copysign(1, moved)
		}
	}
	away := chain.Visits == 0 || chain.Censored >= chain.Horizon/2
	return math.Abs(moved) > clearDrift*norm || away && signs > steadyDrift*math.Sqrt(float64(blocks))
}

// overdueChance returns the probability that, under a power tail, one excursion
// outlasts the k longest others by as much as the unfinished one does. Their
// logarithms above the next are exponential, so this is Fisher's test of the largest share.
func overdueChance(s framework.Sample) float64 {
	s, unfinished := s.Above(0), s.Chain.Censored
	row := len(s.Values) - 1
	if row < 1 || unfinished <= s.Values[row] {
		return 1
	}
	var k, logs float64
	for ; row > 0 && k < longestTop; row-- {
		k, logs = k+float64(s.Counts[row]), logs+float64(s.Counts[row])*math.Log(s.Values[row])
	}
	base := math.Log(s.Values[row])
	return (k + 1) * math.Pow(1+(math.Log(unfinished)-base)/(logs-k*base), -k)
}
