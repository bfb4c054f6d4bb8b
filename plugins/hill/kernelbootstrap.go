package hill

import (
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// kernelBootstrap chooses the bandwidth as Voitalov et al. (2019) do.
func kernelBootstrap(r *ranked.Sample, resamples int, opts framework.Options) (choice, *refusal) {
	plans, refused := planResampling(r, 8)
	if refused != nil {
		return choice{}, refused
	}
	share := float64(r.AboveBulk()) / float64(r.N)
	var h [2]float64
	for i, risk := range kernelRisks(r, plans, share, resamples, opts) {
		best := argmin(0, len(risk)-1, func(j int) float64 { return risk[j] })
		if len(risk) == 0 || math.IsNaN(risk[best]) {
			return choice{}, refuse("too few different values for the double bootstrap; give k")
		}
		h[i] = bandwidths(plans[i].size)[best]
	}
	logN, logH := math.Log(float64(plans[0].size)), math.Log(h[0])
	ratio := (logN + logH) / (logN - 13*logH)
	wanted := h[0] * h[0] / h[1] * math.Pow(143*ratio*ratio/3, -logH/logN)
	grid := bandwidths(r.N)
	c := choice{
		k:      max(3, float64(r.N)*grid[nearest(grid, wanted)]),
		extras: []framework.Extra{{Name: "h1", Value: h[0]}, {Name: "h2", Value: h[1]}},
	}
	if wanted > 1 {
		c.note = wholeSampleUsed
	}
	return c, nil
}

// bandwidths returns 200 points from 1/n to 1, even on a logarithmic axis.
func bandwidths(n int64) []float64 {
	grid := make([]float64, 200)
	for i := range grid {
		grid[i] = math.Pow(float64(n), float64(i)/float64(len(grid)-1)-1)
	}
	return grid
}

func nearest(grid []float64, x float64) int {
	return argmin(0, len(grid)-1, func(i int) float64 { return math.Abs(grid[i] - x) })
}

// kernelRisks returns, for each plan and each bandwidth below share, the sum over
// resamples of the squared difference of the two kernels' estimates. It is NaN where any resample has no estimate.
func kernelRisks(r *ranked.Sample, plans []resampling, share float64, resamples int, opts framework.Options) [][]float64 {
	powers := make([]float64, plans[0].lastK+2)
	for i := range powers {
		powers[i] = math.Exp(kernelPower * math.Log(float64(i)))
	}
	risks := make([][]float64, len(plans))
	var batches []*batch
	for i, plan := range plans {
		grid := bandwidths(plan.size)
		grid = grid[:nearest(grid, share)]
		for j := range grid {
			grid[j] *= float64(plan.size)
		}
		risks[i] = make([]float64, len(grid))
		for _, s := range newBatches(plan, resamples, opts.Rand) {
			t := &kernelTally{ks: grid, powers: powers, members: make([]kernelResample, s.members), sums: make([]float64, len(grid)), total: risks[i]}
			batches = append(batches, s.start(t, plan.lastK))
		}
	}
	newPopulation(r).resample(batches, opts.Threads)
	return risks
}

// kernelTally is the kernel's risk over the resamples of one batch.
type kernelTally struct {
	ks, powers  []float64 // the bandwidths in ranks, and i^a by i
	members     []kernelResample
	sums, total []float64 // by bandwidth
}

type kernelResample struct {
	spacingSums
	depth float64 // of the last draw
	next  int     // bandwidth
}

func (t *kernelTally) extend(member, drawn, count int, draws *picker) {
	m, picks := &t.members[member], draws.sorted()[:count]
	if drawn == 0 && len(picks) > 0 {
		m.depth, drawn, picks = math.Float64frombits(picks[0]), 1, picks[1:]
	}
	for ; drawn > 0 && m.next < len(t.ks); m.next++ {
		k := t.ks[m.next]
		taken := min(max(int(k)-drawn, 0), len(picks))
		m.take(picks[:taken], drawn, t.powers[drawn:])
		if drawn, picks = drawn+taken, picks[taken:]; drawn < int(k) {
			return
		}
		biweight, triweight := m.estimates(k)
		t.sums[m.next] += (biweight - triweight) * (biweight - triweight)
	}
}

// take is spacingSums.add for each pick, with the sums in registers.
func (m *kernelResample) take(picks []uint64, drawn int, powers []float64) {
	l0, l1, l2, l3 := m.linear[0], m.linear[1], m.linear[2], m.linear[3]
	p0, p1, p2, p3 := m.powered[0], m.powered[1], m.powered[2], m.powered[3]
	i, last, deepest := float64(drawn), m.depth, math.Float64bits(m.depth)
	powers = powers[:len(picks)]
	for j, pick := range picks {
		deepest = max(deepest, pick)
		gap := math.Float64frombits(deepest) - last
		last = math.Float64frombits(deepest)
		l, p, square := i*gap, powers[j]*gap, i*i
		l0, p0, l, p = l0+l, p0+p, l*square, p*square
		l1, p1, l, p = l1+l, p1+p, l*square, p*square
		l2, p2, l, p = l2+l, p2+p, l*square, p*square
		l3, p3 = l3+l, p3+p
		i++
	}
	m.linear, m.powered, m.depth = [4]float64{l0, l1, l2, l3}, [4]float64{p0, p1, p2, p3}, last
}

func (t *kernelTally) flush() {
	for i, sum := range t.sums {
		t.total[i] += sum
	}
	clear(t.sums)
}
