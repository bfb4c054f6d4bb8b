// Package tuning finds the weights of the estimator pooled, from random laws
// of the source shapes and from real tables. benchmarks/tune is its command.
package tuning

import (
	"fmt"
	"io"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// Options say what to learn from, and for how long. Equal options give equal weights on one architecture.
type Options struct {
	Seed     int64
	Laws     int                // each gives 8 samples, which take 16 kB
	Epochs   int                // passes over them
	Networks []framework.Sample // real tables of whole numbers, from which only the extrapolation learns; may be empty
	Progress io.Writer          // if not nil, is told how far the work is, with scores on laws that are not learnt from
}

// Weights returns the contents of plugins/pooled/internal/blend/weights.bin.
func Weights(o Options) []byte {
	learnt := o.train(o.cells("learn", o.Laws), o.cells("check", o.Laws/30+5))
	rounded := blend.Decode(learnt.Encode()) // as it will be used
	o.calibrate(rounded)
	return rounded.Encode()
}

// cells draws from the given number of laws, and leaves out those whose samples have no estimate.
func (o Options) cells(purpose string, laws int) (cells []cell) {
	stream := framework.NewStream(fmt.Sprint("tune ", purpose, o.Seed))
	var networks []law
	for _, table := range o.Networks {
		networks = append(networks, lawOfTable(table))
	}
	for i := range int64(laws) {
		if c := (generator{stream.Rand(i), networks}).cell(); len(c.examples) > replicates/2 {
			cells = append(cells, c)
		}
		if o.Progress != nil && (i+1)%10_000 == 0 {
			fmt.Fprintf(o.Progress, "drawn from %d of %d laws\n", i+1, laws)
		}
	}
	return cells
}

func (o Options) train(cells, unseen []cell) *blend.Network {
	r := framework.NewStream("tune").Rand(o.Seed)
	t := newTrainer(r, cells)
	for epoch := range o.Epochs {
		t.epoch(r, cells, float64(epoch)/float64(o.Epochs), float64(epoch+1)/float64(o.Epochs))
		if o.Progress != nil {
			fmt.Fprintf(o.Progress, "epoch %d: %s\n", epoch+1, t.scores(unseen))
		}
	}
	return t.net
}

// mean is a running mean.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) { m.sum, m.count = m.sum+x, m.count+1 }

func (m *mean) addShare(b bool) {
	if m.count++; b {
		m.sum++
	}
}

func (m *mean) value() float64 { return m.sum / m.count }

// scores are geometric means over laws, but for the coverages of the 95% intervals.
type scores struct{ rmse, width, coverage, sizeError, sizeCoverage float64 }

func (s scores) String() string {
	return fmt.Sprintf("β has relative RMSE %.4f, log width %.4f, coverage %.3f; ln size has error %.4f, coverage %.3f",
		s.rmse, s.width, s.coverage, s.sizeError, s.sizeCoverage)
}

func (t *trainer) scores(cells []cell) scores {
	var logError, logWidth, covered, sizeError, sizeCovered mean
	for _, c := range cells {
		answers := t.answers(c)
		if !math.IsNaN(c.logBeta) {
			logError.add(math.Log(c.meanSquare(answers)) / 2)
		}
		for i, e := range c.examples {
			a := &answers[i]
			if miss := e.Reference + a.LogBeta - c.logBeta; !math.IsNaN(miss) {
				below, above := a.Reach(blend.Criticals[1])
				covered.addShare(miss <= below && -miss <= above)
				logWidth.add(math.Log(below + above))
			}
			if truth := e.rises[1]; !math.IsNaN(truth) {
				lower, middle, upper := a.Lower.Rises(), a.Middle.Rises(), a.Upper.Rises()
				sizeError.add(math.Log(math.Abs(middle[0]+middle[1]-truth) + 0.05))
				sizeCovered.addShare(lower[0]+lower[1] <= truth && truth <= upper[0]+upper[1])
			}
		}
	}
	return scores{math.Exp(logError.value()), math.Exp(logWidth.value()), covered.value(), math.Exp(sizeError.value()), sizeCovered.value()}
}
