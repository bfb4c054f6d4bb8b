package analysis

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/estimates"
)

// extrapolate fills in what follows from a row's β, where its estimator gave no answer of its own.
func extrapolate(r *estimates.Row, sample framework.Sample, settings Settings) {
	if !r.OK() || r.Beta <= 0 || r.Estimand != framework.Tail {
		return
	}
	if !r.Xi.Given {
		r.Xi = framework.Xi{Given: true, Value: 1 / r.Beta, SE: r.SE / r.Beta / r.Beta}
		if r.Lower > 0 {
			r.Xi.Lower, r.Xi.Upper = 1/r.Upper, 1/r.Lower
		}
	}
	// Censoring and a ceiling both change the share of the law that lies above the threshold.
	if r.Threshold <= 0 || r.Used == 0 || r.Used > sample.N() || sample.Forms()&(framework.Censored|framework.Truncated) != 0 {
		return
	}
	tail := powerTail{r.Estimate, sample.N(), settings.Level}
	for _, p := range settings.Questions.Exceedance {
		if q, ok := tail.quantile(p); ok && !slices.ContainsFunc(r.Quantiles, func(own framework.Quantile) bool { return own.Exceedance == p }) {
			r.Quantiles = append(r.Quantiles, q)
		}
	}
	for _, x := range settings.Questions.Above {
		if p, ok := tail.probabilityIn(sample, x); ok && !slices.ContainsFunc(r.Probabilities, func(own framework.TailProbability) bool { return own.Size == x }) {
			r.Probabilities = append(r.Probabilities, p)
		}
	}
}

// powerTail is Weissman's (1978) law P(S > x) = (used/n)·(x/threshold)^−β. It
// says nothing of sizes below the threshold.
type powerTail struct {
	framework.Estimate
	n     int64
	level float64
}

func (t powerTail) share() float64 { return float64(t.Used) / float64(t.n) }

// shareError is half the width of the interval for ln(used/n).
func (t powerTail) shareError() float64 {
	return framework.CriticalValue(t.level) * math.Sqrt((1-t.share())/float64(t.Used))
}

// quantile's interval adds in squares, on each side and for the logarithm of
// the size, the errors from β and from the share, which are independent.
func (t powerTail) quantile(p float64) (framework.Quantile, bool) {
	reach := math.Log(t.share() / p)
	size, ok := score.Weissman(&t.Estimate, t.n, p)
	q := framework.Quantile{Exceedance: p, Size: size}
	if t.Lower > 0 {
		lower := q.Size * math.Exp(-math.Hypot(reach*(1/t.Beta-1/t.Upper), t.shareError()/t.Beta))
		upper := q.Size * math.Exp(math.Hypot(reach*(1/t.Lower-1/t.Beta), t.shareError()/t.Beta))
		if !math.IsInf(upper, 0) {
			q.Lower, q.Upper = lower, upper
		}
	}
	return q, ok && reach >= 0 && !math.IsInf(q.Size, 0)
}

// probability's interval is made like that of quantile.
func (t powerTail) probability(x float64) (framework.TailProbability, bool) {
	reach := math.Log(x) - math.Log(t.Threshold)
	logP := math.Log(t.share()) - t.Beta*reach
	p := framework.TailProbability{Size: x, Probability: math.Exp(logP)}
	if t.HasInterval() {
		p.Lower = math.Exp(logP - math.Hypot(reach*(t.Upper-t.Beta), t.shareError()))
		p.Upper = min(1, math.Exp(logP+math.Hypot(reach*(t.Beta-t.Lower), t.shareError())))
	}
	return p, reach >= 0
}

// probabilityIn allows for bins with whole edges, such as 1–4 and 5–9, where "above 4"
// means "from 5 on" if they hold whole numbers. Its interval covers both readings.
func (t powerTail) probabilityIn(sample framework.Sample, x float64) (framework.TailProbability, bool) {
	p, ok := t.probability(x)
	if _, isEdge := slices.BinarySearch(sample.Values, x+1); !isEdge || !sample.Forms().Has(framework.Binned) || !sample.Whole() {
		return p, ok
	}
	whole, inTail := t.probability(x + 1)
	if whole.Size = x; ok {
		whole.Upper = p.Upper
	}
	return whole, inTail
}

// slope returns the row's power law from the first of the data's points at or
// beyond its threshold, to the last point or to half its height.
func slope(r estimates.Row, data framework.Series, sample framework.Sample) (line framework.Series) {
	first, _ := slices.BinarySearch(data.X, r.Threshold)
	last := len(data.X) - 1
	if !r.OK() || r.Beta <= 0 || r.Estimand != framework.Tail || first >= last || data.X[first] <= 0 || data.Y[last] <= 0 {
		return line
	}
	// A whole number x stands for the sizes from half a step below it on.
	shift := 0.0
	if values := sample.Above(0).Values; sample.Whole() && sample.Forms()&framework.Binned == 0 {
		shift = data.X[0] / 2
		for i := 1; i < len(values); i++ {
			shift = min(shift, (values[i]-values[i-1])/2)
		}
	}
	from, height := math.Log(data.X[first]-shift), data.Y[first]
	span := min(math.Log(data.X[last]-shift)-from, math.Log(2*height/data.Y[last])/r.Beta)
	const points = 30
	for i := range points + 1 {
		along := span * float64(i) / points
		line.X, line.Y = append(line.X, math.Exp(from+along)+shift), append(line.Y, height*math.Exp(-r.Beta*along))
	}
	return line
}
