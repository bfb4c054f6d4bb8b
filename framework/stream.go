package framework

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// Stream is the address of a family of random streams, one for each replicate.
type Stream struct{ Hi, Lo uint64 }

// NewStream returns the stream addressed by the given words.
func NewStream(address ...string) Stream {
	var text []byte
	for _, word := range address {
		text = binary.BigEndian.AppendUint64(text, uint64(len(word)))
		text = append(text, word...)
	}
	digest := sha256.Sum256(text)
	return Stream{binary.BigEndian.Uint64(digest[:8]), binary.BigEndian.Uint64(digest[8:16])}
}

// Rand returns the generator of one replicate.
func (s Stream) Rand(replicate int64) *rand.Rand { return rand.New(rand.NewPCG(s.seed(replicate))) }

// seed scrambles both halves, since PCG states that differ in few bits give related streams.
func (s Stream) seed(replicate int64) (hi, lo uint64) {
	return splitMix(s.Hi, uint64(replicate)), splitMix(s.Lo, uint64(replicate))
}

// splitMix returns output i of SplitMix64 (Steele, Lea and Flood 2014).
func splitMix(state, i uint64) uint64 {
	z := state + i*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
