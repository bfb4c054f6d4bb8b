package host

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailbench/tailbench/framework"
)

func TestFaultyEstimatorCostsOnlyTheSampleAtFault(t *testing.T) {
	t.Parallel()
	for fault, cause := range map[string]string{
		"error":  `^no good$`,
		"panic":  `^panic: no good \(at faulty.go:\d+\); last output: .*about to panic$`,
		"crash":  `exited with status 2; last output: .*panic: in a goroutine$`,
		"exit":   `exited with status 7; last output: .*about to exit$`,
		"nan":    `^the estimate is NaN; last output: .*about to nan$`,
		"inf":    `^the estimate is \+Inf; last output: .*about to inf$`,
		"hang":   `^timed out.*about to hang$`,
		"freeze": `^timed out.*about to freeze$`,
		"flood":  `^timed out.*last output: .*(xxx|about to flood)`,
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			f, log := newFixture(t), filepath.Join(t.TempDir(), "log")
			f.LogTo(log)
			broken, sound := f.job("faulty fault="+fault), f.job("faulty")
			var tasks []Task
			for n := 4; n <= 6; n++ {
				sample := distinct(n)
				tasks = append(tasks, Task{Job: broken, Sample: sample}, Task{Job: sound, Sample: sample})
			}
			hangs, note := strings.HasPrefix(cause, "^timed out"), regexp.MustCompile(cause)
			if hangs {
				f.Timeout = 200 * time.Millisecond
			}
			results := f.estimateAll(EstimateCall{Tasks: tasks})
			// A busy machine can make any task late, or the faulty one's last words, so it gets longer time-outs.
			timedOut := func(r Result) bool { return r.TimedOut }
			for hangs && f.Timeout < 10*time.Second &&
				(slices.ContainsFunc(slices.Concat(results[:2], results[3:]), timedOut) || !note.MatchString(results[2].Note)) {
				f.Timeout *= 4
				results = f.estimateAll(EstimateCall{Tasks: tasks})
			}
			for i, result := range results {
				if i != 2 && (result.Status != framework.StatusOK || result.Beta != float64(4+i/2)) {
					t.Errorf("the innocent task %d was hurt: %+v", i, result)
				}
				if i == 2 && (result.Status != framework.StatusFailed || result.Beta != 0 || !note.MatchString(result.Note) ||
					result.TimedOut != hangs) {
					t.Errorf("want a failure that matches %s, got %+v", cause, result)
				}
			}
			f.Close()
			if text := must(os.ReadFile(log))(t); !bytes.Contains(text, []byte("about to "+fault)) || len(text) > 5<<20 {
				t.Errorf("the log has %d bytes, or lacks the plugin's output", len(text))
			}
		})
	}
}

func TestHostChecksWhatAPluginWithoutTheFrameworkReturns(t *testing.T) {
	t.Parallel()
	for mode, cause := range map[string]string{
		"short": "returned 0 results for 1", "ragged": "columns of its results do not match", "NaN": "the estimate is NaN", "-Inf": "the estimate is -Inf",
		"-2": "β is negative",
	} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			f := newFixture(t)
			if err := f.addFaulty(mode); err != nil {
				t.Fatal(err)
			}
			job, sample := f.job("raw"), distinct(1)
			results := f.estimateAll(EstimateCall{Tasks: []Task{{job, sample, 6, false}, {job, sample, 7, false}, {job, sample, 8, false}}})
			if results[0].Beta != 6 || !strings.Contains(results[1].Note, cause) || results[2].Beta != 8 {
				t.Errorf("got %+v", results)
			}
			if negative := results[1].Beta == -2 && slices.Contains(results[1].Warnings, NegativeBeta); negative != (mode == "-2") ||
				negative == (results[1].Status == framework.StatusFailed) {
				t.Errorf("only a negative estimate stands, with its warning: got %+v", results[1])
			}
		})
	}
}

func TestEchoHoldsAllThatAPluginPrinted(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	var echo bytes.Buffer
	f.EchoTo(&echo)
	f.estimateAll(EstimateCall{Tasks: []Task{{Job: f.job("faulty fault=crash"), Sample: distinct(5)}}})
	f.Close()
	if text := echo.String(); !strings.Contains(text, "about to crash") || !strings.Contains(text, "faulty.go:") {
		t.Errorf("got %q", text)
	}
}

func TestLastLinesKeepTheFrameInTheUsersFile(t *testing.T) {
	library := strings.Repeat("  File \"/lib/numpy/core.py\", line 9, in mean\n", 6)
	for printed, want := range map[string]string{
		"  File \"/a/mine.py\", line 3, in main\n  File \"/a/mine.py\", line 8, in f\n" + library: `File "/a/mine.py", line 8, in f | File "/lib`,
		"panic: no\n\t/a/mine.go:12 +0x1d\n\t/a/mine.go:30 +0x2\n":                                "/a/mine.go:12 +0x1d | panic: no",
		"  File \"/a/not_mine.py\", line 3\n" + library:                                           `File "/lib`,
	} {
		o := &output{log: new(logFile), own: []string{"/a/mine.py", "/a/mine.go"}}
		must(o.Write([]byte(printed)))(t)
		if got := o.lastLines(); !strings.HasPrefix(got, LastOutput+want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTouchedFileIsHashedOnceMoreAndAnEditIsCaught(t *testing.T) {
	path, later := filepath.Join(t.TempDir(), "data"), time.Now().Add(time.Hour)
	var f fingerprints
	verify := func(content string, modified time.Time) error {
		if os.WriteFile(path, []byte(content), 0o666) != nil || os.Chtimes(path, modified, modified) != nil {
			t.Fatal("cannot write", path)
		}
		return f.verify([]string{path})
	}
	// An edit that keeps the size and the time shows only to a hash.
	for step, err := range []error{verify("one", time.Now()), verify("one", later), verify("two", later)} {
		if err != nil {
			t.Errorf("step %d: %v", step, err)
		}
	}
	expectError(t, verify("two", later.Add(time.Hour)), "changed during the run")
}
