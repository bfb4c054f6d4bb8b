package hill

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	risks := bootstrapRisks(r, plans, resamples, opts)
	return chooseK(risks[0], risks[1], r.N, float64(plans[0].size))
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
// search starts higher.
func chooseK(risk1, risk2 []float64, n int64, n1 float64) (choice, *refusal) {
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
		c := choice{k: min(max(k, 2), float64(n-1)), extras: []framework.Extra{{Name: "k1", Value: float64(k1)}, {Name: "k2", Value: float64(k2)}}}
		if k >= float64(n) {
			c.note = wholeSampleUsed
		}
		return c, nil
	}
	return choice{}, refuse("the double bootstrap found only false minima (k₂ > k₁); give k")
}

const wholeSampleUsed = "the double bootstrap asked for more than the sample holds, so all of it is used"

// bootstrapRisks returns, for each plan and by k, the mean over resamples of (M₂ − 2M₁²)².
func bootstrapRisks(r *ranked.Sample, plans []resampling, resamples int, opts framework.Options) [][]float64 {
	risks := make([][]float64, len(plans))
	var squads []*squad
	for i, plan := range plans {
		risks[i] = make([]float64, plan.lastK+1)
		squads = append(squads, newSquads(plan, resamples, opts.Rand, func(members int) tally {
			return &hillTally{members: make([]hillResample, members), total: risks[i]}
		})...)
	}
	resampleAll(r, squads, opts.Threads)
	for _, risk := range risks {
		for k := 1; k < len(risk); k++ {
			square := float64(k) * float64(k)
			risk[k] /= square * square * float64(resamples)
		}
	}
	return risks
}

// hillTally is the sum of k⁴(M₂ − 2M₁²)² over the resamples of one squad.
type hillTally struct {
	members []hillResample
	total   []float64

	firstK int // of sums
	sums   []float64
}

type hillResample struct {
	drawn  int
	depth  float64 // of the last draw
	s1, s2 float64 // sums of the excesses over the last draw, and of their squares
}

func (t *hillTally) extend(member, drawn int, picks []uint64) {
	from := drawn - t.firstK
	if missing := from + len(picks) - len(t.sums); missing > 0 {
		t.sums = append(t.sums, make([]float64, missing)...)
	}
	t.members[member].extend(picks, t.sums[from:from+len(picks)])
}

func (t *hillTally) flush() {
	floats.Add(t.total[t.firstK:][:len(t.sums)], t.sums)
	t.firstK, t.sums = slices.MinFunc(t.members, func(a, b hillResample) int { return a.drawn - b.drawn }).drawn, t.sums[:0]
}

// extend takes one pick for each of sums, and adds k⁴(M₂ − 2M₁²)² to it.
func (m *hillResample) extend(picks []uint64, sums []float64) {
	k, last, s1, s2 := float64(m.drawn), m.depth, m.s1, m.s2
	var deepest uint64
	for i, pick := range picks[:len(sums)] {
		deepest = max(deepest, pick)
		depth := math.Float64frombits(deepest)
		gap := depth - last
		next := s1 + k*gap
		s2 += gap * (s1 + next)
		s1, last = next, depth
		contrast := k*s2 - 2*s1*s1
		sums[i] += contrast * contrast
		k++
	}
	*m = hillResample{m.drawn + len(sums), last, s1, s2}
}
