// Package host starts plugin processes, calls them, and contains their faults.
// No other package starts or stops a plugin.
//
// A [Host] knows programs. [Host.Method] finds a method among them,
// [Host.Configure] checks its parameters, and [Host.Draw] and [Host.Estimate]
// do the work. Those two are safe for concurrent use: each call borrows a
// process of its own, so there are never more processes of a program than
// callers.
package host

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"
)

// DefaultTimeout is the time allowed for one sample or one estimate.
const DefaultTimeout = 10 * time.Minute

// Host owns plugin processes. It must be closed.
type Host struct {
	// Timeout is the time allowed for one sample or one estimate. Set it before the first call.
	Timeout time.Duration

	self         string
	programs     []*Program
	fingerprints fingerprints
	log          logFile
	scratchRoot  func() (string, error)
	sweeping     sync.WaitGroup
	// mutualTLS is for Windows, where plugins listen on a port that any local user can
	// reach. Elsewhere they listen on a socket in a private folder.
	mutualTLS bool

	mu    sync.Mutex
	pools map[*Program]*pool
}

// New returns a host with the given built-in plugins, which it starts by running self.
func New(self string, builtins []Builtin) *Host {
	h := &Host{Timeout: DefaultTimeout, self: self, pools: map[*Program]*pool{}, mutualTLS: runtime.GOOS == "windows"}
	h.scratchRoot = sync.OnceValues(func() (string, error) {
		root, err := findScratchRoot()
		if err == nil {
			h.sweeping.Go(func() { removeAbandonedScratch(root) })
		}
		return root, err
	})
	for _, b := range builtins {
		h.programs = append(h.programs, &Program{
			label: "the built-in plugin " + b.Name, command: []string{self, ServeCommand, b.Name},
			files: []string{self}, offers: slices.Clone(b.Offers), yields: b.Yields,
		})
	}
	return h
}

// Close ends all processes. No call may be under way.
func (h *Host) Close() {
	h.Release()
	h.log.close()
	h.sweeping.Wait()
}

// Release ends the idle processes, to free their memory. Later calls start new ones.
func (h *Host) Release() {
	h.mu.Lock()
	defer h.mu.Unlock()
	var stopping sync.WaitGroup
	for _, pool := range h.pools {
		for _, p := range pool.idle {
			stopping.Go(p.stop)
		}
	}
	stopping.Wait()
	clear(h.pools)
}

// LogTo sends what plugins print from now on to a file, which is created at their first output.
func (h *Host) LogTo(path string) { h.log.open(path) }

// EchoTo also sends all that plugins print from now on to w, unlabelled and
// without a limit. The last of it has been written when [Host.Close] returns.
func (h *Host) EchoTo(w io.Writer) { h.log.echoTo(w) }

// ErrChanged says that a plugin, script or data file was edited while in use.
var ErrChanged = errors.New("changed during the run; run again to compute with its new content")
