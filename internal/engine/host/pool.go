package host

import (
	"context"
	"time"
)

// startCost is about what starting a process takes. Callers wait for a busy
// process until their waits add up to that, so a program that is seldom needed
// twice at once runs once, and no other loses more than one start.
const startCost = 40 * time.Millisecond

// pool is the processes of one program. The host's mutex guards it.
type pool struct {
	idle     []*process
	lent     int           // or being started
	waited   time.Duration // in all
	returned chan struct{} // closed and replaced whenever lent falls
}

func (h *Host) poolOf(program *Program) *pool {
	if h.pools[program] == nil {
		h.pools[program] = &pool{returned: make(chan struct{})}
	}
	return h.pools[program]
}

// borrow returns a process for one caller, who passes it to giveBack.
func (h *Host) borrow(ctx context.Context, program *Program, mayWait bool) (*process, error) {
	for p := h.reserve(program, mayWait); p != nil; p = h.reserve(program, mayWait) {
		if p.alive() {
			return p, nil
		}
		p.stop()
		h.giveBack(program, nil)
	}
	p, err := h.start(ctx, program)
	if err != nil {
		h.giveBack(program, nil)
	}
	return p, err
}

// reserve returns an idle process, or nil if the caller is to start one.
func (h *Host) reserve(program *Program, mayWait bool) (p *process) {
	h.mu.Lock()
	defer h.mu.Unlock()
	pool := h.poolOf(program)
	for mayWait && len(pool.idle) == 0 && pool.lent > 0 && pool.waited < startCost {
		began, returned, limit := time.Now(), pool.returned, time.After(startCost-pool.waited)
		h.mu.Unlock()
		select {
		case <-returned:
		case <-limit:
		}
		h.mu.Lock()
		pool.waited += time.Since(began)
	}
	if pool.lent++; len(pool.idle) > 0 {
		p, pool.idle = pool.idle[len(pool.idle)-1], pool.idle[:len(pool.idle)-1]
	}
	return p
}

// giveBack ends a loan. p is nil if the process is gone.
func (h *Host) giveBack(program *Program, p *process) {
	h.mu.Lock()
	defer h.mu.Unlock()
	pool := h.poolOf(program)
	if pool.lent--; p != nil {
		pool.idle = append(pool.idle, p)
	}
	close(pool.returned)
	pool.returned = make(chan struct{})
}
