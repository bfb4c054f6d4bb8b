package study

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/store"
)

// commitInterval is the most finished work that a kill can lose.
const commitInterval = 500 * time.Millisecond

// Progress is how far a run has come.
type Progress struct {
	Done, Total int64         // rows, those reused included
	Left        time.Duration // 0 while unknown
}

// Run is one attempt to complete a study.
type Run struct {
	Host    *host.Host
	Plan    *Plan
	Store   *store.Store
	Stock   *Stock
	Workers int

	Progress func(Progress) // called about twice a second, from one goroutine
	Note     func(string)

	queue    *queue
	recorder *recorder
	patience *patience
	threads  int
}

// Complete computes the rows that the stock lacks. Whatever ends it, finished rows are stored.
func (r *Run) Complete(ctx context.Context) error {
	r.queue, r.recorder, r.patience = newQueue(r.Stock), &recorder{store: r.Store}, newPatience(r.Note)
	r.creditStoredAnswers()
	replicates, _ := r.queue.left()
	workers := int(max(1, min(int64(r.Workers), replicates)))
	r.threads = r.Workers / workers

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, working := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return r.work(working) })
	}
	finished := make(chan error)
	go func() { finished <- group.Wait() }()

	ticker := time.NewTicker(commitInterval)
	defer ticker.Stop()
	reused, total := r.Stock.Rows(), r.Plan.Rows()
	for {
		select {
		case err := <-finished:
			return cmp.Or(r.recorder.commit(), err)
		case <-ticker.C:
		}
		done := reused + r.recorder.count()
		if err := r.recorder.commit(); err != nil {
			stop()
			return cmp.Or(err, <-finished)
		}
		_, work := r.queue.left()
		r.Progress(Progress{done, total, work / time.Duration(workers)})
	}
}

// creditStoredAnswers keeps a rerun, which meets only the hard samples, from giving up.
func (r *Run) creditStoredAnswers() {
	for i, c := range r.Plan.cells {
		for j, job := range c.jobs {
			if r.Stock.done[i][j].count > 0 {
				r.patience.answered(c.source.Method, r.Plan.Cells[i].Key)
				r.patience.answered(job.Estimator.Method, r.Plan.Cells[i].Entries[j].Key)
			}
		}
	}
}

func (r *Run) work(ctx context.Context) error {
	for next, ok := r.queue.take(); ok; next, ok = r.queue.take() {
		start := time.Now()
		w := cellWork{Run: r, cell: r.Plan.cells[next.cell], stored: r.Plan.Cells[next.cell], done: r.Stock.done[next.cell]}
		if err := cmp.Or(ctx.Err(), w.compute(ctx, next.replicates)); err != nil {
			return err
		}
		r.queue.finish(next, time.Since(start))
	}
	return nil
}
