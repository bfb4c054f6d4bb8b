package pooled

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestMixture(t *testing.T) {
	m := mixture{{weight: 0.7, mean: 0, sd: 0.1, start: 2}, {weight: 0.3, mean: 1, sd: 0.5, start: 0}}
	for _, z := range []float64{-2.5, 0, 1.96} {
		x := m.quantile(z)
		below := 0.7*distuv.Normal{Mu: 0, Sigma: 0.1}.CDF(x) + 0.3*distuv.Normal{Mu: 1, Sigma: 0.5}.CDF(x)
		near(t, "the mass below a quantile", below, distuv.UnitNormal.CDF(z), 1e-5)
	}
	mean, variance := m.moments()
	near(t, "the mean", mean, 0.3, 1e-12)
	near(t, "the variance", variance, 0.7*0.01+0.3*(0.25+1)-0.09, 1e-12)
	if start := m.medianStart(3); start != 2 {
		t.Errorf("the median start is %d, want 2", start)
	}
}

func TestOneCandidateGivesANormalIntervalForLogBeta(t *testing.T) {
	only := []candidate{{fit: fit{point: point{logBeta: math.Log(2)}, variance: 0.01}, logWeight: -5000}}
	e := pooling{level: 0.9}.pool(only)
	near(t, "the lower end", e.Lower, 2*math.Exp(-0.1644854), 1e-6)
	near(t, "the upper end", e.Upper, 2*math.Exp(0.1644854), 1e-6)
	near(t, "the standard error", e.SE, e.Beta/10, 1e-6)
}
