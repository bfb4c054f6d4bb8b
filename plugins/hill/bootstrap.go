package hill

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

const defaultResamples = 500

func checkResamples(resamples int) error {
	if resamples < 0 {
		return &framework.ParamError{Param: "resamples", Problem: "must be positive"}
	}
	return nil
}

// doubleBootstrap chooses k after Danielsson, de Haan, Peng and de Vries
// (2001), with the settings of Voitalov et al. (2019).
func doubleBootstrap(r *ranked.Sample, resamples int, opts framework.Options) (choice, *refusal) {
	plans, refused := planResampling(r, 2)
	if refused != nil {
		return choice{}, refused
	}
	data := newPopulation(r)
	batches := [2][]batch{newBatches(plans[0], resamples, opts.Rand), newBatches(plans[1], resamples, opts.Rand)}
	// False minima can lead to a k that was given up. The same resamples are then read again, with a wider margin.
	for _, margin := range []float64{1, 4} {
		if c, refused, sure := chooseK(bootstrapRisks(data, batches, margin, opts.Threads), r.N, float64(plans[0].size)); sure {
			return c, refused
		}
	}
	c, refused, _ := chooseK(bootstrapRisks(data, batches, math.Inf(1), opts.Threads), r.N, float64(plans[0].size))
	return c, refused
}

// planResampling returns the two bootstraps, which search the share of the data that lies above the bulk.
func planResampling(r *ranked.Sample, leastK int) ([]resampling, *refusal) {
	n, searched := float64(r.N), r.AboveBulk()
	if refused := tooMany("the double bootstrap", searched, "give k or fraction"); refused != nil {
		return nil, refused
	}
	n1 := math.Floor(n / math.Sqrt2)
	n2 := math.Floor(n1 * n1 / n)
	plan := func(size float64) resampling {
		return resampling{size: int64(size), lastK: int(min(float64(searched)*size/n, size-1))}
	}
	if plan(n2).lastK < leastK {
		return nil, refuse(fmt.Sprintf("too few observations above 1 (%d) for the double bootstrap; give k", searched))
	}
	return []resampling{plan(n1), plan(n2)}, nil
}

// chooseK joins the minima of the risks, which are indexed by k. The larger
// resamples must have the larger k; otherwise a minimum is false, and the
// search starts higher. The result is not sure if a minimum was only a lower bound.
func chooseK(risks [2]*risk, n int64, n1 float64) (c choice, refused *refusal, sure bool) {
	k1, k2 := 0, 0
	for lowest := 2; lowest < len(risks[1].sums); lowest += max(1, int(n/200)) {
		if k1 < lowest {
			k1 = risks[0].argmin(lowest)
		}
		if k2 < lowest {
			k2 = risks[1].argmin(lowest)
		}
		if !risks[0].kept(k1, k1+1) || !risks[1].kept(k2, k2+1) {
			return choice{}, nil, false
		}
		if k2 > k1 {
			continue
		}
		share := math.Log(float64(k1)) / math.Log(n1)
		k := math.Round(float64(k1) * float64(k1) / float64(k2) * math.Pow(2/share-1, share-1))
		c = choice{k: min(max(k, 2), float64(n-1)), extras: []framework.Extra{{Name: "k1", Value: float64(k1)}, {Name: "k2", Value: float64(k2)}}}
		if k >= float64(n) {
			c.note = wholeSampleUsed
		}
		return c, nil, true
	}
	return choice{}, refuse("the double bootstrap found only false minima (k₂ > k₁); give k"), true
}

const wholeSampleUsed = "the double bootstrap asked for more than the sample holds, so all of it is used"
