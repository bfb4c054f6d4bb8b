package hill

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Resamples are never sorted or stored. All of them move down the ranking
// together, a stretch at a time: a binomial says how many draws fall in a
// block of ranks, and those are placed uniformly within it.
const (
	blockLength   = 1 << 10 // fits the processor's first cache, and six places fit a random word
	stretchLength = 1 << 15 // ranks read between two meetings of the goroutines
	batchSize     = 25      // resamples that share a generator; fixed, so that threads change no result
)

// resampling is one of the two bootstraps.
type resampling struct {
	size  int64
	lastK int
}

// tally is what a bootstrap computes from the resamples of one batch.
type tally interface {
	// extend continues a member that has drawn so many. It reads the picker once, and takes the first count draws.
	extend(member, drawn, count int, draws *picker)
	// flush adds to the total of all batches. No two run at once.
	flush()
}

// batch is the resamples that one goroutine advances.
type batch struct {
	resampling
	members int
	source  rand.PCG

	tally  tally
	needed int   // the last k that the tally reads
	drawn  []int // by member
	picker *picker
}

// newBatches returns the batches of a plan before their first draw. Each copy of one makes the same draws.
func newBatches(plan resampling, resamples int, rng *rand.Rand) (batches []batch) {
	for left := resamples; left > 0; left -= batchSize {
		batches = append(batches, batch{resampling: plan, members: min(left, batchSize), source: *rand.NewPCG(rng.Uint64(), rng.Uint64())})
	}
	return batches
}

// start returns a copy of s that reports to a tally, up to k = needed.
func (s batch) start(t tally, needed int) *batch {
	s.tally, s.needed, s.drawn = t, needed, make([]int, s.members)
	s.picker = &picker{source: &s.source}
	return &s
}

func (s *batch) finished() bool { return slices.Min(s.drawn) > s.needed }

// population is the data that resamples are drawn from, read as far as they need.
type population struct {
	n      int64
	cursor *ranked.Cursor
	depths [][]float64 // ln(X₁/Xᵢ), by stretch
}

func newPopulation(r *ranked.Sample) *population { return &population{n: r.N, cursor: r.Top()} }

func (p *population) stretch(i int) []float64 {
	if i == len(p.depths) {
		read := int64(i) * stretchLength
		depths := make([]float64, min(p.n-read, stretchLength))
		for j := range depths {
			if i+j > 0 {
				p.cursor.Next()
			}
			depths[j] = p.cursor.Depth
		}
		p.depths = append(p.depths, depths)
	}
	return p.depths[i]
}

// resample moves the batches down the ranking until all are finished.
func (p *population) resample(batches []*batch, threads int) {
	for i := 0; len(batches) > 0; i++ {
		depths, unread := p.stretch(i), p.n-int64(i)*stretchLength
		var group errgroup.Group
		group.SetLimit(max(threads, 1))
		for _, s := range batches {
			group.Go(func() error { s.cross(depths, unread); return nil })
		}
		_ = group.Wait() // no batch fails
		for _, s := range batches {
			s.tally.flush()
		}
		batches = slices.DeleteFunc(batches, (*batch).finished)
	}
}

// cross draws from depths, which are the first of the unread ranks.
func (s *batch) cross(depths []float64, unread int64) {
	rng, picker := rand.New(&s.source), s.picker
	for len(depths) > 0 && !s.finished() {
		// With a power of two, a few random bits choose a rank without rejection.
		picker.block = depths[:1<<(bits.Len(uint(min(len(depths), blockLength)))-1)]
		for member, drawn := range s.drawn {
			if drawn > s.lastK {
				continue
			}
			picker.draws = int(draw.Binomial(rng, s.size-int64(drawn), float64(len(picker.block))/float64(unread)))
			count := min(picker.draws, s.lastK+1-drawn)
			s.tally.extend(member, drawn, count, picker)
			s.drawn[member] += count
		}
		depths, unread = depths[len(picker.block):], unread-int64(len(picker.block))
	}
}
