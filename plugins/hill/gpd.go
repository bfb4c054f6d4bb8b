package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// GPD fits the generalised Pareto distribution G(y) = (1 + ξy/σ)^(−1/ξ) to the
// excesses over Xₖ₊₁, by maximum likelihood. On whole numbers it fits the
// discrete law P(Y = y) = G(y) − G(y + 1) of Hitz, Davis and Samorodnitsky.
type GPD struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[3,1e18]" help:"the threshold is the (k+1)th largest value; auto stops before the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers, and fit the continuous law; on if discrete is false and k is chosen"`
	Discrete *bool                  `param:"discrete" help:"fit the discrete law; on when all positive values are whole and there is no jitter"`
}

// Describe implements [framework.Estimator].
func (GPD) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "gpd", Version: "1", Help: "maximum likelihood for the generalised Pareto distribution, in its discrete form on whole numbers",
		Specialist: true, SharesSample: true,
	}
}

func (g GPD) request() request {
	q := request{k: g.K, fraction: g.Fraction, jitter: g.Jitter, rules: onlyAuto}
	if g.Discrete != nil && *g.Discrete && g.Jitter != nil && *g.Jitter {
		q.invalid = &framework.ParamError{Param: "jitter", Problem: "is for the continuous law; leave out either it or discrete"}
	}
	return q
}

// Check implements [framework.Checker].
func (g GPD) Check() error { return g.request().check() }

// Estimate implements [framework.Estimator].
func (g GPD) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	continuous := g.Discrete != nil && !*g.Discrete
	if g.Jitter == nil && !continuous {
		g.Jitter = new(false)
	}
	return g.request().run(sample, opts, func(t task) framework.Estimate {
		r, fits := t.ranking, gpdFits{}
		switch {
		case r.Table.Values[0] > 1<<53: // every such float is whole
		case r.Whole && !r.Jittered && !continuous:
			fits.step = latticeStep(r.Table.Values)
		case g.Discrete != nil && !continuous:
			return framework.Undefined("the discrete law needs whole numbers")
		}
		e, p := fits.formula().estimate(t, auto)
		if scale := fits.tails[p.threshold].Scale; e.Status == framework.StatusOK && finite(scale) {
			e.Extras = append(e.Extras, framework.Extra{Name: "sigma", Value: scale})
		}
		return e
	})
}

// latticeStep returns the greatest common divisor of the gaps between whole numbers, such as 2 for a walk's return times.
func latticeStep(values []float64) (step float64) {
	for i := 1; i < len(values) && step != 1; i++ {
		for gap := values[i] - values[i-1]; gap != 0; {
			step, gap = gap, math.Mod(step, gap)
		}
	}
	return step
}

// gpdFits keeps the fits to one ranking by threshold, since tied values give many k the same one.
type gpdFits struct {
	step  float64 // of the discrete law, or 0
	tails map[float64]extrapolate.Tail
}

func (g *gpdFits) formula() *formula {
	g.tails = map[float64]extrapolate.Tail{}
	return &formula{
		title: "Generalised Pareto estimate over k", leastK: 3, multiple: 1, beyond: 1, signed: true, costly: true, at: g.at,
		ceiling: func(n float64) float64 { return math.Pow(n, 0.85) },
		tail: func(t task, p point) extrapolate.Tail {
			tail := g.tails[p.threshold]
			tail.Threshold, tail.Step = p.threshold, g.step
			tail.Share, tail.VarLogShare = shareOf(t, p.used)
			return tail
		},
	}
}

// at fits the discrete law to the values from Xₖ₊₁ on, or the continuous law to those above it.
func (g *gpdFits) at(r *ranked.Sample, k float64) point {
	at := r.At(int64(k) + 1)
	p, runs := pointAbove(&at, math.NaN(), 0), r.Runs(at.Rank)
	for g.step == 0 && len(runs) > 0 && runs[len(runs)-1].Value == p.threshold {
		runs = runs[:len(runs)-1]
	}
	if len(runs) < 3 {
		p.fault = "the tail holds fewer than 3 different values"
		return p
	}
	p.used = runs[len(runs)-1].Last
	p.above = p.used
	tail, known := g.tails[p.threshold]
	if !known {
		tail = newExcesses(runs, p.threshold, g.step).fit()
		g.tails[p.threshold] = tail
	}
	p.xi, p.se = tail.Xi, math.Sqrt(tail.VarXi)
	switch {
	case math.IsNaN(p.xi):
		p.fault = "the likelihood has no maximum within the range of numbers"
	case p.xi == -1:
		p.fault = "the likelihood is largest at its bound ξ = −1: the tail ends abruptly"
	}
	return p
}
