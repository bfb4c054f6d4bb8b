package hill

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// bootstrapChoice is the k of the double bootstrap, and how it came about.
type bootstrapChoice struct {
	k, k1, k2 int64
	capped    bool // the formula asked for more than the sample holds
}

// doubleBootstrap chooses k after Danielsson, de Haan, Peng and de Vries
// (2001), with the settings of Voitalov et al. (2019).
func doubleBootstrap(r ranking, resamples int, opts framework.Options) (bootstrapChoice, *refusal) {
	n, searched := float64(r.n), r.aboveBulk()
	if searched > maxExpanded {
		return bootstrapChoice{}, tooMany("the double bootstrap", searched, "give k or fraction")
	}
	n1 := math.Floor(n / math.Sqrt2)
	n2 := math.Floor(n1 * n1 / n)
	plan := func(size float64) resampling {
		return resampling{size: int64(size), lastK: int(min(float64(searched)*size/n, size-1))}
	}
	plans := []resampling{plan(n1), plan(n2)}
	if plans[1].lastK < 2 {
		return bootstrapChoice{}, refuse(fmt.Sprintf("too few observations above 1 (%d) for the double bootstrap; give k", searched))
	}
	risks := bootstrapRisks(r, plans, resamples, opts)
	return chooseK(risks[0], risks[1], r.n, n1)
}

// chooseK joins the minima of the risks, which are indexed by k. The larger
// resamples must have the larger k; otherwise a minimum is false, and the
// search starts higher.
func chooseK(risk1, risk2 []float64, n int64, n1 float64) (bootstrapChoice, *refusal) {
	argmin := func(risk []float64, from int) int { return from + slices.Index(risk[from:], slices.Min(risk[from:])) }
	k1, k2 := 0, 0
	for lowest := 2; lowest < len(risk2); lowest += max(1, int(n/200)) {
		if k1 < lowest {
			k1 = argmin(risk1, lowest)
		}
		if k2 < lowest {
			k2 = argmin(risk2, lowest)
		}
		if k2 > k1 {
			continue
		}
		share := math.Log(float64(k1)) / math.Log(n1)
		k := math.Round(float64(k1) * float64(k1) / float64(k2) * math.Pow(2/share-1, share-1))
		return bootstrapChoice{
			k: int64(min(max(k, 2), float64(n-1))), k1: int64(k1), k2: int64(k2), capped: k >= float64(n),
		}, nil
	}
	return bootstrapChoice{}, refuse("the double bootstrap found only false minima (k₂ > k₁); give k")
}

func (c bootstrapChoice) annotate(e *framework.Estimate) {
	if e.Status != framework.StatusOK {
		return
	}
	e.Extras = append(e.Extras, framework.Extra{Name: "k1", Value: float64(c.k1)}, framework.Extra{Name: "k2", Value: float64(c.k2)})
	if c.capped && e.Note == "" {
		e.Note = "the double bootstrap asked for more than the sample holds, so all of it is used"
	}
}
