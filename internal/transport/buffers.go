package transport

import (
	"math/bits"
	"sync"
)

// buffers stands in for gRPC's own pool, which clears a megabyte for each message above 32 KiB.
var buffers = new(bufferPool)

// bufferPool recycles buffers of up to 8 MiB, by powers of two, without clearing them.
type bufferPool [24]sizeClass

// heldBytes is how much of each size outlives garbage collections. A plugin's small heap
// is collected several times in a call, which would empty a sync.Pool before the next.
const heldBytes = 2 << 20

// sizeClass is the idle buffers of one size.
type sizeClass struct {
	mu    sync.Mutex
	held  []*[]byte
	spare sync.Pool
}

func (p *bufferPool) Get(length int) *[]byte {
	class := bits.Len(uint(max(length, 1) - 1))
	if class >= len(p) {
		return new(make([]byte, length))
	}
	if buffer := p[class].take(); buffer != nil {
		*buffer = (*buffer)[:length]
		return buffer
	}
	return new(make([]byte, length, 1<<class))
}

func (p *bufferPool) Put(buffer *[]byte) {
	if class := bits.Len(uint(cap(*buffer))) - 1; class >= 0 && class < len(p) {
		p[class].keep(buffer, heldBytes>>class)
	}
}

func (c *sizeClass) take() (buffer *[]byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if last := len(c.held) - 1; last >= 0 {
		buffer, c.held[last], c.held = c.held[last], nil, c.held[:last]
		return buffer
	}
	buffer, _ = c.spare.Get().(*[]byte)
	return buffer
}

func (c *sizeClass) keep(buffer *[]byte, mostHeld int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.held) < mostHeld {
		c.held = append(c.held, buffer)
	} else {
		c.spare.Put(buffer)
	}
}
