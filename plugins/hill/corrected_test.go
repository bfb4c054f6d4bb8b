package hill

import (
	"math"
	"slices"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// plainSecondOrder follows the definitions on expanded data.
func plainSecondOrder(x []float64) (rho, b float64) {
	n := float64(len(x))
	top := int(math.Pow(n, 0.999))
	least := math.Inf(1)
	for _, transform := range []func(float64) float64{math.Log, func(v float64) float64 { return v }} {
		var path []float64
		for k := int(math.Pow(n, 0.995)); k <= top; k++ {
			a, b, c := transform(plainMoment(x, k, 1)), transform(math.Sqrt(plainMoment(x, k, 2)/2)), transform(math.Cbrt(plainMoment(x, k, 3)/6))
			ratio := (a - b) / (b - c)
			path = append(path, -math.Abs(3*(ratio-1)/(ratio-3)))
		}
		if s := scatter(path); s < least {
			least, rho = s, path[len(path)-1]
		}
	}
	var d float64
	var weighted [3]float64
	for i := 1; i <= top; i++ {
		share := float64(i) / float64(top)
		d += math.Pow(share, -rho) / float64(top)
		for j := range weighted {
			weighted[j] += math.Pow(share, -float64(j)*rho) * float64(i) * math.Log(x[i-1]/x[i]) / float64(top)
		}
	}
	return rho, math.Pow(float64(top)/n, rho) * (d*weighted[0] - weighted[1]) / (d*weighted[1] - weighted[2])
}

func TestCorrectedMatchesItsDefinition(t *testing.T) {
	for _, sample := range []framework.Sample{
		trial.Continuous(1, 1, 1500, 1), trial.Continuous(3, 0.5, 300, 2), trial.Draw(t, "burr:beta=1.5,scale=10", 2000, 1), trial.Draw(t, "zeta:beta=0.5", 2000, 1),
	} {
		x := descending(sample)
		rho, b := plainSecondOrder(x)
		e := trial.Run(t, Corrected{}, "k=100", sample)
		trial.Near(t, "ρ", trial.Extra(t, e, "rho"), rho, 1e-8)
		trial.Near(t, "b", trial.Extra(t, e, "b")/b, 1, 1e-8)
		trial.Near(t, "ξ", 1/e.Beta, plainMoment(x, 100, 1)*(1-b*math.Pow(float64(len(x))/100, rho)/(1-rho)), 1e-8)
	}
}

// For P(X > x) = 1/(1 + x), Hill at k = n/5 tends to 5·ln(1.25) = 1.116 times ξ.
func TestCorrectionRemovesMostOfTheBias(t *testing.T) {
	sample := trial.Continuous(1, 1, 100_000, 1)
	trial.Near(t, "Hill's ξ", 1/trial.Run(t, Hill{}, "fraction=0.2", sample).Beta, 1.116, 0.03)
	trial.Near(t, "the corrected ξ", 1/trial.Run(t, Corrected{}, "fraction=0.2", sample).Beta, 1, 0.1)
}

func TestBestKMinimisesTheSquaredError(t *testing.T) {
	s := secondOrder{rho: -0.7, b: -1.3, n: 1e4}
	var risks []float64
	for k := 1.0; k < s.n; k++ {
		risks = append(risks, 1/k+math.Pow(s.b*math.Pow(s.n/k, s.rho)/(1-s.rho), 2))
	}
	trial.Near(t, "k", s.bestK(), float64(1+slices.Index(risks, slices.Min(risks))), 1)
}

func TestScatterIsAboutTheMedian(t *testing.T) {
	trial.Near(t, "the scatter", scatter([]float64{10, 1, 3, 2}), 7.5*7.5+1.5*1.5+0.25+0.25, 0)
}

func TestMeanPower(t *testing.T) {
	for _, k := range []int64{1, 999, 1001, 50_000} {
		for _, p := range []float64{0.01, 1, 2.7, 40} {
			var sum float64
			for i := range k {
				sum += math.Pow(float64(i+1)/float64(k), p)
			}
			trial.Near(t, "the ratio to the plain mean", meanPower(k, p)*float64(k)/sum, 1, 1e-8)
		}
	}
}
