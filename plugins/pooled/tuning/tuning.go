// Package tuning finds the weights of the estimator pooled, from random laws
// of the source shapes and from real tables. benchmarks/tune is its command.
package tuning

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// Options say what to learn from. Equal options give equal weights on one kind of processor.
type Options struct {
	Seed     int64
	Laws     int                // each gives 8 samples; accuracy grows with their number, and little with anything else
	Networks []framework.Sample // real tables of whole numbers, from which only the extrapolation learns; may be empty
	Progress io.Writer          // if not nil, is told how far the work is, with scores on laws that are not learnt from
}

// The laws are drawn in lots. Each is learnt from several times, among the lots around it, and then forgotten.
const (
	lots   = 80
	passes = 6
)

// Weights returns the contents of plugins/pooled/internal/blend/weights.bin.
func Weights(o Options) []byte {
	rounded := blend.Decode(o.train().Encode()) // as it will be used
	o.calibrate(rounded)
	return rounded.Encode()
}

// cells draws from the given number of laws, and leaves out those whose samples have no estimate.
func (o Options) cells(purpose string, laws int) []cell {
	stream, cells := framework.NewStream(fmt.Sprint("tune ", purpose, o.Seed)), make([]cell, laws)
	var networks []law
	for _, table := range o.Networks {
		networks = append(networks, lawOfTable(table))
	}
	inParts(laws, func(_, from, to int) {
		for i := from; i < to; i++ {
			cells[i] = generator{stream.Rand(int64(i)), networks}.cell()
		}
	})
	return slices.DeleteFunc(cells, func(c cell) bool { return len(c.examples) <= replicates/2 })
}

func (o Options) train() *blend.Network {
	const rounds = lots + passes - 1
	lot := func(number int) []cell { return o.cells(fmt.Sprint("lot ", number, " seed "), o.Laws/lots+1) }
	r, unseen := framework.NewStream("tune").Rand(o.Seed), o.cells("check", o.Laws/200+5)
	kept := [][]cell{lot(0)}
	t := newTrainer(r, kept[0])
	for round := 1; round <= rounds; round++ {
		t.pass(r, slices.Concat(kept...), float64(len(kept))/(lots*passes))
		if round >= passes {
			kept = slices.Delete(kept, 0, 1)
		}
		if round < lots {
			kept = append(kept, lot(round))
		}
		if o.Progress != nil && round%5 == 0 {
			fmt.Fprintf(o.Progress, "round %d of %d: %s\n", round, rounds, t.learners[0].scores(unseen))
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

func (l *learner) scores(cells []cell) scores {
	var logError, logWidth, covered, sizeError, sizeCovered mean
	for _, c := range cells {
		answers := l.answers(c)
		if !math.IsNaN(c.logBeta) {
			logError.add(math.Log(c.meanSquare(answers)) / 2)
		}
		for i, e := range c.examples {
			a := &answers[i]
			if miss := c.miss(i, a); !math.IsNaN(miss) {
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
