package blend

import (
	_ "embed"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/tailbench/tailbench/plugins/pooled/internal/matrix"
)

// Sizes are the widths of the network's layers, from its inputs to its outputs.
var Sizes = [...]int{Inputs, 256, 192, 192, Outputs}

// Layer is an affine map. Its weights have a row for each input.
type Layer struct{ Weights, Bias []float32 }

// Network is a perceptron with hidden layers of smooth rectifiers.
type Network struct {
	All           []float32 // every number below, in one slice
	Centre, Scale []float32 // an input x enters as (x − centre)·scale
	Layers        [len(Sizes) - 1]Layer
}

// NewNetwork returns a network of zeros.
func NewNetwork() *Network {
	total := 2 * Inputs
	for i, size := range Sizes[1:] {
		total += (Sizes[i] + 1) * size
	}
	n := &Network{All: make([]float32, total)}
	rest := n.All
	take := func(count int) (taken []float32) {
		taken, rest = rest[:count], rest[count:]
		return taken
	}
	n.Centre, n.Scale = take(Inputs), take(Inputs)
	for i, size := range Sizes[1:] {
		n.Layers[i] = Layer{take(Sizes[i] * size), take(size)}
	}
	return n
}

// Activations are the values of every layer, with a row for each sample.
type Activations struct {
	Values [len(Sizes)][]float32
	Slopes [len(Sizes)][]float32 // of the rectifier, in the hidden layers
}

// Answers returns the answer to each sample, and leaves the activations in a.
func (n *Network) Answers(a *Activations, samples ...*Summary) []Answer {
	rows := len(samples)
	for l, size := range Sizes {
		a.Values[l] = slices.Grow(a.Values[l][:0], rows*size)[:rows*size]
		a.Slopes[l] = slices.Grow(a.Slopes[l][:0], rows*size)[:rows*size]
	}
	for row, s := range samples {
		standard := a.Values[0][row*Inputs:][:Inputs]
		for i, x := range &s.Inputs {
			if standard[i] = (x - n.Centre[i]) * n.Scale[i]; standard[i]*standard[i] > farInput*farInput {
				standard[i] = min(max(standard[i], -farInput), farInput)
			}
		}
	}
	for l, layer := range n.Layers {
		out := a.Values[l+1]
		for row := range slices.Chunk(out, Sizes[l+1]) {
			copy(row, layer.Bias)
		}
		matrix.AddProduct(out, matrix.Rows(a.Values[l], Sizes[l]), layer.Weights)
		if l+1 < len(n.Layers) {
			rectify(out, a.Slopes[l+1])
		}
	}
	answers := make([]Answer, rows)
	for row, s := range samples {
		answers[row] = s.read(a.Values[len(n.Layers)][row*Outputs:][:Outputs])
	}
	return answers
}

// rectify turns each x into x·(1 + x/√(1 + x²))/2, a smooth max(x, 0), and notes its slope.
func rectify(values, slopes []float32) {
	for i, x := range values {
		r := 1 / float32(math.Sqrt(float64(1+x*x)))
		gate := (1 + x*r) / 2
		values[i], slopes[i] = x*gate, gate+x*r*r*r/2
	}
}

const (
	farInput = 6    // in standard deviations; a stranger sample is taken for one at this distance
	unit     = 2048 // a stored number is a 16-bit multiple of 1/unit
)

// Encode returns the network as the file weights.bin holds it.
func (n *Network) Encode() []byte {
	var data []byte
	for _, x := range n.All {
		data = binary.LittleEndian.AppendUint16(data, uint16(int16(min(max(math.Round(float64(x)*unit), math.MinInt16), math.MaxInt16))))
	}
	return data
}

// Decode is the inverse of Encode. It panics if the data are too short.
func Decode(data []byte) *Network {
	n := NewNetwork()
	for i := range n.All {
		n.All[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / unit
	}
	return n
}

//go:embed weights.bin
var weights []byte

// Tuned returns the network that benchmarks/tune found.
var Tuned = sync.OnceValue(func() *Network { return Decode(weights) })
