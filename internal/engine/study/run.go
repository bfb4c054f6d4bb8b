package study

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/store"
)

// commitInterval is the most finished work that a kill can lose.
const commitInterval = 500 * time.Millisecond

// Progress is how far a run has come.
type Progress struct {
	Done, Total int64         // rows, those reused included; under a precision, Total is a forecast
	Left        time.Duration // 0 while unknown
}

// Run is one attempt to complete a study.
type Run struct {
	Host     *host.Host
	Plan     *Plan
	Store    *store.Store
	Finished *Finished
	Workers  int

	Progress func(Progress) // called about twice a second, from one goroutine
	Note     func(string)

	queue     *queue
	trials    []*trials  // by cell
	forecasts []forecast // by cell
	threads   int
	computed  atomic.Int64 // rows

	noting sync.Mutex
	noted  map[topic]bool
}

// topic is something that is said once of a method.
type topic struct {
	method *host.Method
	name   string
}

// Complete computes the rows that are not finished. Whatever ends it, the rows
// computed are stored, and in the stored study each cell that has reached its
// precision ends there.
func (r *Run) Complete(ctx context.Context) error {
	r.noted, r.forecasts = map[topic]bool{}, make([]forecast, len(r.Plan.Cells))
	for i := range r.Plan.Cells {
		r.trials = append(r.trials, newTrials(r.Finished.rows[i], r.Plan.Share(i), func(entry int, cause string) { r.noteGivenUp(i, entry, cause) }))
	}
	r.queue = newQueue(r.Plan.Study, r.Finished, r.trials, r.Workers)
	ticker := time.NewTicker(commitInterval)
	defer ticker.Stop()
	// Without a precision there is one round.
	for {
		if err := r.planRound(); err != nil {
			return err
		}
		if r.queue.roundSize() == 0 {
			return nil
		}
		if err := r.computeRound(ctx, ticker.C); ctx.Err() != nil {
			return cmp.Or(r.planRound(), err)
		} else if err != nil {
			return err
		}
	}
}

// planRound judges the cells that have new rows, and queues the replicates that they need next.
func (r *Run) planRound() (err error) {
	for i := range r.forecasts {
		if r.forecasts[i] == (forecast{}) || r.queue.dealtInRound(i) {
			if r.forecasts[i], err = forecastCell(r.Plan.Study, i, r.Store); err != nil {
				return err
			}
		}
	}
	r.queue.startRound(r.forecasts)
	return updateStudy(r.Store, cutAt(r.Plan.Study, r.forecasts))
}

func (r *Run) computeRound(ctx context.Context, tick <-chan time.Time) error {
	buffers := make([]*buffer, max(1, min(int64(r.Workers), r.queue.roundSize())))
	r.threads = r.Workers / len(buffers)
	commit := func() error {
		changes := make([]*store.Change, len(buffers))
		for i, b := range buffers {
			changes[i] = b.take()
		}
		return r.Store.Commit(changes...)
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, working := errgroup.WithContext(ctx)
	for i := range buffers {
		buffers[i] = newBuffer()
		w := &worker{Run: r, buffer: buffers[i]}
		group.Go(func() error { return w.work(working) })
	}
	ended := make(chan error)
	go func() { ended <- group.Wait() }()
	for {
		select {
		case err := <-ended:
			return cmp.Or(commit(), err)
		case <-tick:
		}
		progress := r.progress(len(buffers))
		if err := commit(); err != nil {
			stop()
			return cmp.Or(err, <-ended)
		}
		r.Progress(progress)
	}
}

func (r *Run) progress(workers int) Progress {
	p := Progress{Done: r.computed.Load(), Left: r.queue.timeLeft() / time.Duration(workers)}
	for i, f := range r.forecasts {
		share := r.Plan.Share(i)
		share.Last = f.expected
		p.Total += share.Len() * int64(len(r.Plan.Cells[i].Entries))
		p.Done += r.Finished.upTo(i, f.expected)
	}
	p.Done = min(p.Done, p.Total)
	return p
}

func (w *worker) work(ctx context.Context) error {
	for next, ok := w.queue.take(); ok; next, ok = w.queue.take() {
		start := time.Now()
		if err := cmp.Or(ctx.Err(), w.compute(ctx, next)); err != nil {
			return err
		}
		w.queue.finish(next, time.Since(start))
	}
	return nil
}

func (r *Run) noteGivenUp(cell, entry int, cause string) {
	method := r.Plan.cells[cell].jobs[entry].Estimator.Method
	if source := r.Plan.cells[cell].source.Method; strings.HasPrefix(cause, sourceFailure(source.Name, "")) {
		method = source
	}
	r.noteOnce(method, "given up", func() string {
		return fmt.Sprintf("giving up on the %s %q of %s in scenario %q, and wherever else its first replicates all fail: %s",
			method.Role, method.Name, method.Program, r.Plan.Cells[cell].Scenario, cause)
	})
}

func (r *Run) noteOnce(method *host.Method, name string, text func() string) {
	r.noting.Lock()
	defer r.noting.Unlock()
	if !r.noted[topic{method, name}] {
		r.noted[topic{method, name}] = true
		r.Note(text())
	}
}
