package transport

import (
	"math/bits"
	"sync"
)

// buffers stands in for gRPC's own pool, which clears a megabyte for each message above 32 KiB.
var buffers = new(bufferPool)

// bufferPool recycles buffers of up to 8 MiB, by powers of two, without clearing them.
type bufferPool [24]sync.Pool

func (p *bufferPool) Get(length int) *[]byte {
	class := bits.Len(uint(max(length, 1) - 1))
	if class >= len(p) {
		return new(make([]byte, length))
	}
	if buffer, ok := p[class].Get().(*[]byte); ok {
		*buffer = (*buffer)[:length]
		return buffer
	}
	return new(make([]byte, length, 1<<class))
}

func (p *bufferPool) Put(buffer *[]byte) {
	if class := bits.Len(uint(cap(*buffer))) - 1; class >= 0 && class < len(p) {
		p[class].Put(buffer)
	}
}
