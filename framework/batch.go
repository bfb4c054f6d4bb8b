package framework

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

// batch answers the tasks of one call in order, so that an error, a panic or a
// hang costs only the task at fault.
type batch[R any] struct {
	tasks  int
	limits *wire.Limits
	run    func(task int) (R, error)
	failed func(cause string) R
	size   func(R) int
}

// progress is shared by the goroutine that works and the one that watches the clock.
type progress[R any] struct {
	sync.Mutex
	results   []R
	taskStart time.Time
	abandoned bool
}

func (b batch[R]) answer() ([]R, wire.End) {
	state := &progress[R]{results: make([]R, 0, b.tasks), taskStart: time.Now()}
	done := make(chan wire.End, 1)
	go func() { done <- b.work(state) }()

	timeout := time.Duration(cmp.Or(b.limits.GetTimeoutNanos(), math.MaxInt64))
	for left := timeout; ; {
		select {
		case end := <-done:
			return state.results, end
		case <-time.After(left):
		}
		state.Lock()
		left = timeout - time.Since(state.taskStart)
		state.abandoned = left <= 0 && len(state.results) < b.tasks
		state.Unlock()
		if state.abandoned {
			return append(state.results, b.failed(fmt.Sprintf("timed out after %s", timeout))), wire.End_END_TIMEOUT
		}
	}
}

func (b batch[R]) work(state *progress[R]) wire.End {
	start, bytes := time.Now(), int64(0)
	budget := time.Duration(cmp.Or(b.limits.GetBudgetNanos(), math.MaxInt64))
	for task := range b.tasks {
		var result R
		err := guard(func() (err error) {
			result, err = b.run(task)
			return err
		})
		if err != nil {
			result = b.failed(failureText(err))
		}
		now := time.Now()
		state.Lock()
		abandoned := state.abandoned
		if !abandoned {
			state.results, state.taskStart = append(state.results, result), now
		}
		state.Unlock()
		if abandoned || errors.Is(err, ErrRestart) {
			return wire.End_END_RESTART
		}
		bytes += int64(b.size(result))
		if task+1 < b.tasks && (now.Sub(start) > budget || bytes > cmp.Or(b.limits.GetBytes(), math.MaxInt64)) {
			return wire.End_END_LIMIT
		}
	}
	return wire.End_END_COMPLETE
}

// restartError asks for a restart without saying so in its message.
type restartError struct{ error }

func (restartError) Is(target error) bool { return target == ErrRestart }

// guard turns a panic into an error that names the line at fault.
func guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = restartError{fmt.Errorf("panic: %v%s", cause, panicSite())}
		}
	}()
	return call()
}

func panicSite() string {
	var callers [32]uintptr
	const skip = 3 // Callers, panicSite and the deferred function
	frames := runtime.CallersFrames(callers[:runtime.Callers(skip, callers[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/") {
			return fmt.Sprintf(" (at %s:%d)", filepath.Base(frame.File), frame.Line)
		}
	}
	return ""
}

// failureText is never empty, since the protocol tells a failure by its text.
func failureText(err error) string {
	return cmp.Or(validText(err.Error()), "an error without a message")
}
