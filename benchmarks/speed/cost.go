package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// cost is what a whole command took.
type cost struct {
	seconds   float64
	megabytes float64 // 0 where the system does not tell
}

func (c cost) String() string {
	text := fmt.Sprintf("%.2f s", c.seconds)
	if c.seconds < 0.1 {
		text = fmt.Sprintf("%.0f ms", 1000*c.seconds)
	}
	if c.megabytes > 0 {
		text += fmt.Sprintf(", %.0f MB", c.megabytes)
	}
	return text
}

func execute(name string, args ...string) error {
	cmd := exec.Command(name, args...)
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, &complaint)
	}
	return nil
}

// fastest returns the least time of several runs, since noise only ever adds.
func (b *bench) fastest(run func() error) (float64, error) {
	least := math.Inf(1)
	for range max(1, b.runs) {
		if err := os.RemoveAll(b.results()); err != nil {
			return 0, err
		}
		start := time.Now()
		if err := run(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start).Seconds())
	}
	return least, nil
}

func (b *bench) results() string { return filepath.Join(b.dir, "results") }

func (b *bench) seconds(name string, args ...string) (float64, error) {
	return b.fastest(func() error { return execute(name, args...) })
}

// cost watches memory in a run of its own, since watching takes time.
func (b *bench) cost(name string, args ...string) (c cost, err error) {
	if c.seconds, err = b.seconds(name, args...); err != nil {
		return c, err
	}
	if err := os.RemoveAll(b.results()); err != nil {
		return c, err
	}
	cmd := exec.Command(name, args...)
	if err := cmd.Start(); err != nil {
		return c, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		c.megabytes = max(c.megabytes, peakMegabytes(strconv.Itoa(cmd.Process.Pid)))
		select {
		case err := <-ended:
			return c, err
		case <-time.After(3 * time.Millisecond):
		}
	}
}

// peakMegabytes adds up the peak resident memory of a process and its living
// descendants, on Linux. Shared pages count once for each, so it errs high.
func peakMegabytes(pid string) (total float64) {
	status, _ := os.ReadFile(filepath.Join("/proc", pid, "status")) // it may have just ended
	if _, rest, ok := strings.Cut(string(status), "VmHWM:"); ok {
		kibibytes, _ := strconv.ParseFloat(strings.Fields(rest)[0], 64)
		total = kibibytes * 1024 / 1e6
	}
	lists, _ := filepath.Glob(filepath.Join("/proc", pid, "task", "*", "children"))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			total += peakMegabytes(child)
		}
	}
	return total
}
