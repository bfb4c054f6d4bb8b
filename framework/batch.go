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
	run    func(task int, result *R) error
	failed func(cause string) R
	keep   func(result *R) (bytes int) // adds a copy to the reply; never called after answer returns
}

// progress is shared by the goroutine that works and the one that watches the clock.
type progress struct {
	sync.Mutex
	answered  int
	taskStart time.Duration // since the call began
	abandoned bool
}

func (b batch[R]) answer() wire.End {
	start, state := time.Now(), new(progress)
	done := make(chan wire.End, 1)
	go func() { done <- b.work(start, state) }()

	timeout := time.Duration(cmp.Or(b.limits.GetTimeoutNanos(), math.MaxInt64))
	for left := timeout; ; {
		select {
		case end := <-done:
			return end
		case <-time.After(left):
		}
		state.Lock()
		left = timeout - (time.Since(start) - state.taskStart)
		state.abandoned = left <= 0 && state.answered < b.tasks
		state.Unlock()
		if state.abandoned {
			b.keep(new(b.failed(fmt.Sprintf("timed out after %s", timeout))))
			return wire.End_END_TIMEOUT
		}
	}
}

func (b batch[R]) work(start time.Time, state *progress) wire.End {
	budget := time.Duration(cmp.Or(b.limits.GetBudgetNanos(), math.MaxInt64))
	var result R
	var bytes int64
	for task := range b.tasks {
		err := guard(func() error { return b.run(task, &result) })
		if err != nil {
			result = b.failed(failureText(err))
		}
		now := time.Since(start)
		state.Lock()
		abandoned := state.abandoned
		if !abandoned {
			bytes += int64(b.keep(&result))
			state.answered, state.taskStart = task+1, now
		}
		state.Unlock()
		if abandoned || errors.Is(err, ErrRestart) {
			return wire.End_END_RESTART
		}
		if task+1 < b.tasks && (now > budget || bytes > cmp.Or(b.limits.GetBytes(), math.MaxInt64)) {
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
