package tuning

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
	"github.com/tailbench/tailbench/plugins/pooled/internal/matrix"
)

const (
	cellsAtOnce = 12 // few, so that their activations stay in the processor's cache
	largestPull = 8  // of one sample on the outputs
)

// learner finds the gradient of the loss on some cells, by back-propagation.
type learner struct {
	net, gradient *blend.Network
	activations   blend.Activations
	delta, spare  []float32      // the derivatives in one layer's values
	transposed    *blend.Network // the weights alone
}

func newLearner(net *blend.Network) *learner {
	return &learner{net: net, gradient: blend.NewNetwork(), transposed: blend.NewNetwork()}
}

// answers returns the network's answers to the samples of each cell in turn.
func (l *learner) answers(cells ...cell) []blend.Answer {
	var samples []*blend.Summary
	for _, c := range cells {
		for _, e := range c.examples {
			samples = append(samples, &e.Summary)
		}
	}
	return l.net.Answers(&l.activations, samples...)
}

// reset makes ready for a new gradient, at the network's present weights.
func (l *learner) reset() {
	clear(l.gradient.All)
	for i := 1; i < len(l.net.Layers); i++ {
		matrix.Rows(l.net.Layers[i].Weights, blend.Sizes[i+1]).T().CopyTo(l.transposed.Layers[i].Weights)
	}
}

// learn sets the gradient to that of the cells' loss.
func (l *learner) learn(cells []cell) {
	l.reset()
	for some := range slices.Chunk(cells, cellsAtOnce) {
		answers, outputs := l.answers(some...), l.activations.Values[len(l.net.Layers)]
		l.delta = l.delta[:0]
		for _, c := range some {
			for _, g := range c.gradients(answers[:len(c.examples)]) {
				l.delta = g.appendTamed(l.delta, outputs[len(l.delta):][:blend.Outputs])
			}
			answers = answers[len(c.examples):]
		}
		l.propagate()
	}
}

// appendTamed appends the gradient, shortened if need be so that no one sample upsets the network.
func (g *gradient) appendTamed(delta, outputs []float32) []float32 {
	var pull float64
	for j, out := range outputs {
		if math.Abs(float64(out)) > blend.FarOutput && g[j]*float64(out) < 0 { // or it would be pushed outwards for ever
			g[j] = 0
		}
		pull += g[j] * g[j]
	}
	shrink := min(1, largestPull/math.Sqrt(pull))
	for _, x := range g {
		if x *= shrink; !(math.Abs(x) > 1e-12) { // subnormal numbers are slow
			x = 0
		}
		delta = append(delta, float32(x))
	}
	return delta
}

// propagate carries the derivatives in the outputs back through the layers.
func (l *learner) propagate() {
	for i, layer := range slices.Backward(l.net.Layers[:]) {
		values, sum, outputs := l.activations.Values[i], l.gradient.Layers[i], len(layer.Bias)
		matrix.AddProduct(sum.Weights, matrix.Rows(values, blend.Sizes[i]).T(), l.delta)
		for row := range slices.Chunk(l.delta, outputs) {
			for j, x := range row {
				sum.Bias[j] += x
			}
		}
		if i == 0 {
			return
		}
		l.spare = append(l.spare[:0], make([]float32, len(values))...)
		matrix.AddProduct(l.spare, matrix.Rows(l.delta, outputs), l.transposed.Layers[i].Weights)
		for j, slope := range l.activations.Slopes[i] {
			l.spare[j] *= slope
		}
		l.delta, l.spare = l.spare, l.delta
	}
}
