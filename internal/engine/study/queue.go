package study

import (
	"sync"
	"time"

	"github.com/tailbench/tailbench/internal/record"
)

// A call costs a millisecond or two in all, mostly in waking threads. Chunks are
// long beside that, and shrink as the work runs out, so that workers end together.
const (
	longestChunk  = 200 * time.Millisecond
	shortestChunk = 20 * time.Millisecond
	chunkGrowth   = 64
	largestChunk  = 512    // longer ones cost more in fresh memory than they save in calls
	mostTasks     = 16_384 // replicates times estimators in a chunk
)

// queue deals out replicates in chunks. It takes the cells in turn, so that the
// cost of each is known early and an interrupted run has some rows of all.
type queue struct {
	finished *Finished
	trials   []*trials
	workers  int

	mu      sync.Mutex
	cells   []queuedCell
	undealt float64 // seconds for this round's replicates that are yet to be dealt out, where known
	waiting []int   // cells with replicates yet to deal out
}

type queuedCell struct {
	share record.Share // what is yet to be dealt out in this round
	dealt bool         // in this round
	left  int64        // replicates of this round that are yet to be dealt out
	later int64        // replicates expected in later rounds
	size  int          // the most for the next chunk
	cost  float64      // seconds for a replicate, as last seen; 0 before the first
}

type chunk struct {
	cell       int
	replicates []int64
	onTrial    bool // an entry may yet be given up, so there is one replicate
}

func newQueue(study record.Study, finished *Finished, trials []*trials, workers int) *queue {
	q := &queue{finished: finished, trials: trials, workers: workers, cells: make([]queuedCell, len(study.Cells))}
	for i := range q.cells {
		q.cells[i] = queuedCell{share: study.Share(i), size: 1}
	}
	return q
}

// startRound queues each cell's replicates from where the last round ended. No worker may be running.
func (q *queue) startRound(forecasts []forecast) {
	q.waiting, q.undealt = nil, 0
	for i, f := range forecasts {
		c := &q.cells[i]
		c.share.Last, c.dealt, c.left, c.later = f.next, false, 0, f.expected-f.next
		for replicate := c.share.First; replicate <= c.share.Last; replicate += c.share.Step {
			if q.finished.lacks(i, replicate) {
				c.left++
			}
		}
		if c.left > 0 {
			q.waiting, q.undealt = append(q.waiting, i), q.undealt+c.cost*float64(c.left)
		}
	}
}

// roundSize returns the number of replicates of a round that has not begun.
func (q *queue) roundSize() (replicates int64) {
	for _, c := range q.cells {
		replicates += c.left
	}
	return replicates
}

// dealtInRound reports whether a round that has ended had replicates of the cell.
func (q *queue) dealtInRound(cell int) bool { return q.cells[cell].dealt }

func (q *queue) take() (chunk, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting) > 0 {
		next := chunk{cell: q.waiting[0], onTrial: q.trials[q.waiting[0]].undecided()}
		q.waiting = q.waiting[1:]
		c := &q.cells[next.cell]
		size := 1
		if !next.onTrial && c.cost > 0 {
			seconds := min(max(q.undealt/float64(2*q.workers), shortestChunk.Seconds()), longestChunk.Seconds())
			size = max(1, min(int(seconds/c.cost), c.size))
		}
		for ; c.share.Len() > 0 && len(next.replicates) < size; c.share.First += c.share.Step {
			if q.finished.lacks(next.cell, c.share.First) {
				next.replicates = append(next.replicates, c.share.First)
			}
		}
		if len(next.replicates) > 0 {
			q.waiting, c.dealt = append(q.waiting, next.cell), true
			c.left -= int64(len(next.replicates))
			q.undealt -= c.cost * float64(len(next.replicates))
			return next, true
		}
	}
	return chunk{}, false
}

func (q *queue) finish(done chunk, elapsed time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	c, n := &q.cells[done.cell], len(done.replicates)
	c.size = min(n*chunkGrowth, largestChunk, mostTasks/len(q.finished.rows[done.cell]))
	cost := max(time.Nanosecond, elapsed).Seconds() / float64(n)
	// The first replicate pays for start-up and diagnostics, so a fall is believed at once.
	if c.cost > 0 && c.cost/2 <= cost {
		cost = c.cost + (cost-c.cost)/4
	}
	q.undealt, c.cost = q.undealt+(cost-c.cost)*float64(c.left), cost
}

// timeLeft returns what one worker would need for the rest: 0 while no cost is known.
func (q *queue) timeLeft() time.Duration {
	q.mu.Lock()
	defer q.mu.Unlock()
	var replicates, seconds, costed float64
	for _, c := range q.cells {
		left := float64(c.left + c.later)
		if replicates += left; c.cost > 0 {
			seconds, costed = seconds+c.cost*left, costed+left
		}
	}
	if costed == 0 {
		return 0
	}
	const century = 100 * 365 * 24 * 3600 // a Duration holds three
	return time.Duration(min(seconds*replicates/costed, century) * float64(time.Second))
}
