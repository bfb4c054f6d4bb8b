package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Truncated is Hill's estimator for a power law that ends at an unknown point,
// after Aban, Meerschaert and Panorska (2006). It gives the test of truncation
// of Beirlant, Fraga Alves and Gomes (2016) as the extra figure p.
type Truncated struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[3,1e18]" help:"order statistics used; auto stops before the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Truncated) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "hill-truncated", Version: "1", Help: "Hill's estimator for a power law that is cut off at the largest value, with a test of truncation",
		Specialist: true, SharesSample: true,
	}
}

func (tr Truncated) request() request {
	return request{k: tr.K, fraction: tr.Fraction, jitter: tr.Jitter, rules: onlyAuto}
}

// Check implements [framework.Checker].
func (tr Truncated) Check() error { return tr.request().check() }

// Estimate implements [framework.Estimator].
func (tr Truncated) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return tr.request().run(sample, opts, func(t task) framework.Estimate {
		e, p := truncatedFormula.estimate(t, auto)
		if e.Status == framework.StatusOK {
			e.Extras = append(e.Extras, framework.Extra{Name: "p", Value: truncationP(t.ranking, p.used)})
		}
		return e
	})
}

var truncatedFormula = &formula{
	title: "Truncated Hill plot", leastK: 3, multiple: 1, beyond: 1,
	ceiling: func(n float64) float64 { return math.Pow(n, 0.75) },
	at: func(r *ranked.Sample, k float64) point {
		at := r.At(int64(k) + 1)
		return truncatedPoint(&at, at.Depth)
	},
}

// truncatedPoint maximises the likelihood of log-excesses that cannot pass span.
func truncatedPoint(at *ranked.Position, span float64) point {
	hill, _, _ := at.Moments()
	share := hill / span
	if !(0 < share && share < 0.5-1e-5) {
		p := pointAbove(at, math.NaN(), 0)
		p.fault = "the density of the logarithms does not fall toward the upper end, so no β > 0 fits"
		return p
	}
	excess := func(t float64) float64 { return truncatedMean(t) - share }
	t := findRoot(excess, 6*(0.5-share), 2/share)
	xi, ratio := span/t, t/2/math.Sinh(t/2)
	return pointAbove(at, xi, xi/math.Sqrt(float64(at.Rank-1)*(1-ratio*ratio)))
}

// truncatedMean returns the mean log-excess as a share of its bound, where t is β times that bound. It is below ½.
func truncatedMean(t float64) float64 { return 1/t - 1/math.Expm1(t) }

// truncationP returns the p-value of the hypothesis that the tail is not truncated.
func truncationP(r *ranked.Sample, k int64) float64 {
	at := r.At(k + 1)
	hill, _, _ := at.Moments()
	mean := meanRatioPower(r, &at, -1/hill)
	return math.Erfc(-math.Sqrt(6*float64(k))*(mean-0.5)/(1-mean)) / 2
}
