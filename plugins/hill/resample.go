package hill

import (
	"math"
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
	squadSize     = 25      // resamples that share a generator; fixed, so that threads change no result
)

// resampling is one of the two bootstraps.
type resampling struct {
	size  int64
	lastK int
}

// tally is what a bootstrap computes from the resamples of one squad.
type tally interface {
	// extend continues a member that has drawn so many, with picks from [picker.pick].
	extend(member, drawn int, picks []uint64)
	// flush adds to the total of all squads. No two run at once.
	flush()
}

// squad is the resamples that one goroutine advances.
type squad struct {
	resampling
	tally  tally
	drawn  []int // by member; more than lastK once it is finished
	source rand.PCG
}

func newSquads(plan resampling, resamples int, rng *rand.Rand, newTally func(members int) tally) (squads []*squad) {
	for left := resamples; left > 0; left -= squadSize {
		members := min(left, squadSize)
		squads = append(squads, &squad{plan, newTally(members), make([]int, members), *rand.NewPCG(rng.Uint64(), rng.Uint64())})
	}
	return squads
}

func (s *squad) finished() bool { return slices.Min(s.drawn) > s.lastK }

// resampleAll moves the squads down the ranking until all are finished.
func resampleAll(r *ranked.Sample, squads []*squad, threads int) {
	cursor := r.Top()
	var depths []float64 // ln(X₁/Xᵢ) over one stretch
	for unread := r.N; len(squads) > 0; unread -= int64(len(depths)) {
		depths = depths[:0]
		for rank := r.N - unread + 1; rank <= r.N && len(depths) < stretchLength; rank++ {
			if rank > cursor.Rank {
				cursor.Next()
			}
			depths = append(depths, cursor.Depth)
		}
		var group errgroup.Group
		group.SetLimit(max(threads, 1))
		for _, s := range squads {
			group.Go(func() error { s.cross(depths, unread); return nil })
		}
		_ = group.Wait() // no squad fails
		for _, s := range squads {
			s.tally.flush()
		}
		squads = slices.DeleteFunc(squads, (*squad).finished)
	}
}

// cross draws from depths, which are the first of the unread ranks.
func (s *squad) cross(depths []float64, unread int64) {
	rng := rand.New(&s.source)
	var picker picker
	for len(depths) > 0 && !s.finished() {
		// With a power of two, a few random bits choose a rank without rejection.
		block := depths[:1<<(bits.Len(uint(min(len(depths), blockLength)))-1)]
		for member, drawn := range s.drawn {
			if drawn > s.lastK {
				continue
			}
			draws := int(draw.Binomial(rng, s.size-int64(drawn), float64(len(block))/float64(unread)))
			picks := picker.pick(&s.source, block, draws)[:min(draws, s.lastK+1-drawn)]
			s.tally.extend(member, drawn, picks)
			s.drawn[member] += len(picks)
		}
		depths, unread = depths[len(block):], unread-int64(len(block))
	}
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
