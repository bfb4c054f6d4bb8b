package framework

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

func TestBatchEndsWhereItsLimitsSay(t *testing.T) {
	for name, c := range map[string]struct {
		seconds []int // of each task; negative for an error
		limits  *wire.Limits
		want    []string
		end     wire.End
	}{
		"no limits":            {[]int{100, -1, 100}, nil, []string{"ok", "bad", "ok"}, wire.End_END_COMPLETE},
		"budget":               {[]int{2, 2, 2}, &wire.Limits{BudgetNanos: 3e9}, []string{"ok", "ok"}, wire.End_END_LIMIT},
		"bytes":                {[]int{0, 0, 0}, &wire.Limits{Bytes: 1}, []string{"ok"}, wire.End_END_LIMIT},
		"time-out is per task": {[]int{2, 2, 2}, &wire.Limits{TimeoutNanos: 3e9}, []string{"ok", "ok", "ok"}, wire.End_END_COMPLETE},
		"time-out":             {[]int{2, 4, 2}, &wire.Limits{TimeoutNanos: 3e9}, []string{"ok", "timed out after 3s"}, wire.End_END_TIMEOUT},
	} {
		synctest.Test(t, func(t *testing.T) {
			var got []string
			end := batch[string]{
				tasks: len(c.seconds), limits: c.limits,
				run: func(task int, result *string) error {
					if c.seconds[task] < 0 {
						return errors.New("bad")
					}
					time.Sleep(time.Duration(c.seconds[task]) * time.Second)
					*result = "ok"
					return nil
				},
				failed: func(cause string) string { return cause },
				keep: func(result *string) int {
					got = append(got, *result)
					return len(*result)
				},
			}.answer()
			time.Sleep(time.Hour) // an abandoned task ends, and must change nothing
			if !slices.Equal(got, c.want) || end != c.end {
				t.Errorf("%s: got %q, %s", name, got, end)
			}
		})
	}
}
