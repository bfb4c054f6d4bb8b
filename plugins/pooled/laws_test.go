package pooled

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// wholeNumbers has its thresholds just above the given whole numbers.
func wholeNumbers(points ...float64) lifeTable {
	table := lifeTable{span: 1, pilot: 0.8}
	for _, k := range points {
		table.cuts = append(table.cuts, k+0.5)
	}
	table.logs = table.shiftedLogs(rounded)
	return table
}

func product(factor func(i float64) float64) func(k float64) float64 {
	return func(k float64) float64 {
		p := 1.0
		for i := 1.0; i <= k; i++ {
			p *= factor(i)
		}
		return p
	}
}

func TestLawsAgreeWithTheirSurvivalFunctions(t *testing.T) {
	const beta = 0.7
	points := []float64{2, 3, 5, 9, 40, 1000}
	table, fixed := wholeNumbers(points...), func(s float64) normal { return normal{s, 1} }
	for _, c := range []struct {
		name     string
		family   family
		bend     float64
		survival func(k float64) float64
	}{
		{"Pareto rounded down", pareto(table, roundedDown), 0, func(k float64) float64 { return math.Pow(k+1, -beta) }},
		{"Pareto rounded up", pareto(table, roundedUp), 0, func(k float64) float64 { return math.Pow(k, -beta) }},
		{"Zeta", zeta(table), 0, func(k float64) float64 { return mathext.Zeta(beta+1, k+1) }},
		{"Sibuya", sibuya(table, 0), 0, product(func(i float64) float64 { return 1 - beta/i })},
		{"Yule", waring(table), math.Log(3/2.6) / 0.16, product(func(i float64) float64 { return i / (i + beta) })},
		{"Burr", burr(table, roundedUp, 2, fixed(math.Log(26))), 0, func(k float64) float64 { return math.Pow(1+k*k/100, -beta/2) }},
		{"blend", blend(table, 3.5, fixed(0)), 0, func(k float64) float64 { return math.Pow(k+0.5, -beta) * (1 + math.Pow(2.5/(k+0.5), 3.5)) }},
		{"geometric", weibull(table), math.Log(5), func(k float64) float64 { return math.Exp(-beta * k / 2.5) }},
		{"lognormal", lognormal(table), 0, func(k float64) float64 { return distuv.LogNormal{Mu: math.Log(2.5), Sigma: 1 / beta}.Survival(k + 0.5) }},
	} {
		hazards := make([]hazard, len(points))
		c.family(0)(beta, c.bend, hazards)
		for j, k := range points {
			near(t, c.name, hazards[j].value-hazards[0].value, math.Log(c.survival(points[0])/c.survival(k)), 1e-6)
		}
	}
}

func TestDerivativesOfEveryLaw(t *testing.T) {
	table := wholeNumbers(2, 3, 5, 9, 40)
	models := append(heavyModels(table), model{family: weibull(table)}, model{family: lognormal(table)}, model{family: sibuya(table, 0.5)})
	for _, m := range models {
		for j := range table.cuts {
			at := func(logBeta, bend float64) hazard {
				hazards := make([]hazard, len(table.cuts))
				m.family(0)(math.Exp(logBeta), bend, hazards)
				return hazards[j]
			}
			const logBeta, bend = 0.3, -0.4
			h := at(logBeta, bend)
			near(t, "the derivative in ln β", h.byLogBeta, slope(func(x float64) float64 { return at(x, bend).value }, logBeta), 1e-4)
			near(t, "the derivative in the bend", h.byBend, slope(func(x float64) float64 { return at(logBeta, x).value }, bend), 1e-4)
		}
	}
}
