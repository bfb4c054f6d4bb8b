package analysis

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %.3g", what, got, want, tolerance)
	}
}

func partOf(answers ...framework.Estimate) (p estimates.Part) {
	for i, e := range answers {
		p.Rows = append(p.Rows, estimates.Row{Estimate: e, Method: string(rune('a' + i))})
	}
	p.Lead = &p.Rows[0]
	return p
}

// hillOnPareto draws Hill's estimate from k of n Pareto values, by its exact law.
func hillOnPareto(rng *rand.Rand, beta, k, n float64) framework.Estimate {
	estimate := beta * k / distuv.Gamma{Alpha: k, Beta: 1, Src: rng}.Rand()
	e := framework.Normal(estimate, estimate/math.Sqrt(k), 0.95)
	e.Used, e.Threshold = int64(k), math.Pow(distuv.Beta{Alpha: k + 1, Beta: n - k, Src: rng}.Rand(), -1/beta)
	return e
}

// Over 2,000 studies, the Monte Carlo error of the level is 0.005.
func TestComparisonOfGroupsHasItsLevel(t *testing.T) {
	rng := framework.NewStream("groups").Rand(1)
	rejected := func(groups int, lastBeta float64) (share float64) {
		for range 2000 {
			parts := make([]estimates.Part, groups)
			for i := range parts {
				parts[i] = partOf(hillOnPareto(rng, 1.5, float64(100+200*(i%3)), 1000))
			}
			parts[groups-1].Rows[0].Estimate = hillOnPareto(rng, lastBeta, 100, 1000)
			if compareGroups(parts, 0.95).P < 0.05 {
				share += 1.0 / 2000
			}
		}
		return share
	}
	for _, groups := range []int{2, 5, 60} {
		near(t, "the level", rejected(groups, 1.5), 0.05, 0.015)
	}
	// A gap of 2.8 standard errors has the power 0.8.
	near(t, "the power", rejected(2, 1.5*math.Exp(2.8*math.Sqrt(0.02))), 0.8, 0.03)
}

// With two groups, Q is the square of their difference over its standard error.
func TestComparisonOfTwoGroups(t *testing.T) {
	wide := partOf(framework.Estimate{Beta: 1, SE: 0.3, Lower: 0.1, Upper: 9})
	intervalAlone := partOf(framework.Normal(math.E, 0.4*math.E, 0.95))
	intervalAlone.Lead.SE = 0
	light := partOf(framework.Normal(20, 1, 0.95))
	light.Lead.Verdict = framework.NoPowerTail
	c := compareGroups([]estimates.Part{wide, intervalAlone, light, partOf(framework.Estimate{Beta: 7}), partOf(framework.Undefined("none")), {}}, 0.95)
	near(t, "the number of groups", float64(c.Groups), 2, 0)
	near(t, "Q", c.Q, 1/(0.3*0.3+0.4*0.4), 1e-9)
	near(t, "p", c.P, math.Erfc(math.Sqrt2), 1e-9)
	near(t, "the common β", c.Common, math.Exp(0.36), 1e-9)
	near(t, "the cautious p", c.CautiousP, math.Erfc(1/math.Hypot(8.9/2/framework.CriticalValue(0.95), 0.4)/math.Sqrt2), 1e-9)
}

// The Monte Carlo error of each coverage is 0.005.
func TestWeissmanIntervalsCover(t *testing.T) {
	rng, sample := framework.NewStream("far").Rand(1), framework.Sample{Values: []float64{1}, Counts: []int64{5000}}
	settings := Settings{Level: 0.95, Questions: framework.Questions{Exceedance: []float64{0.01, 1e-6}, Above: []float64{10, 1000}}}
	var covered [2][2]float64
	for range 2000 {
		r := estimates.Row{Estimate: hillOnPareto(rng, 2, 200, 5000)}
		extrapolate(&r, sample, settings)
		for i, q := range r.Quantiles {
			p := r.Probabilities[i] // the two questions are each other's answers
			if q.Lower < p.Size && p.Size < q.Upper {
				covered[i][0]++
			}
			if p.Lower < q.Exceedance && q.Exceedance < p.Upper {
				covered[i][1]++
			}
		}
	}
	for _, pair := range covered {
		near(t, "the coverage of a size", pair[0]/2000, 0.95, 0.015)
		near(t, "the coverage of a probability", pair[1]/2000, 0.95, 0.015)
	}
}

func TestExtrapolationKeepsToItsPlace(t *testing.T) {
	settings := Settings{Level: 0.95, Questions: framework.Questions{Exceedance: []float64{0.5, 0.001, 1e-5}, Above: []float64{5, 100}}}
	sample := framework.Sample{Values: []float64{1}, Counts: []int64{1000}}
	own := framework.Quantile{Exceedance: 1e-5, Size: 7}
	given := estimates.Row{Estimate: framework.Estimate{Beta: 2, Lower: 1, Upper: 4, Threshold: 10, Used: 100, Quantiles: []framework.Quantile{own}}}
	r := given
	extrapolate(&r, sample, settings)
	if len(r.Quantiles) != 2 || r.Quantiles[0] != own || len(r.Probabilities) != 1 || r.Xi != (framework.Xi{Given: true, Value: 0.5, Lower: 0.25, Upper: 1}) {
		t.Fatalf("got %+v", r)
	}
	near(t, "the size", r.Quantiles[1].Size, 100, 1e-9)
	near(t, "the probability", r.Probabilities[0].Probability, 0.001, 1e-12)
	for _, in := range []framework.Incomplete{{Censored: []int64{1}}, {Ceiling: 50}} {
		r, sample.Incomplete = given, &in
		if extrapolate(&r, sample, settings); len(r.Quantiles) != 1 || len(r.Probabilities) != 0 {
			t.Errorf("%+v: got %+v", in, r)
		}
	}
}

func TestSlopeStartsOnTheData(t *testing.T) {
	data := framework.Series{X: []float64{1.5, 3, 6, 12}, Y: []float64{1, 0.5, 0.25, 0.125}}
	line := slope(estimates.Row{Estimate: framework.Estimate{Beta: 1, Threshold: 2}}, data, framework.Sample{Values: data.X})
	last := len(line.X) - 1
	for i, want := range []float64{3, 0.5, 12, 0.125} {
		near(t, "an end of the line", []float64{line.X[0], line.Y[0], line.X[last], line.Y[last]}[i], want, 1e-12)
	}
}

func TestDoubts(t *testing.T) {
	sample := framework.Sample{Values: []float64{1, 100}, Counts: []int64{999, 1}}
	sound := framework.Estimate{Beta: 1, SE: 0.02, Threshold: 10, Used: 50}
	with := func(change func(*framework.Estimate)) framework.Estimate {
		e := sound
		change(&e)
		return e
	}
	far := with(func(e *framework.Estimate) { e.Beta = 1.11 })
	for _, c := range []struct {
		want      string
		part      estimates.Part
		questions framework.Questions
	}{
		{part: partOf(sound, with(func(e *framework.Estimate) { e.Beta = 1.09 })), questions: framework.Questions{Exceedance: []float64{2e-4}, Above: []float64{900}}},
		{part: partOf(sound, with(func(e *framework.Estimate) { e.Beta, e.SE = 2, 0.4 }))},
		{part: partOf(with(func(e *framework.Estimate) { e.Used, e.Verdict = 5, framework.NoPowerTail }), far)},
		{part: partOf(with(func(e *framework.Estimate) { e.Threshold, e.Verdict = 11, framework.PowerTail }))},
		{want: "a gives 1 and b gives 1.11, 4 standard errors apart", part: partOf(sound, far)},
		{want: "a uses 49 of the observations", part: partOf(with(func(e *framework.Estimate) { e.Used = 49 }))},
		{want: "from 11 to 100", part: partOf(with(func(e *framework.Estimate) { e.Threshold = 11 }))},
		{want: "20 times rarer", part: partOf(sound), questions: framework.Questions{Exceedance: []float64{5e-5}}},
		{want: "a size of 1100 lies far beyond", part: partOf(sound), questions: framework.Questions{Above: []float64{1100}}},
		{want: "cannot be trusted", part: partOf(with(func(e *framework.Estimate) { e.Verdict = framework.CutOff })), questions: framework.Questions{Above: []float64{50}}},
	} {
		addDoubts(&c.part, sample, Settings{Level: 0.95, Questions: c.questions})
		if got := strings.Join(append(c.part.Warnings, c.part.Lead.Warnings...), "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" || strings.Contains(got, "\n") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
