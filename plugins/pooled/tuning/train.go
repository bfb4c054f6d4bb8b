package tuning

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

const (
	batch        = 48   // cells
	learningRate = 2e-3 // at its highest; it then falls linearly to 0
	weightDecay  = 0.1
	largestPull  = 8 // of one sample on the outputs
	momentum     = 0.9
	squareMemory = 0.995
)

// trainer runs AdamW (Loshchilov and Hutter) on a network.
type trainer struct {
	net, gradient *blend.Network
	mean, square  []float32
	steps         int

	activations [replicates]blend.Activations
	deltas      blend.Activations
}

func newTrainer(r *rand.Rand, cells []cell) *trainer {
	t := &trainer{net: blend.NewNetwork(), gradient: blend.NewNetwork(), deltas: blend.NewActivations()}
	t.mean, t.square = make([]float32, len(t.net.All)), make([]float32, len(t.net.All))
	for i := range t.activations {
		t.activations[i] = blend.NewActivations()
	}
	for i := range blend.Inputs {
		var sum, squares float64
		for _, c := range cells {
			x := float64(c.examples[0].Inputs[i]) / float64(len(cells))
			sum, squares = sum+x, squares+x*float64(c.examples[0].Inputs[i])
		}
		t.net.Centre[i], t.net.Scale[i] = float32(sum), float32(1/math.Sqrt(squares-sum*sum+0.01))
	}
	for l, layer := range t.net.Layers[:len(t.net.Layers)-1] { // the last stays 0: the plain average
		for i := range layer.Weights {
			layer.Weights[i] = float32(r.NormFloat64() / math.Sqrt(float64(blend.Sizes[l])))
		}
	}
	return t
}

// epoch passes once over the cells, the progress of the whole training going from one share to another.
func (t *trainer) epoch(r *rand.Rand, cells []cell, from, to float64) {
	for i, j := range r.Perm(len(cells)) {
		if t.learn(cells[j]); i%batch == batch-1 {
			progress := from + (to-from)*float64(i)/float64(len(cells))
			t.step(learningRate * min(progress/0.02, 1-progress))
		}
	}
}

func (t *trainer) answers(c cell) []blend.Answer {
	answers := make([]blend.Answer, len(c.examples))
	for i, e := range c.examples {
		answers[i] = e.Read(t.net.Apply(&e.Inputs, t.activations[i]))
	}
	return answers
}

// learn adds a cell's gradient.
func (t *trainer) learn(c cell) {
	answers := t.answers(c)
	meanSquare := c.meanSquare(answers)
	for i, e := range c.examples {
		var g gradient
		a := &answers[i]
		if miss := e.Reference + a.LogBeta - c.logBeta; !math.IsNaN(miss) {
			g.ofEstimate(e, a, miss, meanSquare)
			g.ofInterval(a, miss)
		}
		g.ofExtension(e, a, c.weight)
		var pull float64
		for j, out := range t.activations[i][len(blend.Sizes)-1] {
			if math.Abs(float64(out)) > blend.FarOutput && g[j]*float64(out) < 0 { // or it would be pushed outwards for ever
				g[j] = 0
			}
			pull += g[j] * g[j]
		}
		if !(pull < math.Inf(1)) {
			continue
		}
		shrink := min(1, largestPull/math.Sqrt(pull))
		for j, x := range g {
			if x *= shrink; math.Abs(x) < 1e-12 {
				x = 0 // subnormal numbers are slow
			}
			t.deltas[len(t.deltas)-1][j] = float32(x)
		}
		t.propagate(t.activations[i])
	}
}

// propagate carries the derivatives in the outputs back through the layers.
func (t *trainer) propagate(a blend.Activations) {
	var blas gonum.Implementation
	for l := len(t.net.Layers) - 1; l >= 0; l-- {
		delta, sum := t.deltas[l+1], t.gradient.Layers[l]
		blas.Saxpy(len(delta), 1, delta, 1, sum.Bias, 1)
		for i, x := range a[l] {
			blas.Saxpy(len(delta), x, delta, 1, sum.Row(i), 1)
			if t.deltas[l][i] = 0; l > 0 && x > 0 {
				t.deltas[l][i] = blas.Sdot(len(delta), t.net.Layers[l].Row(i), 1, delta, 1)
			}
		}
	}
}

func (t *trainer) step(rate float64) {
	t.steps++
	size := float32(rate * math.Sqrt(1-math.Pow(squareMemory, float64(t.steps))))
	keep := float32(1 - rate*weightDecay)
	for i := 2 * blend.Inputs; i < len(t.net.All); i++ {
		g := t.gradient.All[i] + 1e-12 // keeps the means of an idle unit from becoming subnormal
		t.mean[i] = momentum*t.mean[i] + (1-momentum)*g
		t.square[i] = squareMemory*t.square[i] + (1-squareMemory)*g*g
		t.net.All[i] = keep*t.net.All[i] - size*t.mean[i]/(float32(math.Sqrt(float64(t.square[i])))+1e-4)
	}
	clear(t.gradient.All)
}
