package host

import (
	"context"
	"errors"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/tailbench/tailbench/framework/wire"
)

const (
	callBudget = 500 * time.Millisecond // keeps progress, commits and Ctrl-C prompt
	callBytes  = 4 << 20                // of samples in one reply
	callSlack  = 2 * time.Second        // for a reply to travel, before a plugin counts as frozen
)

// batch is tasks for one program, with results of type R.
type batch[R any] struct {
	setups []*Setup // of one program
	tasks  int
	bytes  int // sent; a large request gets more time to travel
	// send makes the call for tasks [from, to). It cuts the results short after an invalid one.
	send func(ctx context.Context, client wire.PluginClient, from, to int, limits *wire.Limits) ([]R, wire.End, error)
	// fail marks a result as failed, adding to its cause.
	fail func(result *R, cause string, timedOut bool)
}

// answer returns the results of the first tasks, at least one. When a process
// dies or freezes during a call, nothing tells which task was at fault, so
// the tasks are sent again one by one until it shows itself.
func answer[R any](ctx context.Context, h *Host, b batch[R]) ([]R, error) {
	results, err := attempt(ctx, h, b, 0, b.tasks)
	_, faulty := errors.AsType[*fault](err)
	for task := 0; faulty && b.tasks > 1 && task < b.tasks; task++ {
		var one []R
		if one, err = attempt(ctx, h, b, task, task+1); err != nil {
			break
		}
		results = append(results, one...)
	}
	if f, faulty := errors.AsType[*fault](err); faulty {
		var culprit R
		b.fail(&culprit, f.cause, f.timedOut)
		results, err = append(results, culprit), nil
	}
	if err != nil {
		return nil, err
	}
	return results, h.verify(b.setups)
}

func attempt[R any](ctx context.Context, h *Host, b batch[R], from, to int) ([]R, error) {
	method := b.setups[0].Method
	p, err := h.borrow(ctx, method.Program, method.Role == Estimator) // every worker begins with a draw
	if ctx.Err() == nil && err != nil {
		return nil, &fault{cause: err.Error()}
	} else if err != nil {
		return nil, ctx.Err()
	}
	const bytesPerSecond = 5 << 20
	timeLimit := h.Timeout + callBudget + callSlack + time.Duration(b.bytes/bytesPerSecond)*time.Second
	limits := &wire.Limits{TimeoutNanos: int64(h.Timeout), BudgetNanos: int64(callBudget), Bytes: callBytes}
	var results []R
	var end wire.End
	err = p.call(ctx, timeLimit, func(ctx context.Context, client wire.PluginClient) (err error) {
		results, end, err = b.send(ctx, client, from, to, limits)
		return err
	})
	switch {
	case err != nil:
		h.giveBack(p.program, nil)
		return nil, err
	case end == wire.End_END_RESTART || end == wire.End_END_TIMEOUT:
		p.stop()
		h.giveBack(p.program, nil)
		b.fail(&results[len(results)-1], p.output.lastLines(), end == wire.End_END_TIMEOUT)
	default:
		h.giveBack(p.program, p)
	}
	return results, nil
}

// checkLength refuses a reply whose results cannot be matched to their tasks.
func checkLength(results, tasks int, end wire.End) error {
	if results == 0 || results > tasks || end == wire.End_END_COMPLETE && results < tasks {
		return status.Errorf(codes.Internal, "it returned %d results for %d samples", results, tasks)
	}
	return nil
}

// verify follows each call, because a plugin may read its files at any time.
func (h *Host) verify(setups []*Setup) error {
	program := setups[0].Method.Program
	paths := slices.DeleteFunc(slices.Clone(program.files), func(path string) bool { return slices.Contains(program.loose, path) })
	for _, s := range setups {
		for _, file := range s.files {
			paths = append(paths, file.path)
		}
	}
	return h.fingerprints.verify(paths)
}
