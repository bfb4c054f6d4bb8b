package shape

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/lawtest"
)

// This asks the laws before any is drawn again, which would hide a broken formula.
func TestLawsHaveTheGivenIndex(t *testing.T) {
	const laws = 2000
	var ratios []float64
	var hidden float64
	for number := range int64(laws) {
		beta, p := [...]float64{0.3, 0.7, 1, 2, 3}[number%5], prior{lawtest.Rand(number)}
		h := [...]func(float64) hazard{p.formula, p.composite}[number%2](beta)
		law, before := polygonOf(h, beta), 0.0
		for log := law.logSize(1e-3); before < 20; log += 0.1 / beta {
			if !(h(log) >= before-1e-9) {
				t.Fatalf("law %d: the hazard falls from %g to %g", number, before, h(log))
			}
			before = h(log)
		}
		if ratios = append(ratios, law.slope(25, largestHazard)/beta); !shows(law) {
			hidden++
		}
	}
	// Slow factors leave a few per cent, and a wide lognormal bulk can hide a steep tail.
	slices.Sort(ratios)
	if low, high := ratios[laws/100], ratios[laws-laws/100]; low < 0.9 || high > 1.1 || hidden > 0.05*laws {
		t.Errorf("far out, 98%% of the slopes lie from %g to %g times β, and %g laws hide it", low, high, hidden)
	}
}

func TestMostLawsShowTheirIndexEarly(t *testing.T) {
	var early []float64
	for number := range int64(3000) {
		beta := [...]float64{0.05, 0.7, 1, 2, 4, 20}[number%6]
		law := Independent(lawtest.Rand(number), beta, "none").polygon
		if !slices.IsSorted(law.logs) || !slices.IsSorted(law.hazards) || len(law.logs) > 2000 {
			t.Fatalf("law %d: %d knots, which must be few and in order: %v", number, len(law.logs), law)
		}
		for _, level := range []float64{0.01, 1, 3, 20, 100} {
			if back := law.hazard(law.logSize(level)); !(math.Abs(back-level) < 1e-8) {
				t.Fatalf("law %d: the size at the hazard %g has the hazard %g", number, level, back)
			}
		}
		early = append(early, law.slope(3.5, 4.5)/beta)
	}
	slices.Sort(early)
	low, middle, high := early[150], early[1500], early[2850]
	t.Logf("at the top 2%%, apparent over true beta: 5%% %.2f, 25%% %.2f, median %.2f, 75%% %.2f, 95%% %.2f", low, early[750], middle, early[2250], high)
	if low < 0.6 || low > 0.85 || math.Abs(middle-1) > 0.05 || high < 1.15 || high > 1.6 {
		t.Error("the laws are too wild, too tame or one-sided")
	}
}

// Each formula meets the construction that its comment names.
func TestFormulasAgainstTheirConstructions(t *testing.T) {
	const beta = 1.5
	pareto := func(r *rand.Rand, index float64) float64 { return math.Exp(r.ExpFloat64() / index) }
	gammaOf := func(r *rand.Rand, k float64) float64 { return distuv.Gamma{Alpha: k, Beta: 1, Src: r}.Rand() }
	for name, c := range map[string]struct {
		law  hazard
		draw func(r *rand.Rand) float64
	}{
		"shift":       {power(beta, -0.4), func(r *rand.Rand) float64 { return pareto(r, beta) + 0.4 }},
		"bent":        {bentPower(beta, 2), func(r *rand.Rand) float64 { return math.Sqrt(pareto(r, beta/2) - 1) }},
		"faded":       {fadedWeibull(beta, 2), func(r *rand.Rand) float64 { return math.Sqrt(math.Sinh(r.ExpFloat64() * 2 / beta)) }},
		"gamma ratio": {gammaRatio(beta, 2, 3), func(r *rand.Rand) float64 { return math.Sqrt(gammaOf(r, 3) / gammaOf(r, beta/2)) }},
		"times gamma": {powerTimesGamma(beta, 2, 0.7), func(r *rand.Rand) float64 { return pareto(r, beta) * math.Sqrt(gammaOf(r, 0.7)) }},
		"times lognormal": {powerTimesLognormal(beta, 0.8, 3), func(r *rand.Rand) float64 {
			return pareto(r, beta) * math.Exp(0.8*r.NormFloat64()) / pareto(r, 3)
		}},
		"maximum": {power(beta, 0).maximum(2), func(r *rand.Rand) float64 { return max(pareto(r, beta), pareto(r, beta)) }},
		"minimum": {power(beta, 0).averaged(1.0/3, power(beta, 0).scaled(1)), func(r *rand.Rand) float64 {
			return min(pareto(r, 1), math.E*pareto(r, 0.5))
		}},
		"tilted": {power(beta, 0).tilted(3), func(r *rand.Rand) float64 { // the largest of a geometric number of draws
			x := pareto(r, beta)
			for r.IntN(3) > 0 {
				x = max(x, pareto(r, beta))
			}
			return x
		}},
		"spliced": {power(beta, 0).spliced(weibull(1)), func(r *rand.Rand) float64 {
			if x := r.ExpFloat64(); x < 1 {
				return x
			}
			return pareto(r, beta)
		}},
		"mixture": {power(beta, 0).mixed(0.7, gamma(4)), func(r *rand.Rand) float64 {
			if r.Float64() < 0.7 {
				return gammaOf(r, 4) / 4
			}
			return pareto(r, beta)
		}},
	} {
		r, values := lawtest.Rand(1), make([]float64, 20_000)
		for i := range values {
			values[i] = c.draw(r)
		}
		law := Law{polygon: polygonOf(c.law, beta), scale: 1}
		if err := lawtest.Fit(framework.Tabulate(values), law.unrounded); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
