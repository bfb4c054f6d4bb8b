package score

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
)

func TestScoresEqualTheTwoPassFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	const n, truth = 500, 0.7
	for _, offset := range []float64{0, 1e6} { // a large mean would ruin raw sums of powers
		values := generate(n, func(int) float64 { return offset + r.ExpFloat64() })
		squares := generate(n, func(i int) float64 { return (values[i] - truth) * (values[i] - truth) })
		mean, variance := stat.MeanVariance(values, nil)
		mse, spread := stat.MeanStdDev(squares, nil)
		s := scoresOf(truth, values...)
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
		skewed, rival := NewTally(onBeta(0.7), replicates), NewTally(onBeta(0.7), replicates)
		for range replicates {
			estimate := framework.Normal(0.5+0.3*r.ExpFloat64(), 0.1+0.2*r.Float64(), 0.95)
			skewed.Add(&estimate)
			rival.Add(&framework.Estimate{Beta: estimate.Beta + r.NormFloat64()})
		}
		contest, err := Compare(skewed, rival)
		if err != nil {
			t.Fatal(err)
		}
		s, d := skewed.Scores(), contest.Duels[0]
		for name, m := range map[string]Measure{
			"bias": s.Bias, "variance": s.Variance, "sd": s.SD, "RMSE": s.RMSE, "coverage": s.Coverage, "width": s.Width,
			"median error": s.MedianError, "median absolute error": s.MedianAbsError, "interval score": s.IntervalScore,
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
	s := Of([]framework.Estimate{
		{Beta: 1.5, Lower: 1, Upper: 2}, // an end of the interval covers
		{Beta: 3, Lower: 2, Upper: 4},
		{Beta: 0}, // an estimate of zero, without an interval
		framework.Undefined("b"), framework.Undefined("a"), framework.Undefined("b"),
		{Status: framework.StatusFailed, Beta: 99, Note: "crash"},
	}, onBeta(1))
	if s.OK != 3 || s.Undefined != 3 || s.Failed != 1 || s.Intervals != 2 || s.Replicates() != 7 {
		t.Errorf("wrong counts in %+v", s)
	}
	expectNear(t, "bias", s.Bias.Value, 0.5, 1e-15)
	expectNear(t, "RMSE", s.RMSE.Value, math.Sqrt((0.25+4+1)/3), 1e-15)
	expectNear(t, "coverage", s.Coverage.Value, 0.5, 0)
	expectNear(t, "width", s.Width.Value, 1.5, 0)
	expectNear(t, "the median error", s.MedianError.Value, 0.5, 0)
	expectNear(t, "the median absolute error", s.MedianAbsError.Value, 1, 0)
	// The second interval misses by 1, which costs 2/0.05.
	expectNear(t, "the interval score", s.IntervalScore.Value, (1+2+40)/2.0, 1e-14)
}

func TestMediansAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	middle := func(values []float64) float64 {
		slices.Sort(values)
		return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	for _, n := range []int{1, 2, 3, 10, 11, 20_000} {
		for _, truth := range []float64{0.01, 1.5, 99} { // errors of one sign, and of both
			values := generate(n, func(int) float64 { return 1 + math.Round(1e4*r.ExpFloat64())/1e4 })
			s := scoresOf(truth, values...)
			expectNear(t, "the median error", s.MedianError.Value, middle(generate(n, func(i int) float64 { return values[i] - truth })), 0)
			expectNear(t, "the median absolute error", s.MedianAbsError.Value, middle(generate(n, func(i int) float64 { return math.Abs(values[i] - truth) })), 0)
		}
	}
}

func TestWilson(t *testing.T) {
	// R: prop.test(20, 20, correct = FALSE) and prop.test(15, 20, correct = FALSE).
	for share, want := range map[float64][2]float64{1: {0.8388748, 1}, 0.75: {0.5312991, 0.8881383}} {
		lower, upper := Wilson(share, 20, 0.95)
		expectNear(t, "the lower end", lower, want[0], 1e-6)
		expectNear(t, "the upper end", upper, want[1], 1e-6)
	}
}

func TestScoresThatDoNotExistAreUnknown(t *testing.T) {
	none := scoresOf(1, math.NaN())
	one := scoresOf(1, 1.3)
	exact := scoresOf(1, 1)
	noTruth := scoresOf(0, 1, 2)
	for i, x := range []float64{
		none.Mean.Value, none.Bias.Value, none.RMSE.Value, none.Coverage.Value, none.Width.Value, none.MedianError.Value, none.IntervalScore.Value,
		one.Variance.Value, one.Bias.MCSE, one.RMSE.MCSE, one.Coverage.Value, exact.RMSE.MCSE,
		noTruth.Bias.Value, noTruth.RMSE.Value, noTruth.Coverage.Value, noTruth.MedianAbsError.Value,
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
	plain := scoresOf(1e-300, values...)
	for _, factor := range []float64{1e100, 1e307} {
		s := scoresOf(1, generate(len(values), func(i int) float64 { return factor * values[i] })...)
		for name, pair := range map[string][2]Measure{"bias": {s.Bias, plain.Bias}, "RMSE": {s.RMSE, plain.RMSE}, "sd": {s.SD, plain.SD}} {
			expectNear(t, name, pair[0].Value, factor*pair[1].Value, 1e-12)
			expectNear(t, name+"'s error", pair[0].MCSE, factor*pair[1].MCSE, 1e-12)
		}
		if want := factor > 1e154; math.IsInf(s.Variance.Value, 1) != want {
			t.Errorf("at %g the variance is %v", factor, s.Variance)
		}
	}
}
