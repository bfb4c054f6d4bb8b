package study

import (
	"sync"
	"time"

	"github.com/tailbench/tailbench/internal/record"
)

const (
	chunkTime    = 50 * time.Millisecond // long beside a call's 0.2 ms, short beside a run
	chunkGrowth  = 16
	largestChunk = 1024
	mostTasks    = 16_384 // replicates times estimators in a chunk
)

// queue deals out replicates in chunks. It takes the cells in turn, so that the
// cost of each is known early and an interrupted run has some rows of all.
type queue struct {
	stock *Stock

	mu      sync.Mutex
	cells   []queuedCell
	waiting []int // cells with replicates yet to deal out
}

type queuedCell struct {
	share record.Share  // what is yet to be dealt out
	left  int64         // replicates not finished
	size  int           // of the next chunk
	cost  time.Duration // of a replicate, as last seen; 0 before the first
}

type chunk struct {
	cell       int
	replicates []int64
}

func newQueue(stock *Stock) *queue {
	q := &queue{stock: stock, cells: make([]queuedCell, len(stock.study.Cells))}
	for i := range q.cells {
		c := queuedCell{share: stock.study.Share(i), size: 1}
		for replicate := c.share.First; replicate <= c.share.Last; replicate += c.share.Step {
			if stock.lacks(i, replicate) {
				c.left++
			}
		}
		if q.cells[i] = c; c.left > 0 {
			q.waiting = append(q.waiting, i)
		}
	}
	return q
}

func (q *queue) take() (chunk, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting) > 0 {
		next := chunk{cell: q.waiting[0]}
		q.waiting = q.waiting[1:]
		c := &q.cells[next.cell]
		for ; c.share.Len() > 0 && len(next.replicates) < c.size; c.share.First += c.share.Step {
			if q.stock.lacks(next.cell, c.share.First) {
				next.replicates = append(next.replicates, c.share.First)
			}
		}
		if len(next.replicates) > 0 {
			q.waiting = append(q.waiting, next.cell)
			return next, true
		}
	}
	return chunk{}, false
}

func (q *queue) finish(done chunk, elapsed time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	c, n := &q.cells[done.cell], len(done.replicates)
	c.left -= int64(n)
	cost := max(1, elapsed/time.Duration(n))
	c.size = max(1, min(int(chunkTime/cost), n*chunkGrowth, largestChunk, mostTasks/len(q.stock.done[done.cell])))
	// The first replicate pays for start-up and diagnostics, so a fall is believed at once.
	if c.cost == 0 || cost < c.cost/2 {
		c.cost = cost
	} else {
		c.cost += (cost - c.cost) / 8
	}
}

// left returns the replicates not finished, and the time that one worker would
// need for them: 0 while no cost is known.
func (q *queue) left() (replicates int64, work time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	var seconds, costed float64
	for _, c := range q.cells {
		replicates += c.left
		if c.cost > 0 {
			seconds, costed = seconds+c.cost.Seconds()*float64(c.left), costed+float64(c.left)
		}
	}
	if costed == 0 {
		return replicates, 0
	}
	const century = 100 * 365 * 24 * 3600 // a Duration holds three
	return replicates, time.Duration(min(seconds*float64(replicates)/costed, century) * float64(time.Second))
}
