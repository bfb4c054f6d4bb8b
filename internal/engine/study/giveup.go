package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/record"
)

// An estimator is given up in a cell if replicates 1 to mostTimeouts all time
// out, or 1 to mostFailures all fail. The rule names its replicates, so that it
// gives the same rows whatever the workers, shards and interruptions.
const (
	mostTimeouts = 4
	mostFailures = 16
)

type outcome uint8

const (
	unknown outcome = iota
	answered
	// sourceError is a source's own word that it has no such sample, as when a
	// value overflows. It costs little, and says nothing of later replicates.
	sourceError
	failed
	timedOut
)

func outcomeOf(r *result) outcome {
	switch {
	case r.Status != framework.StatusFailed:
		return answered
	case r.TimedOut || r.drawn.TimedOut:
		return timedOut
	case r.drawn.Sample == nil && !r.drawn.Restarted:
		return sourceError
	}
	return failed
}

// cutoff is the last replicate of an entry that is tried, and the note of the later ones.
type cutoff struct {
	last int64
	note string
}

var noCutoff = cutoff{last: math.MaxInt64}

// trial is one entry's first replicates.
type trial struct {
	outcomes [mostFailures]outcome
	cause    string // of replicate 1
	decided  bool
	cutoff   cutoff
}

func (t *trial) decide() {
	count := func(first int, o outcome) (n int) {
		for _, seen := range t.outcomes[:first] {
			if seen == o {
				n++
			}
		}
		return n
	}
	giveUp := func(last int64, how string) {
		cause, _, _ := strings.Cut(t.cause, host.LastOutput) // which depends on what else the process did
		t.decided, t.cutoff = true, cutoff{last, fmt.Sprintf("not tried, as the first %d replicates all %s: %s", last, how, cause)}
	}
	switch timeouts := count(mostTimeouts, timedOut); {
	case timeouts == mostTimeouts:
		giveUp(mostTimeouts, "timed out")
	case timeouts+count(mostTimeouts, unknown) == mostTimeouts: // they all may yet time out
	case count(mostFailures, answered) > 0 || count(mostFailures, sourceError) > mostFailures/2:
		t.decided = true
	case count(mostFailures, unknown) == 0:
		giveUp(mostFailures, "failed")
	}
}

// trials applies the rule for giving up to one cell.
type trials struct {
	givenUp func(entry int, cause string)

	mu       sync.Mutex
	entries  []trial
	claimed  [mostFailures]bool          // some worker computes the replicate, or will
	observed [mostFailures]chan struct{} // closed once it has
}

// newTrials takes a stored answer as proof that its entry is not given up,
// since no row past the first few is stored before that is known.
func newTrials(finished []bitset, share record.Share, givenUp func(entry int, cause string)) *trials {
	t := &trials{givenUp: givenUp, entries: make([]trial, len(finished))}
	for i, rows := range finished {
		t.entries[i] = trial{decided: len(rows) > 0, cutoff: noCutoff}
	}
	for i := range t.observed {
		t.claimed[i], t.observed[i] = share.Holds(int64(i+1)), make(chan struct{})
	}
	return t
}

func (t *trials) undecided() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.ContainsFunc(t.entries, func(e trial) bool { return !e.decided })
}

// snapshot returns, by entry, what is known so far.
func (t *trials) snapshot() (cutoffs []cutoff, decided []bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	cutoffs, decided = make([]cutoff, len(t.entries)), make([]bool, len(t.entries))
	for i := range t.entries {
		cutoffs[i], decided[i] = t.entries[i].cutoff, t.entries[i].decided
	}
	return cutoffs, decided
}

// observe takes the results of one replicate, which include all undecided entries.
func (t *trials) observe(replicate int64, results []result) {
	if replicate > mostFailures {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	defer close(t.observed[replicate-1])
	for i := range results {
		r := &results[i]
		e := &t.entries[r.entry]
		if e.decided {
			continue
		}
		if e.outcomes[replicate-1] = outcomeOf(r); replicate == 1 {
			e.cause = r.Note
		}
		if e.decide(); e.cutoff != noCutoff {
			t.givenUp(r.entry, e.cause)
		}
	}
}

// await returns once it is known which entries are tried on the replicate. It
// waits for the earlier replicates of this run, which other workers hold, and
// calls probe for those of other shards.
func (t *trials) await(ctx context.Context, replicate int64, probe func(replicate int64) ([]result, error)) error {
	if replicate <= mostTimeouts {
		return nil
	}
	for earlier := int64(1); earlier < replicate && earlier <= mostFailures && t.undecided(); earlier++ {
		if t.claim(earlier) {
			results, err := probe(earlier)
			if err != nil {
				return err
			}
			t.observe(earlier, results)
		}
		select {
		case <-t.observed[earlier-1]:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (t *trials) claim(replicate int64) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	free := !t.claimed[replicate-1]
	t.claimed[replicate-1] = true
	return free
}
