package tuning

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

const (
	batch        = 256  // cells
	learningRate = 2e-3 // at its highest; it then falls linearly to 0
	weightDecay  = 0.05
	momentum     = 0.9
	squareMemory = 0.995
	workers      = 2 // fixed, since the order of a sum shows in the weights
)

// inParts does a share of some work on each worker.
func inParts(count int, work func(worker, from, to int)) {
	var all sync.WaitGroup
	for w := range workers {
		all.Go(func() { work(w, count*w/workers, count*(w+1)/workers) })
	}
	all.Wait()
}

// trainer runs AdamW (Loshchilov and Hutter) on a network.
type trainer struct {
	net          *blend.Network
	learners     [workers]*learner
	mean, square []float32
	steps        int
	progress     float64 // from 0 to 1
}

func newTrainer(r *rand.Rand, cells []cell) *trainer {
	t := &trainer{net: blend.NewNetwork()}
	t.mean, t.square = make([]float32, len(t.net.All)), make([]float32, len(t.net.All))
	for w := range t.learners {
		t.learners[w] = newLearner(t.net)
	}
	var sums, squares [blend.Inputs]float64
	for _, c := range cells {
		for i, x := range &c.examples[0].Inputs {
			sums[i], squares[i] = sums[i]+float64(x), squares[i]+float64(x)*float64(x)
		}
	}
	for i, sum := range sums {
		mean := sum / float64(len(cells))
		t.net.Centre[i], t.net.Scale[i] = float32(mean), float32(1/math.Sqrt(squares[i]/float64(len(cells))-mean*mean+0.01))
	}
	for l, layer := range t.net.Layers[:len(t.net.Layers)-1] { // the last stays 0: the plain average
		for i := range layer.Weights {
			layer.Weights[i] = float32(r.NormFloat64() / math.Sqrt(float64(blend.Sizes[l])))
		}
	}
	return t
}

// pass goes once over the cells, while the progress of the whole training grows by a share.
func (t *trainer) pass(r *rand.Rand, cells []cell, share float64) {
	r.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
	for some := range slices.Chunk(cells, batch) {
		inParts(len(some), func(w, from, to int) { t.learners[w].learn(some[from:to]) })
		t.progress += share * float64(len(some)) / float64(len(cells))
		t.step(learningRate * min(t.progress/0.02, 1-t.progress))
	}
}

func (t *trainer) step(rate float64) {
	t.steps++
	size := float32(rate * math.Sqrt(1-math.Pow(squareMemory, float64(t.steps))))
	keep, first := float32(1-rate*weightDecay), 2*blend.Inputs // the centres and scales stay
	inParts(len(t.net.All)-first, func(_, from, to int) {
		for i := first + from; i < first+to; i++ {
			g := float32(1e-12) // keeps the means of an idle unit from becoming subnormal
			for _, l := range &t.learners {
				g += l.gradient.All[i]
			}
			t.mean[i] = momentum*t.mean[i] + (1-momentum)*g
			t.square[i] = squareMemory*t.square[i] + (1-squareMemory)*g*g
			t.net.All[i] = keep*t.net.All[i] - size*t.mean[i]/(float32(math.Sqrt(float64(t.square[i])))+1e-4)
		}
	})
}
