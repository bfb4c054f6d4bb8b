package hill

import (
	"cmp"
	"math"

	"github.com/tailbench/tailbench/framework"
)

// Hill is the estimator ξ = M₁(k) of Hill (1975). It allows for censored or
// capped values, or for a known ceiling.
type Hill struct {
	K         framework.NumberOrWord `param:"k" default:"bootstrap" words:"bootstrap,samsee,bab,distance,auto" range:"[1,1e18]" help:"order statistics used, or the rule that chooses their number"`
	Fraction  *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter    *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
	Resamples int                    `param:"resamples" default:"500" range:"[1,1e6]" help:"resamples of each size in the double bootstrap"`
}

const hillHandles = framework.Censored | framework.Capped | framework.Truncated

var hillRules = []string{"bootstrap", "samsee", "bab", "distance", "auto"}

// Describe implements [framework.Estimator].
func (Hill) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "hill", Version: "1", Help: "Hill's mean log-excess of the k largest values, with k by the double bootstrap",
		Handles: hillHandles, SharesSample: true,
	}
}

func (h Hill) request() request {
	return request{k: h.K, fraction: h.Fraction, jitter: h.Jitter, rules: hillRules, handles: hillHandles, invalid: checkResamples(h.Resamples)}
}

// Check implements [framework.Checker].
func (h Hill) Check() error { return h.request().check() }

// Estimate implements [framework.Estimator].
func (h Hill) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return h.request().run(sample, opts, func(t task) framework.Estimate {
		if sample.Forms() != 0 {
			return hillOnIncomplete(t)
		}
		e, _ := hillFormula.estimate(t, h.choose)
		return e
	})
}

func (h Hill) choose(f *formula, t task) (choice, *refusal) {
	switch t.rule() {
	case "samsee":
		return samsee(t.ranking)
	case "bab":
		return bab(t.ranking)
	case "distance":
		return leastDistance(t.ranking)
	case "auto":
		return auto(f, t)
	}
	return doubleBootstrap(t.ranking, cmp.Or(h.Resamples, defaultResamples), t.opts)
}

var hillFormula = fromMoments("Hill plot", 1, func(k, m1, _ float64) (xi, se float64) { return m1, m1 / math.Sqrt(k) })
