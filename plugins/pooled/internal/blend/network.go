package blend

import (
	_ "embed"
	"encoding/binary"
	"math"
	"sync"

	"gonum.org/v1/gonum/blas/gonum"
)

// Sizes are the widths of the network's layers, from its inputs to its outputs.
var Sizes = [...]int{Inputs, 96, 96, Outputs}

// Layer is an affine map.
type Layer struct{ Weights, Bias []float32 }

// Row returns the weights of input i.
func (l Layer) Row(i int) []float32 { return l.Weights[i*len(l.Bias):][:len(l.Bias)] }

// Network is a perceptron with two hidden layers of rectified linear units.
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

// Activations are the values of every layer for one sample.
type Activations [len(Sizes)][]float32

// NewActivations returns room for them.
func NewActivations() (a Activations) {
	for i, size := range Sizes {
		a[i] = make([]float32, size)
	}
	return a
}

// Apply fills in the activations, and returns the last: the outputs.
func (n *Network) Apply(inputs *[Inputs]float32, a Activations) []float32 {
	for i, x := range inputs {
		a[0][i] = min(max((x-n.Centre[i])*n.Scale[i], -farInput), farInput)
	}
	for i, layer := range n.Layers {
		out := a[i+1]
		copy(out, layer.Bias)
		for j, x := range a[i] {
			gonum.Implementation{}.Saxpy(len(out), x, layer.Row(j), 1, out, 1) // does nothing for a unit that is off
		}
		if i+1 < len(n.Layers) {
			for j, x := range out {
				out[j] = max(x, 0)
			}
		}
	}
	return a[len(n.Layers)]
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
