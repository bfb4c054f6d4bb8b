package draw

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/tailbench/tailbench/framework"
)

// MaxHorizon keeps every sum that is compared with a horizon exact in a float64.
const MaxHorizon = 1_000_000_000_000_000

// Renewals returns the table of successive draws for as long as their sum is at
// most horizon. The law's least value must be at least 1, and horizon at most
// MaxHorizon.
//
// The draws come in blocks, each as a table. Given its table, a block's order
// is uniformly random, which is all that cutting the last one needs.
func (l *Law) Renewals(r *rand.Rand, horizon int64) (framework.Sample, error) {
	work, _ := workspaces.Get().(*workspace)
	if work == nil {
		work = new(workspace)
	}
	defer workspaces.Put(work)
	empty(&work.total)
	room := float64(horizon)
	for crossed := false; !crossed && room >= l.least; {
		block := &work.block
		empty(block)
		beyond, err := l.appendDraws(block, r, l.blockSize(room), room)
		if err != nil {
			return framework.Sample{}, err
		}
		length := Sum(*block)
		if crossed = beyond > 0 || length > room; crossed {
			work.cut(r, beyond, room)
		}
		room -= length
		if work.addBlock(); len(work.total.Values) > MaxRows {
			return framework.Sample{}, errTooManyRows
		}
	}
	if len(work.total.Values) == 0 {
		return framework.Sample{}, nil // a clone would be nil or not, as the buffer's past has it
	}
	return framework.Sample{Values: slices.Clone(work.total.Values), Counts: slices.Clone(work.total.Counts)}, nil
}

// blockSize guesses how many draws fill room. The guess affects speed alone.
func (l *Law) blockSize(room float64) int64 {
	_, octave := math.Frexp(room)
	if l.truncatedMeans == nil {
		l.truncatedMeans = []float64{1}
	}
	for k := len(l.truncatedMeans) - 1; k < octave; k++ {
		width := math.Ldexp(1, k)
		l.truncatedMeans = append(l.truncatedMeans, l.truncatedMeans[k]+width*l.survival(max(l.least, math.Floor(1.4*width))))
	}
	return int64(1.5*room/l.truncatedMeans[octave]) + 4
}

// workspace holds the buffers of Renewals.
type workspace struct {
	total, block, merged framework.Sample
	open                 []openRow
}

var workspaces sync.Pool

// openRow is the draws of one value that may lie on either side of the cut.
type openRow struct {
	value        float64
	row          int
	count, early int64
}

// cut keeps those draws of the block that, in a random order, come before the
// first to overflow room. Besides its rows, the block has beyond draws that
// exceed room. Some counts may become 0.
//
// A fair coin sends each draw to an earlier or a later half. The overflow is in
// the earlier half, or else that is kept whole; either way one half is left.
func (w *workspace) cut(r *rand.Rand, beyond int64, room float64) {
	open, kept := w.open[:0], w.block.Counts
	for i, value := range w.block.Values {
		open = append(open, openRow{value: value, row: i, count: kept[i]})
	}
	if beyond > 0 {
		open = append(open, openRow{value: room + 1, row: -1, count: beyond})
	}
	w.open = open
	clear(kept)
	for len(open) > 1 {
		earlyLength := 0.0
		for i := range open {
			o := &open[i]
			if o.count <= 64 { // as nearly all are; this spares a call
				o.early = fewHeads(r.Uint64(), o.count)
			} else {
				o.early = heads(r, o.count)
			}
			earlyLength += o.value * float64(o.early)
		}
		rest := 0
		if earlyLength <= room {
			room -= earlyLength
			for _, o := range open { // no draw beyond room is early
				kept[max(o.row, 0)] += o.early
				open[rest] = openRow{value: o.value, row: o.row, count: o.count - o.early}
				rest += int(min(o.count-o.early, 1))
			}
		} else {
			for _, o := range open {
				open[rest] = openRow{value: o.value, row: o.row, count: o.early}
				rest += int(min(o.early, 1))
			}
		}
		open = open[:rest]
	}
	if last := open[0]; last.row >= 0 {
		kept[last.row] += int64(room) / int64(last.value)
	}
}

// heads returns the number of heads in n tosses of a fair coin.
func heads(r *rand.Rand, n int64) int64 {
	if n > 512 {
		return Binomial(r, n, 0.5)
	}
	count := 0
	for ; n > 64; n -= 64 {
		count += bits.OnesCount64(r.Uint64())
	}
	return int64(count) + fewHeads(r.Uint64(), n)
}

// fewHeads is heads for n from 1 to 64, from random bits.
func fewHeads(random uint64, n int64) int64 {
	return int64(bits.OnesCount64(random >> (uint(64-n) & 63)))
}

// addBlock merges the block into the total.
func (w *workspace) addBlock() {
	mergeInto(&w.merged, w.total, w.block)
	w.total, w.merged = w.merged, w.total
}

func empty(table *framework.Sample) { table.Values, table.Counts = table.Values[:0], table.Counts[:0] }

// Sum returns the sum of a table's observations.
func Sum(table framework.Sample) (sum float64) {
	for i, value := range table.Values {
		sum += value * float64(table.Counts[i])
	}
	return sum
}
