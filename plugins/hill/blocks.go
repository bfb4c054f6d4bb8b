package hill

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Blocks is Hill's estimator for a series, with the variance M₁²·D/k. The
// inflation D is n/(rk) times the variance of the number of values above Xₖ₊₁ in blocks of r values.
//
// It gives D as the extra figure inflation. It gives a warning exactly when extremes
// cluster significantly, and is undefined where the values are sorted or nearly so.
type Blocks struct {
	K        framework.NumberOrWord `param:"k" default:"auto" words:"auto" range:"[1,1e18]" help:"order statistics used; auto stops before the estimate drifts"`
	Fraction *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter   *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
	Block    *int                   `param:"block" range:"[1,1e9]" help:"values in a block; √n unless given"`
	Gap      *int                   `param:"gap" range:"[0,1e9]" help:"values left out between two blocks; a twentieth of a block unless given"`
}

// Describe implements [framework.Estimator].
func (Blocks) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "hill-blocks", Version: "1", Help: "Hill's estimator for a series, with an interval that allows for clusters of extremes",
		Needs: framework.TimeOrder, Specialist: true, SharesSample: true,
	}
}

func (b Blocks) request() request {
	q := request{k: b.K, fraction: b.Fraction, jitter: b.Jitter, rules: onlyAuto}
	switch {
	case b.Block != nil && *b.Block < 1:
		q.invalid = &framework.ParamError{Param: "block", Problem: "must be at least 1"}
	case b.Gap != nil && *b.Gap < 0:
		q.invalid = &framework.ParamError{Param: "gap", Problem: "must not be negative"}
	}
	return q
}

// Check implements [framework.Checker].
func (b Blocks) Check() error { return b.request().check() }

// Estimate implements [framework.Estimator].
func (b Blocks) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return b.request().run(sample, opts, func(t task) framework.Estimate {
		blocks := b.cut(sample.Series)
		switch {
		case len(sample.Series) == 0:
			return framework.Undefined("the sample has no time order")
		case looksSorted(sample):
			return framework.Undefined("the values are sorted or nearly so, and are no stationary series")
		case blocks.count() < fewestBlocks:
			return framework.Undefined("the series has fewer than 5 blocks; it is too short, or block and gap are too long")
		}
		e, p := blocks.formula().estimate(t, blocks.auto)
		if e.Status != framework.StatusOK {
			return e
		}
		clusters := blocks.above(t.ranking.At(p.used + 1).Observed)
		pValue := clusters.pValue()
		e.Extras = append(e.Extras, framework.Extra{Name: "inflation", Value: clusters.inflation}, framework.Extra{Name: "p", Value: pValue})
		if pValue < clusterLevel {
			e.Warnings = []string{clusters.warning()}
		}
		return e
	})
}

const fewestBlocks = 5

// blocking is a series, cut into blocks with gaps between them.
type blocking struct {
	series      []float64
	length, gap int
}

func (b Blocks) cut(series []float64) blocking {
	length := max(1, int(math.Sqrt(float64(len(series)))))
	if b.Block != nil {
		length = *b.Block
	}
	if b.Gap != nil {
		return blocking{series, length, *b.Gap}
	}
	return blocking{series, length, length / 20}
}

func (b blocking) count() int { return len(b.series) / (b.length + b.gap) }

// above surveys the values above a threshold.
func (b blocking) above(threshold float64) clusters {
	c := clusters{n: len(b.series), blocks: b.count()}
	counts, period := make([]float64, c.blocks), b.length+b.gap
	for time, x := range b.series {
		if x > threshold {
			c.times = append(c.times, time)
			if time/period < len(counts) && time%period < b.length {
				counts[time/period]++
			}
		}
	}
	c.mean, c.variance = stat.MeanVariance(counts, nil)
	c.inflation = float64(c.n) / (float64(b.length) * float64(len(c.times))) * c.variance
	return c
}

func (b blocking) formula() *formula {
	f := new(*hillFormula)
	f.title, f.costly = "Hill plot for a series", true
	f.at = func(r *ranked.Sample, k float64) point {
		p := hillFormula.at(r, k)
		c := b.above(r.At(p.used + 1).Observed)
		if len(c.times) == 0 {
			return p
		}
		// Few clusters make D itself uncertain, and it is never taken to be below
		// that of independent values, which is 1 − k/n.
		independent := 1 - float64(len(c.times))/float64(c.n)
		inflation := max(1, c.inflation/independent)
		p.df = max(1, 1/(1/float64(c.blocks-1)+inflation/float64(len(c.times))))
		if c.inflation > 0 {
			p.se, p.stretch = p.se*math.Sqrt(c.inflation), math.Sqrt(inflation/c.inflation)
		}
		return p
	}
	return f
}

// auto is the usual rule, with all standard errors inflated as that at its ceiling is.
func (b blocking) auto(f *formula, t task) (choice, *refusal) {
	ceiling, refused := f.autoCeiling(t)
	if refused != nil {
		return choice{}, refused
	}
	inflation := 1.0
	if d := b.above(t.ranking.At(int64(ceiling) + 1).Observed).inflation; d > 1 {
		inflation = d
	}
	return auto(fromMoments("", 1, func(k, m1, _ float64) (xi, se float64) { return m1, m1 * math.Sqrt(inflation/k) }), t)
}
