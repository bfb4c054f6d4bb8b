package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/recordtest"
)

// scoreEstimates scores a cell with one entry for each column.
func scoreEstimates(t *testing.T, truth float64, columns ...[]framework.Estimate) Cell {
	t.Helper()
	cell := recordtest.Cell("s", 100, int64(len(columns[0])), truth, slices.Repeat([]string{"e"}, len(columns))...)
	scored, err := OfCell(recordtest.Results{Fill: func(_ record.Cell, entry int, row *record.Row) bool {
		if row.Replicate > int64(len(columns[entry])) {
			return false
		}
		row.Estimate = columns[entry][row.Replicate-1]
		return true
	}}, cell, 0.95, nil)
	if err != nil {
		t.Fatal(err)
	}
	return scored
}

// scoreValues takes NaN for an undefined estimate.
func scoreValues(t *testing.T, truth float64, columns ...[]float64) Cell {
	t.Helper()
	estimates := make([][]framework.Estimate, len(columns))
	for i, column := range columns {
		for _, beta := range column {
			estimate := framework.Estimate{Beta: beta}
			if math.IsNaN(beta) {
				estimate = framework.Undefined("hard")
			}
			estimates[i] = append(estimates[i], estimate)
		}
	}
	return scoreEstimates(t, truth, estimates...)
}

func generate(n int, value func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func expectNear(t *testing.T, name string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}

func TestScoresEqualTheTwoPassFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const n, truth = 500, 0.7
	for _, offset := range []float64{0, 1e6} { // a large mean would ruin raw sums of powers
		values := generate(n, func(int) float64 { return offset + r.ExpFloat64() })
		squares := generate(n, func(i int) float64 { return (values[i] - truth) * (values[i] - truth) })
		mean, variance := stat.MeanVariance(values, nil)
		mse, spread := stat.MeanStdDev(squares, nil)
		s := scoreValues(t, truth, values).Scores[0]
		for name, pair := range map[string][2]float64{
			"bias": {s.Bias.Value, mean - truth}, "its error": {s.Bias.MCSE, math.Sqrt(variance / n)},
			"variance": {s.Variance.Value, variance}, "sd": {s.SD.Value, math.Sqrt(variance)},
			"variance's error": {s.Variance.MCSE, math.Sqrt((stat.Moment(4, values, nil) - variance*variance*(n-3)/(n-1)) / n)},
			"RMSE":             {s.RMSE.Value, math.Sqrt(mse)}, "RMSE's error": {s.RMSE.MCSE, spread / math.Sqrt(n) / (2 * math.Sqrt(mse))},
		} {
			expectNear(t, name, pair[0], pair[1], 1e-7)
		}
	}
}

func TestMonteCarloErrorsMatchTheScatterOfRepeatedStudies(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	const studies, replicates = 400, 1000
	values, errors := map[string][]float64{}, map[string][]float64{}
	for range studies {
		var skewed, rival []framework.Estimate
		for range replicates {
			beta := 0.5 + 0.3*r.ExpFloat64()
			skewed = append(skewed, framework.Normal(beta, 0.1+0.2*r.Float64(), 0.95))
			rival = append(rival, framework.Estimate{Beta: beta + r.NormFloat64()})
		}
		scored := scoreEstimates(t, 0.7, skewed, rival)
		s, d := scored.Scores[0], scored.Contests[0].Duels[0]
		for name, m := range map[string]Measure{
			"bias": s.Bias, "variance": s.Variance, "sd": s.SD, "RMSE": s.RMSE, "coverage": s.Coverage, "width": s.Width,
			"difference": d.Difference, "log ratio": d.LogRatio,
		} {
			values[name], errors[name] = append(values[name], m.Value), append(errors[name], m.MCSE)
		}
	}
	for name := range values {
		// A standard deviation over 400 studies has a relative error of 3.5%.
		expectNear(t, "the error of the "+name, stat.Mean(errors[name], nil), stat.StdDev(values[name], nil), 0.14)
	}
}

func TestWhatCountsTowardWhichScore(t *testing.T) {
	s := scoreEstimates(t, 1, []framework.Estimate{
		{Beta: 1.5, Lower: 1, Upper: 2}, // an end of the interval covers
		{Beta: 3, Lower: 2, Upper: 4},
		{Beta: 0}, // an estimate of zero, without an interval
		framework.Undefined("b"), framework.Undefined("a"), framework.Undefined("b"),
		{Status: framework.StatusFailed, Beta: 99, Note: "crash"},
	}).Scores[0]
	if s.OK != 3 || s.Undefined != 3 || s.Failed != 1 || s.Intervals != 2 || s.Replicates() != 7 {
		t.Errorf("wrong counts in %+v", s)
	}
	expectNear(t, "bias", s.Bias.Value, 0.5, 1e-15)
	expectNear(t, "RMSE", s.RMSE.Value, math.Sqrt((0.25+4+1)/3), 1e-15)
	expectNear(t, "coverage", s.Coverage.Value, 0.5, 0)
	expectNear(t, "width", s.Width.Value, 1.5, 0)
	want := []Reason{{framework.StatusUndefined, "b", 2}, {framework.StatusUndefined, "a", 1}, {framework.StatusFailed, "crash", 1}}
	if !slices.Equal(s.Reasons, want) {
		t.Errorf("got the reasons %v, want %v", s.Reasons, want)
	}
}

func TestScoresThatDoNotExistAreUnknown(t *testing.T) {
	none := scoreValues(t, 1, []float64{math.NaN()}).Scores[0]
	one := scoreValues(t, 1, []float64{1.3}).Scores[0]
	exact := scoreValues(t, 1, []float64{1}).Scores[0]
	noTruth := scoreValues(t, 0, []float64{1, 2}).Scores[0]
	for i, x := range []float64{
		none.Mean.Value, none.Bias.Value, none.RMSE.Value, none.Coverage.Value, none.Width.Value, none.Shape.Median,
		one.Variance.Value, one.Bias.MCSE, one.RMSE.MCSE, one.Coverage.Value, exact.RMSE.MCSE,
		noTruth.Bias.Value, noTruth.RMSE.Value, noTruth.Coverage.Value,
	} {
		if !math.IsNaN(x) {
			t.Errorf("figure %d is %g, want NaN", i, x)
		}
	}
	expectNear(t, "the RMSE of one estimate", one.RMSE.Value, 0.3, 1e-15)
	expectNear(t, "the variance without a truth", noTruth.Variance.Value, 0.5, 0)
}

func TestHugeEstimatesScaleAndNeverOverflowSilently(t *testing.T) {
	values := []float64{1e-70, 1, -3, 2, 17, 5}
	plain := scoreValues(t, 1e-300, values).Scores[0]
	for _, factor := range []float64{1e100, 1e307} {
		s := scoreValues(t, 1, generate(len(values), func(i int) float64 { return factor * values[i] })).Scores[0]
		for name, pair := range map[string][2]Measure{"bias": {s.Bias, plain.Bias}, "RMSE": {s.RMSE, plain.RMSE}, "sd": {s.SD, plain.SD}} {
			expectNear(t, name, pair[0].Value, factor*pair[1].Value, 1e-12)
			expectNear(t, name+"'s error", pair[0].MCSE, factor*pair[1].MCSE, 1e-12)
		}
		if want := factor > 1e154; s.Overflowed() != want || s.Variance.Known() == want {
			t.Errorf("at %g the variance is %v and Overflowed is %v", factor, s.Variance, s.Overflowed())
		}
	}
}

func TestReasonsAreBoundedAndAllCounted(t *testing.T) {
	var estimates []framework.Estimate
	for i := range 1000 {
		estimates = append(estimates, framework.Undefined(strconv.Itoa(i)))
	}
	reasons, total := scoreEstimates(t, 1, estimates).Scores[0].Reasons, int64(0)
	for _, reason := range reasons {
		total += reason.Count
	}
	if len(reasons) > maxReasons+1 || total != 1000 {
		t.Errorf("%d reasons count %d rows", len(reasons), total)
	}
}

func TestShapeOfANormalLaw(t *testing.T) {
	law := distuv.Normal{Mu: 2, Sigma: 0.1}
	values := generate(ShapeReplicates, func(i int) float64 { return law.Quantile((float64(i) + 0.5) / ShapeReplicates) })
	values[0] = -1e9 // must not flatten the density
	shape := scoreValues(t, 2, values).Scores[0].Shape
	for p, got := range map[float64]float64{0.025: shape.Low, 0.25: shape.Q1, 0.5: shape.Median, 0.75: shape.Q3, 0.975: shape.High} {
		expectNear(t, "a quantile", got, law.Quantile(p), 1e-4)
	}
	if len(shape.X) == 0 {
		t.Fatal("no density")
	}
	for i, x := range shape.X {
		// Smoothing lowers the peak of 3.99 by about 1.5%.
		if math.Abs(shape.Density[i]-law.Prob(x)) > 0.08 {
			t.Errorf("the density at %g is %g, want %g", x, shape.Density[i], law.Prob(x))
		}
	}
}
