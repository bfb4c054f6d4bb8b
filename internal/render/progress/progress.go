// Package progress shows how far a run has come: a bar on a terminal, and now
// and then a line in a log.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tailbench/tailbench/internal/render/table"
)

// Meter shows progress and notes on one stream. It is safe for concurrent use.
type Meter struct {
	mu       sync.Mutex
	out      io.Writer
	terminal bool
	bar      *progressbar.ProgressBar
	start    time.Time
	nextLine time.Duration
}

// New returns a meter that shows nothing until its first update.
func New(out io.Writer) *Meter {
	file, isFile := out.(*os.File)
	return &Meter{out: out, terminal: isFile && term.IsTerminal(int(file.Fd())), start: time.Now(), nextLine: 2 * time.Second}
}

// Update shows that done of total estimates are made. A time left of 0 is unknown.
func (m *Meter) Update(done, total int64, left time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	text := fmt.Sprintf("%s of %s estimates", table.Count(done), table.Count(total))
	if left > 0 {
		text += ", about " + roughly(left) + " left"
	}
	if !m.terminal {
		if elapsed := time.Since(m.start); elapsed >= m.nextLine {
			m.nextLine = elapsed + min(elapsed, 5*time.Minute)
			fmt.Fprintf(m.out, "%3d%%  %s\n", 100*done/max(1, total), text)
		}
		return
	}
	if m.bar == nil {
		m.bar = progressbar.NewOptions64(max(1, total), progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	m.bar.Describe(text)
	_ = m.bar.Set64(min(done, total-1)) // a finished bar cannot be cleared
}

// Note prints a line above the bar.
func (m *Meter) Note(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	fmt.Fprintln(m.out, table.Printable(text))
}

// Clear removes the bar.
func (m *Meter) Clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
}

func (m *Meter) erase() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}

func roughly(d time.Duration) string {
	switch {
	case d < 100*time.Second:
		return fmt.Sprintf("%.0f s", max(1, d.Seconds()))
	case d < 100*time.Minute:
		return fmt.Sprintf("%.0f min", d.Minutes())
	case d < 48*time.Hour:
		return fmt.Sprintf("%.1f h", d.Hours())
	}
	return fmt.Sprintf("%.0f days", d.Hours()/24)
}
