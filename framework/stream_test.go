package framework

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// Seeds that users have published must keep their samples, so both steps are pinned.
func TestAddressesArePinned(t *testing.T) {
	// printf '\0\0\0\0\0\0\0\1a' | sha256sum
	if got := NewStream("a"); got != (Stream{0x3b196fd4907bedf5, 0x1c3090e9835f2f7c}) {
		t.Errorf("got %x", got)
	}
	// The first output of SplitMix64's reference implementation, from the state 0.
	if hi, _ := (Stream{}).seed(1); hi != 0xe220a8397b1dcdaf {
		t.Errorf("got %x", hi)
	}
	if NewStream("ab", "c") == NewStream("a", "bc") {
		t.Error("words run together")
	}
}

func TestNeighbouringStreamsAreUniformAndUncorrelated(t *testing.T) {
	const n = 20_000
	a, b := NewStream("1"), NewStream("2")
	var first, next, other [n]float64
	for i := range int64(n) {
		first[i], next[i], other[i] = a.Rand(i).Float64(), a.Rand(i+1).Float64(), b.Rand(i).Float64()
	}
	// Each statistic is standard normal under independence.
	for name, z := range map[string]float64{
		"mean":           (stat.Mean(first[:], nil) - 0.5) * math.Sqrt(12*n),
		"next replicate": stat.Correlation(first[:], next[:], nil) * math.Sqrt(n),
		"other stream":   stat.Correlation(first[:], other[:], nil) * math.Sqrt(n),
	} {
		if math.Abs(z) > 4 {
			t.Errorf("%s: z = %.1f", name, z)
		}
	}
}
