package datafile

import (
	"errors"
	"math"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/text/unicode/norm"
)

// counter counts labels by a 64-bit hash, in 12 bytes each whatever their
// length. Two of a million labels share a hash once in 37 million files.
//
// It is several times faster than a map at 10^7 rows, because keys are looked
// up in batches, whose cache misses overlap.
type counter struct {
	slots    []slot // open addressing; a power of two
	used     int
	pending  []occurrence
	overflow bool
	fetched  uint32 // keeps the compiler from dropping the loads that fill the cache
}

type slot struct {
	key   [2]uint32 // split, so that a slot needs no padding
	count uint32    // plus 1; 0 in a free slot
}

type occurrence struct {
	key    uint64
	weight uint32
}

func fingerprint(label []byte) uint64 { return xxhash.Sum64(composed(label)) }

// composed makes one label of the two ways in which Unicode writes "é".
func composed(label []byte) []byte {
	for _, b := range label {
		if b >= utf8.RuneSelf {
			return norm.NFC.Bytes(label)
		}
	}
	return label
}

// add makes a label known, and counts it if counted is set.
func (c *counter) add(key uint64, counted bool) {
	const batch = 256
	o := occurrence{key: key}
	if counted {
		o.weight = 1
	}
	if c.pending = append(c.pending, o); len(c.pending) == batch {
		c.flush()
	}
}

func (c *counter) flush() {
	for 4*(c.used+len(c.pending)) >= 3*len(c.slots) {
		old := c.slots
		c.slots = make([]slot, max(8, 2*len(old)))
		for _, s := range old {
			if s.count != 0 {
				*c.find(s.key) = s
			}
		}
	}
	// This loop has no branch, so the processor fetches many slots at once.
	mask, sum := uint32(len(c.slots)-1), uint32(0)
	for _, o := range c.pending {
		sum += c.slots[uint32(o.key)&mask].count
	}
	c.fetched = sum
	for _, o := range c.pending {
		key := [2]uint32{uint32(o.key), uint32(o.key >> 32)}
		s := c.find(key)
		if s.count == 0 {
			*s = slot{key, 1}
			c.used++
		}
		s.count += o.weight
		c.overflow = c.overflow || s.count == math.MaxUint32
	}
	c.pending = c.pending[:0]
}

// find returns the key's slot, or the free one where it belongs.
func (c *counter) find(key [2]uint32) *slot {
	mask := uint32(len(c.slots) - 1)
	for i := key[0]; ; i++ {
		if s := &c.slots[i&mask]; s.key == key || s.count == 0 {
			return s
		}
	}
}

func (c *counter) observations() (observations, error) {
	if c.flush(); c.overflow {
		return observations{}, errors.New("a label occurs more than 2^32 times, which is the limit; give value and count")
	}
	counts := tally{limit: math.MaxInt - 1}
	for _, s := range c.slots {
		if s.count != 0 {
			counts.add(float64(s.count - 1))
		}
	}
	return observations{all: counts.sample()}, nil
}
