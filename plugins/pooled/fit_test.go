package pooled

import (
	"math"
	"testing"

	"github.com/tailbench/tailbench/plugins/iid"
)

// With one bin, the fit is the exponential estimator, which has a closed form.
func TestOneBinGivesTheRatioOfTwoCounts(t *testing.T) {
	table := lifeTable{cuts: []float64{1, math.E}}
	f, ok := fitLaw(pareto(table, rounded)(0), []bin{newBin(6000, 4000)}, point{logBeta: 2}, make([]hazard, 2))
	if !ok {
		t.Fatal("no fit")
	}
	beta := math.Log(10_000.0 / 4000)
	near(t, "β", math.Exp(f.logBeta), beta, 1e-5)
	near(t, "its standard error", beta*math.Sqrt(f.variance), math.Sqrt(math.Expm1(beta)/10_000), 5e-5)
	near(t, "the misfit", f.misfit, 0, 1e-4)
}

func TestNoFitWhereTheLikelihoodHasNoMaximum(t *testing.T) {
	law := pareto(lifeTable{cuts: []float64{1, 2}}, rounded)(0)
	for _, b := range []bin{newBin(50, 0), newBin(0, 50)} {
		if f, ok := fitLaw(law, []bin{b}, point{}, make([]hazard, 2)); ok {
			t.Errorf("%+v gives β = %g", b, math.Exp(f.logBeta))
		}
	}
}

func TestLaplaceAgreesWithIntegrationOnAGrid(t *testing.T) {
	table := newLifeTable(draw(t, &iid.Burr{}, "beta=1.5;scale=10", 5000))
	law, work := burr(table, rounded, 1, normal{0, 2})(0), make([]hazard, len(table.cuts))
	f, ok := fitLaw(law, table.bins, point{}, work)
	if !ok {
		t.Fatal("no fit")
	}
	const step = 0.004
	var mass, first, second float64
	for logBeta := 0.0; logBeta < 0.8; logBeta += step {
		for bend := 1.1; bend < 1.9; bend += step {
			law(math.Exp(logBeta), bend, work)
			density := math.Exp(-halfDeviance(table.bins, work)-bend*bend/2) / math.Sqrt(2*math.Pi) * step * step
			mass, first, second = mass+density, first+density*logBeta, second+density*logBeta*logBeta
		}
	}
	mean := first / mass
	sd := math.Sqrt(second/mass - mean*mean)
	near(t, "ln β", f.logBeta, mean, sd/10)
	near(t, "its sd", math.Sqrt(f.variance), sd, sd/20)

	// bendCost leaves out the width of ln β at a fixed bend, which is alike in all models.
	law(math.Exp(f.logBeta), f.bend, work)
	width := math.Sqrt(2 * math.Pi / expand(table.bins, work, f.bend).betaBeta)
	near(t, "the log evidence", -f.misfit-f.bendCost, math.Log(mass/width), 0.05)
}
