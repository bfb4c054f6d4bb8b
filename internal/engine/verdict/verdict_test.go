package verdict

import (
	"math"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// quantiles is a sample of n that follows Pareto's law with no noise.
func quantiles(n int, beta float64) framework.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Pow((float64(i)+0.5)/float64(n), -1/beta)
	}
	return framework.Tabulate(values)
}

func answer(name string, beta, se, threshold float64, used int64) Answer {
	e := framework.Normal(beta, se, 0.95)
	e.Threshold, e.Used = threshold, used
	return Answer{name, e}
}

func TestWarnings(t *testing.T) {
	long := quantiles(1000, 1) // up to 2000
	a := answer("a", 1, 0.03, 1, 1000)
	onlyInterval := answer("b", 1.3, 0.03, 1, 1000)
	onlyInterval.SE = 0
	for _, c := range []struct {
		name    string
		sample  framework.Sample
		answers []Answer
		want    string
	}{
		{"sound", long, []Answer{a, answer("b", 1.3, 0.2, 50, 20)}, ""},
		{"apart", long, []Answer{a, answer("b", 1.2, 0.03, 1, 1000), answer("c", 1.3, 0.04, 1, 1000)}, "a gives 1 and c gives 1.3, 6 standard errors"},
		{"apart by intervals", long, []Answer{a, onlyInterval}, "7 standard errors"},
		{"apart by a trifle", long, []Answer{answer("a", 1, 1e-4, 1, 1000), answer("b", 1.02, 1e-4, 1, 1000)}, ""},
		{"no uncertainty to judge by", long, []Answer{a, {"b", framework.Estimate{Beta: 2}}}, ""},
		{"few used", long, []Answer{{"z", framework.Undefined("no")}, answer("b", 1, 0.2, 50, 20), a}, "too short: b uses 20"},
		{"narrow", long, []Answer{answer("b", 1, 0.2, 500, 60)}, "from 500 to 2000"},
		{"few values", quantiles(5, 1), nil, "values above 0 is 5"},
		{"no returns", framework.Sample{Chain: &framework.Chain{Horizon: 9, Censored: 9}}, nil, "completed returns is 0"},
		{"all equal", framework.Sample{Values: []float64{0, 5}, Counts: []int64{9, 1e9}}, nil, "no power law fits"},
		{"the ends of float64", framework.Sample{Values: []float64{5e-324, 1, math.MaxFloat64}, Counts: []int64{50, 5, 1}}, nil, "no power law fits"},
	} {
		got := Warnings(c.sample, c.answers, 0.95)
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want)) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestPileAtTheLargestValue(t *testing.T) {
	for count, warned := range map[int64]bool{1: false, pile: false, pile + 1: true} {
		sample := quantiles(1000, 1)
		sample.Values, sample.Counts = append(sample.Values, 99999), append(sample.Counts, count)
		got := strings.Join(Warnings(sample, nil, 0.95), "\n")
		if strings.Contains(got, "the largest value, 99999, occurs") != warned {
			t.Errorf("%d times: got %q", count, got)
		}
	}
}
