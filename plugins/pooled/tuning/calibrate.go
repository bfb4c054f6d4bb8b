package tuning

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// Intervals and standard errors that are right on average still fail on the
// hardest laws. So they are widened until they will do for all but a few.
const (
	leastCoverage      = 0.9
	lawsServed         = 0.88
	calibrationSamples = 50 // from each law
)

// calibrate widens the network's intervals and standard errors, by factors that it finds on new shapes.
func (o Options) calibrate(net *blend.Network) {
	stream, laws := framework.NewStream(fmt.Sprint("tune calibrate", o.Seed)), o.Laws/400+1
	intervals, errors := make([]float64, laws), make([]float64, laws)
	inParts(laws, func(_, from, to int) {
		judge := newLearner(net)
		for i := from; i < to; i++ {
			g := generator{Rand: stream.Rand(int64(i))}
			beta, n := g.usualBeta(), math.Round(g.logUniform(100, 1e5))
			truth, c := newGrid(g.shape(beta, ""), n), cell{logBeta: math.Log(beta)}
			for range calibrationSamples {
				c.add(truth.draw(g.Rand, int64(n), recording{}), truth.logQuantile, 0)
			}
			if len(c.examples) > 1 {
				intervals[i], errors[i] = c.needs(judge.answers(c))
			}
		}
	})
	ofIntervals, ofErrors := max(1, quantile(lawsServed, intervals)), max(1, quantile(lawsServed, errors))
	bias := net.Layers[len(net.Layers)-1].Bias
	for out := blend.OutBelow; out < blend.OutError; out++ {
		bias[out] += float32(math.Log(ofIntervals))
	}
	bias[blend.OutError] += float32(math.Log(ofErrors))
	if o.Progress != nil {
		fmt.Fprintf(o.Progress, "intervals widened by a factor of %.3f, and standard errors by %.3f\n", ofIntervals, ofErrors)
	}
}

// needs returns the factors by which the 95% intervals would cover leastCoverage, and the standard errors match the estimates' spread.
func (c cell) needs(answers []blend.Answer) (ofIntervals, ofErrors float64) {
	var misses, squares []float64
	for i, deviation := range c.deviations(answers) {
		a := &answers[i]
		below, above := a.Reach(blend.Criticals[1])
		miss := c.miss(i, a)
		misses, squares = append(misses, max(miss/below, -miss/above)), append(squares, deviation*deviation/(a.Error*a.Error))
	}
	return quantile(leastCoverage, misses), math.Sqrt(stat.Mean(squares, nil))
}

func quantile(p float64, xs []float64) float64 {
	slices.Sort(xs)
	return stat.Quantile(p, stat.Empirical, xs, nil)
}
