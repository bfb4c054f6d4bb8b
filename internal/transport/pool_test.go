package transport

import (
	"runtime"
	"testing"
)

func TestOnlyHeldBuffersOutliveCollections(t *testing.T) {
	const size = heldBytes / 2
	pool, given := new(bufferPool), map[*[]byte]bool{}
	for range 3 {
		given[pool.Get(size)] = true
	}
	for buffer := range given {
		pool.Put(buffer)
	}
	runtime.GC()
	runtime.GC()
	for i, wantOld := range []bool{true, true, false} {
		buffer := pool.Get(size - 1)
		if given[buffer] != wantOld || len(*buffer) != size-1 {
			t.Errorf("buffer %d: recycled is %t, and the length %d", i, given[buffer], len(*buffer))
		}
		delete(given, buffer) // so that one lent twice shows
	}
}
