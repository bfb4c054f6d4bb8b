package hill

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
)

// Resamples are never sorted or stored. All of them move down the ranking
// together, a stretch at a time: a binomial says how many draws fall in a
// block of ranks, and those are placed uniformly within it.
const (
	blockLength   = 1 << 10 // fits the processor's first cache, and six places fit a random word
	stretchLength = 1 << 15 // ranks read between two meetings of the goroutines
	squadSize     = 25      // resamples that share a generator; fixed, so that threads change no result
)

// resampling is one of the two bootstraps.
type resampling struct {
	size  int64
	lastK int
}

// bootstrapRisks returns, for each plan and by k, the mean over resamples of (M₂ − 2M₁²)².
func bootstrapRisks(r ranking, plans []resampling, resamples int, opts framework.Options) [][]float64 {
	risks := make([][]float64, len(plans))
	var squads []*squad
	for i, plan := range plans {
		risks[i] = make([]float64, plan.lastK+1)
		for left := resamples; left > 0; left -= squadSize {
			squads = append(squads, newSquad(plan, min(left, squadSize), risks[i], opts.Rand))
		}
	}
	reader := depthReader{cursor: r.top()}
	for unread := r.n; len(squads) > 0; {
		depths := reader.read(int(min(unread, stretchLength)))
		var group errgroup.Group
		group.SetLimit(max(opts.Threads, 1))
		for _, s := range squads {
			group.Go(func() error { s.cross(depths, unread); return nil })
		}
		_ = group.Wait() // no squad fails
		unread -= int64(len(depths))
		for _, s := range squads {
			floats.Add(s.total[s.firstK:][:len(s.sums)], s.sums)
		}
		squads = slices.DeleteFunc(squads, func(s *squad) bool { return len(s.members) == 0 })
	}
	for _, risk := range risks {
		for k := 1; k < len(risk); k++ {
			square := float64(k) * float64(k)
			risk[k] /= square * square * float64(resamples)
		}
	}
	return risks
}

// depthReader gives ln(X₁/Xᵢ) for one rank after another.
type depthReader struct {
	cursor *cursor
	depth  float64
	rank   int64
	buffer []float64
}

// read returns the next depths, which are valid until the next call.
func (d *depthReader) read(count int) []float64 {
	d.buffer = slices.Grow(d.buffer[:0], count)
	for range count {
		if d.rank++; d.rank > d.cursor.rank {
			d.depth += d.cursor.step(d.rank)
		}
		d.buffer = append(d.buffer, d.depth)
	}
	return d.buffer
}

// resample is one bootstrap sample, as far as it has been drawn.
type resample struct {
	drawn  int
	depth  float64 // of the last draw
	s1, s2 float64 // sums of the excesses over the last draw, and of their squares
}

// squad is the unfinished resamples that one goroutine advances.
type squad struct {
	resampling
	members []resample
	source  rand.PCG
	total   []float64 // shared by the squads of one plan

	firstK int       // of sums
	sums   []float64 // of k⁴(M₂ − 2M₁²)² over the members, in the last stretch
}

func newSquad(plan resampling, members int, total []float64, rng *rand.Rand) *squad {
	return &squad{resampling: plan, members: make([]resample, members), source: *rand.NewPCG(rng.Uint64(), rng.Uint64()), total: total}
}

// cross draws from depths, which are the first of the unread ranks.
func (s *squad) cross(depths []float64, unread int64) {
	s.firstK, s.sums = slices.MinFunc(s.members, func(a, b resample) int { return a.drawn - b.drawn }).drawn, s.sums[:0]
	rng := rand.New(&s.source)
	var picker picker
	for len(depths) > 0 && len(s.members) > 0 {
		// With a power of two, a few random bits choose a rank without rejection.
		block := depths[:1<<(bits.Len(uint(min(len(depths), blockLength)))-1)]
		for i := range s.members {
			m := &s.members[i]
			draws := int(draw.Binomial(rng, s.size-int64(m.drawn), float64(len(block))/float64(unread)))
			picks := picker.pick(&s.source, block, draws)
			wanted := min(draws, s.lastK+1-m.drawn)
			from := m.drawn - s.firstK
			if missing := from + wanted - len(s.sums); missing > 0 {
				s.sums = append(s.sums, make([]float64, missing)...)
			}
			m.extend(picks, s.sums[from:from+wanted])
		}
		s.members = slices.DeleteFunc(s.members, func(m resample) bool { return m.drawn > s.lastK })
		depths, unread = depths[len(block):], unread-int64(len(block))
	}
}

// extend takes one pick for each of sums, and adds k⁴(M₂ − 2M₁²)² to it.
func (m *resample) extend(picks []uint64, sums []float64) {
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
	*m = resample{m.drawn + len(sums), last, s1, s2}
}

// picker draws sorted depths from a block, by counting.
type picker struct {
	counts [blockLength]uint16
	picks  []uint64
}

// pick returns the bits of uniform draws from block, in increasing order. A
// repeat is left as 0, which spares a branch that could not be predicted: read
// the running maximum, since the bits of depths are ordered as the depths are.
func (p *picker) pick(source *rand.PCG, block []float64, draws int) []uint64 {
	mask := uint64(len(block)-1) % blockLength // the remainder lets the compiler drop its bounds checks
	for range draws / 6 {
		word := source.Uint64()
		p.counts[word&mask]++
		p.counts[word>>10&mask]++
		p.counts[word>>20&mask]++
		p.counts[word>>30&mask]++
		p.counts[word>>40&mask]++
		p.counts[word>>50&mask]++
	}
	for range draws % 6 {
		p.counts[source.Uint64()&mask]++
	}
	p.picks = slices.Grow(p.picks[:0], draws+1)[:draws+1]
	picks, counts, end := p.picks, p.counts[:len(block)], 0
	clear(picks)
	for place, count := range counts {
		picks[end] = math.Float64bits(block[place])
		end += int(count)
	}
	clear(counts)
	return picks[:draws]
}
