package hill

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// risk is the sum over resamples of (M₂ − 2M₁²)², by k.
//
// The terms are never negative, so a k whose sum over some resamples already
// passes the likely minimum over all is given up. Its sum stays as a lower
// bound, and a minimum at a k that was kept is the true one.
type risk struct {
	sums      []float64 // times k⁴
	keptBelow []int32   // by k, the number of smaller k that are kept
}

// leastPruned is the range of k below which giving up saves too little.
const leastPruned = 8 * blockLength

// bootstrapRisks reads the batches in waves, and gives up k between them. A wider margin gives up fewer.
func bootstrapRisks(data *population, batches [2][]batch, margin float64, threads int) (risks [2]*risk) {
	for i := range risks {
		risks[i] = newRisk(batches[i][0].lastK)
	}
	count := len(batches[0])
	var buffers [][]float64 // a wave takes over those of the last, since fresh memory is slow
	for done := 0; done < count; {
		end := count
		if batches[1][0].lastK >= leastPruned && !math.IsInf(margin, 1) {
			end = min(count, done+max(2, done*2/3))
		}
		if done > 0 {
			// The least sum so far is too low by chance, by some of these standard errors.
			se := 1 / math.Sqrt(float64(done*batchSize))
			multiple := margin * math.Exp(5.5*se) * float64(count) / float64(done)
			least := risks[1].least(2)
			risks[1].giveUp(multiple * least)
			// k₁ is sought again for as long as it is below k₂.
			risks[0].giveUp(multiple * risks[0].least(risks[1].lastBelow((1+2*se)*least)))
		}
		var wave []*batch
		for i, r := range risks {
			for _, s := range batches[i][done:end] {
				if len(buffers) == len(wave) {
					buffers = append(buffers, make([]float64, 0, min(len(r.sums), stretchLength)))
				}
				t := &hillTally{members: make([]hillResample, s.members), total: r, sums: buffers[len(wave)]}
				wave = append(wave, s.start(t, r.lastKept()))
			}
		}
		data.resample(wave, threads)
		done = end
	}
	return risks
}

func newRisk(lastK int) *risk {
	r := &risk{sums: make([]float64, lastK+1), keptBelow: make([]int32, lastK+2)}
	for k := range r.keptBelow {
		r.keptBelow[k] = int32(k)
	}
	return r
}

func (r *risk) at(k int) float64 {
	square := float64(k) * float64(k)
	return r.sums[k] / (square * square)
}

func (r *risk) argmin(from int) int { return argmin(from, len(r.sums)-1, r.at) }

// kept reports whether any k in [from, to) is kept.
func (r *risk) kept(from, to int) bool { return r.keptBelow[to] > r.keptBelow[from] }

func (r *risk) lastKept() int {
	after, _ := slices.BinarySearch(r.keptBelow, r.keptBelow[len(r.sums)])
	return after - 1
}

// least returns the least risk among the k that are kept, from a given one on.
func (r *risk) least(from int) float64 {
	least := math.Inf(1)
	for k, last := from, r.lastKept(); k <= last; k++ {
		if r.kept(k, k+1) && r.at(k) < least {
			least = r.at(k)
		}
	}
	return least
}

// lastBelow returns the last k that is kept and has at most the given risk, or 2.
func (r *risk) lastBelow(most float64) int {
	k := r.lastKept()
	for k > 2 && (!r.kept(k, k+1) || r.at(k) > most) {
		k--
	}
	return max(k, 2)
}

// giveUp keeps only the k with at most the given risk.
func (r *risk) giveUp(most float64) {
	var before, now int32
	for k := range r.sums {
		after := r.keptBelow[k+1]
		if after > before && r.at(k) <= most {
			now++
		}
		before, r.keptBelow[k+1] = after, now
	}
}

// hillTally is the risk over the resamples of one batch.
type hillTally struct {
	members []hillResample
	total   *risk

	firstK int // of sums
	sums   []float64
}

type hillResample struct {
	drawn  int
	depth  float64 // at least that of the last draw
	s1, s2 float64 // sums of the excesses over that depth, and of their squares
}

func (t *hillTally) extend(member, drawn, count int, draws *picker) {
	m := &t.members[member]
	if !t.total.kept(drawn, drawn+count) {
		m.pass(count, draws)
		return
	}
	from := drawn - t.firstK
	if missing := from + count - len(t.sums); missing > 0 {
		t.sums = append(t.sums, make([]float64, missing)...)
	}
	m.extend(draws.sorted(), t.sums[from:from+count])
}

func (t *hillTally) flush() {
	floats.Add(t.total.sums[t.firstK:][:len(t.sums)], t.sums)
	t.firstK, t.sums = slices.MinFunc(t.members, func(a, b hillResample) int { return a.drawn - b.drawn }).drawn, t.sums[:0]
}

// pass takes the draws of a block in which no k is kept, and so their order does not matter.
func (m *hillResample) pass(count int, draws *picker) {
	sum, squares := draws.sums()
	if count == 0 {
		return
	}
	k, n, depth := float64(m.drawn), float64(count), draws.block[len(draws.block)-1]
	gap := depth - m.depth
	m.s2 += gap*(2*m.s1+k*gap) + (depth*(n*depth-2*sum) + squares)
	m.s1 += k*gap + (n*depth - sum)
	m.drawn, m.depth = m.drawn+count, depth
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
