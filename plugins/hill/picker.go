package hill

import (
	"math"
	"math/rand/v2"
	"slices"
)

// picker makes uniform draws from a block of depths, whose length is a power of
// two. Its two ways of reading them take the same random numbers.
type picker struct {
	source *rand.PCG
	block  []float64
	draws  int

	counts [blockLength]uint16
	picks  []uint64
}

// sorted returns the bits of the draws in increasing order, found by counting. A
// repeat is left as 0, which spares a branch that could not be predicted: read
// the running maximum, since the bits of depths are ordered as the depths are.
func (p *picker) sorted() []uint64 {
	source, block, draws := p.source, p.block, p.draws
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

// sums returns the sum of the draws and of their squares, in a sixth of the time that sorting and reading them takes.
func (p *picker) sums() (sum, squares float64) {
	if len(p.block) == blockLength {
		source, single := p.source, p.draws
		const mask = blockLength - 1
		block := (*[blockLength]float64)(p.block)
		for ; single >= 6; single -= 6 {
			word := source.Uint64()
			a, b, c := block[word&mask], block[word>>10&mask], block[word>>20&mask]
			d, e, f := block[word>>30&mask], block[word>>40&mask], block[word>>50&mask]
			sum += (a + b + c) + (d + e + f)
			squares += (a*a + b*b + c*c) + (d*d + e*e + f*f)
		}
		for range single {
			x := block[source.Uint64()&mask]
			sum, squares = sum+x, squares+x*x
		}
		return sum, squares
	}
	var deepest uint64
	for _, pick := range p.sorted() {
		deepest = max(deepest, pick)
		x := math.Float64frombits(deepest)
		sum, squares = sum+x, squares+x*x
	}
	return sum, squares
}
