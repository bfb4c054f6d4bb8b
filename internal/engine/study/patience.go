package study

import (
	"fmt"
	"sync"

	"github.com/tailbench/tailbench/internal/engine/host"
)

// A method is given up in a cell after this many failures, or time-outs,
// without one answer there. If it has answered in no cell at all, the count
// runs over all cells, and each further cell gets a single try.
const (
	mostFailures = 16
	mostTimeouts = 4
)

// patience decides when to stop calling a method that fails every time.
type patience struct {
	note func(string)

	mu      sync.Mutex
	methods map[*host.Method]*tally
	keys    map[string]*tally // of a cell for its source, of an entry for its estimator
}

type tally struct {
	answered           bool
	failures, timeouts int
	cause              string // of the first failure
	announced          bool
}

func (t *tally) exhausted() bool {
	return !t.answered && (t.failures >= mostFailures || t.timeouts >= mostTimeouts)
}

func newPatience(note func(string)) *patience {
	return &patience{note: note, methods: map[*host.Method]*tally{}, keys: map[string]*tally{}}
}

func (p *patience) tallies(method *host.Method, key string) [2]*tally {
	if p.methods[method] == nil {
		p.methods[method] = &tally{}
	}
	if p.keys[key] == nil {
		p.keys[key] = &tally{}
	}
	return [2]*tally{p.methods[method], p.keys[key]}
}

func (p *patience) answered(method *host.Method, key string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range p.tallies(method, key) {
		t.answered = true
	}
}

func (p *patience) failed(method *host.Method, key, cause string, timedOut bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, t := range p.tallies(method, key) {
		if t.failures++; t.failures == 1 {
			t.cause = cause
		}
		if timedOut {
			t.timeouts++
		}
	}
}

// givenUp returns the note for rows that are not tried, or "" while there is hope.
func (p *patience) givenUp(method *host.Method, key, scenario string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	both := p.tallies(method, key)
	overall, here := both[0], both[1]
	if !here.exhausted() && (!overall.exhausted() || here.failures == 0) {
		return ""
	}
	if !overall.announced {
		overall.announced = true
		p.note(fmt.Sprintf("giving up on the %s %q of %s in scenario %q, and wherever else it fails every time: %s",
			method.Role, method.Name, method.Program, scenario, here.cause))
	}
	return "not tried, as every earlier try failed: " + here.cause
}
