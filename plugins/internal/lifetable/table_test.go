package lifetable

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// power returns the likelihood of P(X > x) ∝ x^−β, with its gradient in ln β.
func power(t *Table, beta float64) Likelihood {
	var law []Point
	for _, cut := range t.Cuts {
		law = append(law, Point{beta * cut.Log, [2]float64{beta * cut.Log}})
	}
	return t.Likelihood(0, law)
}

// Each case writes out the textbook likelihood, up to a constant.
func TestLikelihoodOfEachForm(t *testing.T) {
	between := func(beta, from, to float64) float64 { return math.Log(math.Pow(from, -beta) - math.Pow(to, -beta)) }
	density := func(beta float64, values ...float64) (sum float64) {
		for _, v := range values {
			sum += math.Log(beta) - beta*math.Log(v)
		}
		return sum
	}
	inf := math.Inf(1)
	exact := []float64{1, 1.2345678, math.Sqrt2, math.E, math.Pi, 9.87654321, 41.4213562}
	with := func(s framework.Sample, in framework.Incomplete) framework.Sample {
		s.Incomplete = &in
		return s
	}
	whole := framework.Sample{Values: []float64{1, 2, 4}, Counts: []int64{9, 4, 2}}
	lattice := func(b float64) float64 {
		return 9*between(b, 1, 3) + 4*between(b, 3, 5) + 2*between(b, 7, 9) // in half spans
	}
	chain := whole
	chain.Chain = &framework.Chain{Horizon: 35, Visits: 16, Censored: 10}
	for name, c := range map[string]struct {
		sample framework.Sample
		want   func(beta float64) float64
	}{
		"exact": {tabulate(exact...), func(b float64) float64 { return density(b, exact[1:]...) }},
		"censored": {with(tabulate(exact...), framework.Incomplete{Censored: []int64{0, 0, 1, 0, 0, 1, 0}}), func(b float64) float64 {
			return density(b, exact[1], exact[3], exact[4], exact[6]) - b*math.Log(exact[2]*exact[5])
		}},
		"capped": {with(tabulate(append(exact, 50, 50, 50)...), framework.Incomplete{Cap: 50}), func(b float64) float64 {
			return density(b, exact[1:]...) + 3*between(b, 50, inf)
		}},
		"truncated": {with(tabulate(exact...), framework.Incomplete{Ceiling: 60}), func(b float64) float64 {
			return density(b, exact[1:]...) - 6*between(b, 1, 60)
		}},
		"truncated and censored": {with(whole, framework.Incomplete{Ceiling: 6, Censored: []int64{0, 1, 0}}), func(b float64) float64 {
			return lattice(b) - between(b, 3, 5) + between(b, 3, 13) - 15*between(b, 1, 13)
		}},
		"binned": {with(framework.Sample{Values: []float64{1.5, 3, 12}, Counts: []int64{9, 4, 2}}, framework.Incomplete{Upper: []float64{3, 6, inf}}), func(b float64) float64 {
			return 9*between(b, 1, 2) + 4*between(b, 2, 4) + 2*between(b, 8, inf)
		}},
		"lattice":              {whole, lattice},
		"unfinished excursion": {chain, func(b float64) float64 { return lattice(b) + between(b, 21, inf) }},
		"rounded logarithms": {framework.Sample{Values: []float64{1, math.E, math.E * math.E, math.Exp(3)}, Counts: []int64{9, 4, 2, 2}}, func(b float64) float64 {
			return 17*between(b, 1, math.E) - b*(4+2*2+2*3)
		}},
	} {
		table := New(c.sample)
		trial.Near(t, name, power(table, 1.7).Log-power(table, 0.6).Log, c.want(1.7)-c.want(0.6), 1e-9)
		const h = 1e-5
		trial.Near(t, name+": the gradient", power(table, 1).Gradient[0], (c.want(math.Exp(h))-c.want(math.Exp(-h)))/(2*h), 1e-6)
	}
}

func TestSaturatedIsTheMaximum(t *testing.T) {
	for _, bin := range []Bin{{Ended: 5, Exposure: 12}, {Ended: 5, Cell: 1, Exposure: 12}, {Ended: 3, Cell: 0.2, Exposure: 0.7}, {Ended: 2, Cell: 0.5}, {Exposure: 4}} {
		table, best := Table{Bins: []Bin{bin}}, math.Inf(-1)
		for h := 1e-6; h < 100; h *= 1.001 {
			best = max(best, table.Likelihood(0, []Point{{}, {Hazard: h}}).Log)
		}
		trial.Near(t, "the largest log-likelihood", bin.Saturated(), best, 1e-5)
	}
}

func TestABillionValuesTakeFewBins(t *testing.T) {
	table := New(trial.Draw(t, "zeta:beta=1.5", 1e9, 1))
	if len(table.Bins) > 50 || table.Cuts[0].Beyond != 1e9 || table.Cuts[len(table.Bins)].AtRisk != 0 {
		t.Errorf("%d bins, with the cuts %v", len(table.Bins), table.Cuts)
	}
}

func TestDispersion(t *testing.T) {
	s := trial.Draw(t, "zeta:beta=0.8", 100_000, 1)
	trial.Near(t, "the dispersion of independent draws", New(s).Dispersion(), 1, 0)
	s.Counts = slices.Clone(s.Counts)
	for i := range s.Counts {
		s.Counts[i] *= 1000
	}
	// A median of 15 squares has a standard error of about 0.6 in its logarithm.
	trial.Near(t, "the log dispersion of draws recorded 1,000 times", math.Log(New(s).Dispersion()), math.Log(1000), 1.5)
}
