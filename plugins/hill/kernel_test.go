package hill

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
	"github.com/tailbench/tailbench/plugins/internal/trial"
)

// plainKernel returns the biweight and triweight estimates by their definition, with u in units of the bandwidth.
func plainKernel(x []float64, k float64) (biweight, triweight float64) {
	estimate := func(constant, power float64) float64 {
		var first, q1, q2 float64
		for i := 1; i < int(k); i++ {
			u, d := float64(i)/k, math.Log(x[i-1]/x[i])
			lower := constant * math.Pow(1-u*u, power-1)
			kernel, slope, weight := lower*(1-u*u), -2*u*power*lower, math.Pow(u, 0.6)
			first, q1, q2 = first+u*kernel*d, q1+weight*kernel*d, q2+weight*(1.6*kernel+u*slope)*d
		}
		return first - 1 + q2/q1
	}
	return estimate(15.0/8, 2), estimate(35.0/16, 3)
}

func TestKernelRisksMatchPlainResampling(t *testing.T) {
	t.Parallel()
	const resamples, size = 200, 1500
	sample, rng := trial.Continuous(1, 0.9, 2200, 1), trial.Rand(2)
	x, grid := descending(sample), bandwidths(size)
	fast := kernelRisks(ranked.Of(sample, nil), []resampling{{size: size, lastK: size - 1}}, 1, resamples, framework.Options{Rand: rng, Threads: 2})[0]
	plain := map[int][]float64{120: nil, 150: nil, 180: nil, 198: nil}
	for range resamples {
		resample := plainResample(x, size, rng)
		for i := range plain {
			biweight, triweight := plainKernel(resample, grid[i]*size)
			plain[i] = append(plain[i], (biweight-triweight)*(biweight-triweight))
		}
	}
	for i, risks := range plain {
		mean, sd := stat.MeanStdDev(risks, nil)
		trial.Near(t, "the risk", fast[i]/resamples, mean, 4*sd*math.Sqrt(2.0/resamples))
	}
}

func TestKernelBandwidthFollowsItsFormula(t *testing.T) {
	e := trial.Run(t, Kernel{}, "", trial.Continuous(1.5, 1, 2000, 1))
	h1, h2, logN := trial.Extra(t, e, "h1"), trial.Extra(t, e, "h2"), math.Log(1414)
	want := h1 * h1 / h2 * math.Pow(143*math.Pow(logN+math.Log(h1), 2)/(3*math.Pow(logN-13*math.Log(h1), 2)), -math.Log(h1)/logN)
	// The bandwidth is the nearest of a grid whose points are 3.9% apart.
	trial.Near(t, "h, as a ratio", trial.Extra(t, e, "h")/min(want, 1), 1, 0.02)
	trial.Near(t, "β", e.Beta, 1.5, 3*e.SE)
}

// The program of Voitalov et al. gives 1.10 to 1.13, to two decimals.
func TestKernelOnCAIDA(t *testing.T) {
	t.Parallel()
	caida := trial.File(t, "caida-degrees.dat")
	var betas []float64
	for seed := range 5 {
		e, err := Kernel{}.Estimate(caida, framework.Options{Rand: trial.Rand(seed)})
		if err != nil {
			t.Fatal(err)
		}
		betas = append(betas, e.Beta)
	}
	slices.Sort(betas)
	trial.Near(t, "the median β", betas[2], 1.115, 0.02)
}
