package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/extrapolate"
)

// Moment is the estimator ξ = M₁ + 1 − ½/(1 − M₁²/M₂) of Dekkers, Einmahl and
// de Haan (1989).
type Moment struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[2,1e18]" help:"order statistics used; auto is n^(2/3), or less where the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k or fraction is given"`
}

// Describe implements [framework.Estimator].
func (Moment) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "moment", Version: "1", Help: "Dekkers, Einmahl and de Haan's moment estimator, which can also find that a tail is light",
		SharesSample: true,
	}
}

func (m Moment) request() request {
	return request{k: m.K, fraction: m.Fraction, jitter: m.Jitter, rules: onlyAuto}
}

// Check implements [framework.Checker].
func (m Moment) Check() error { return m.request().check() }

// Estimate implements [framework.Estimator].
func (m Moment) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return m.request().run(sample, opts, momentFormula.withAuto)
}

var momentFormula = func() *formula {
	f := fromMoments("Moment estimator over k", 2, func(k, m1, m2 float64) (xi, se float64) {
		xi = m1 + 1 - 0.5/(1-m1*m1/m2)
		if m1*m1 >= m2*(1-1e-12) { // equal excesses, whose variance is 0 but for rounding
			xi = math.Inf(-1)
		}
		heavy := max(xi, 0)
		return xi, math.Sqrt((1 + heavy*heavy) / k)
	})
	f.signed, f.tail = true, momentTail
	f.lightSE = func(p point) float64 { return math.Sqrt(momentErrors(p).VarXi) }
	return f
}()

// momentTail has the authors' scale Xₖ₊₁·M₁·(1 − min(ξ, 0)).
func momentTail(t task, p point) extrapolate.Tail {
	at := t.ranking.At(p.used + 1)
	m1, _, _ := at.Moments()
	tail := momentErrors(p)
	tail.Threshold, tail.Xi, tail.Scale = p.threshold, p.xi, p.threshold*m1*(1-min(p.xi, 0))
	tail.Share, tail.VarLogShare = shareOf(t, p.used)
	return tail
}

// shareOf returns a count as a share of the sample, with the variance of its logarithm.
func shareOf(t task, count int64) (share, varLog float64) {
	share = float64(count) / float64(t.ranking.Total)
	return share, (1 - share) / float64(count)
}

// momentErrors applies the delta method to the relative errors a of M₁ and b of
// M₂. In the limit, the log-excesses have moments in proportion to j!/Π(1 − i·min(ξ, 0)) over i ≤ j.
func momentErrors(p point) extrapolate.Tail {
	g := min(p.xi, 0)
	m := [5]float64{1}
	for j := 1; j < len(m); j++ {
		m[j] = m[j-1] * float64(j) / (1 - float64(j)*g)
	}
	aa, ab, bb := m[2]/(m[1]*m[1])-1, m[3]/(m[1]*m[2])-1, m[4]/(m[2]*m[2])-1
	covariance := func(x, y [2]float64) float64 {
		return (x[0]*y[0]*aa + (x[0]*y[1]+x[1]*y[0])*ab + x[1]*y[1]*bb) / p.k
	}
	ratio := m[1] * m[1] / m[2]
	slope := ratio / ((1 - ratio) * (1 - ratio))
	xi, logScale := [2]float64{max(p.xi, 0) - slope, slope / 2}, [2]float64{1, 0}
	if g < 0 {
		logScale = [2]float64{1 - xi[0]/(1-g), -xi[1] / (1 - g)}
	}
	return extrapolate.Tail{VarXi: covariance(xi, xi), VarLogScale: covariance(logScale, logScale), Covariance: covariance(xi, logScale)}
}
