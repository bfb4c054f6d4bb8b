package tuning

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/blend"
)

// An interval that covers 95% on average still fails often on the hardest laws.
// So it is widened until it covers leastCoverage on all but a few.
const (
	leastCoverage      = 0.9
	lawsCovered        = 0.9
	calibrationSamples = 50 // from each law
)

// calibrate widens the network's intervals for β, by a factor that it finds on shapes as the source draws them.
func (o Options) calibrate(net *blend.Network) {
	stream, activations := framework.NewStream(fmt.Sprint("tune calibrate", o.Seed)), blend.NewActivations()
	var factors []float64
	for i := range int64(o.Laws/100 + 1) {
		g := generator{Rand: stream.Rand(i)}
		beta, n := g.beta(1.5, 0.7), math.Round(g.logUniform(100, 1e5))
		truth := newGrid(g.anyQuickShape(beta), n)
		var c cell
		for range calibrationSamples {
			c.add(truth.draw(g.Rand, int64(n), recording{}), truth.logQuantile, 0)
		}
		var needed []float64
		for _, e := range c.examples {
			a := e.Read(net.Apply(&e.Inputs, activations))
			below, above := a.Reach(blend.Criticals[1])
			miss := e.Reference + a.LogBeta - math.Log(beta)
			needed = append(needed, max(miss/below, -miss/above))
		}
		if len(needed) > 0 {
			factors = append(factors, quantile(leastCoverage, needed))
		}
	}
	factor := max(1, quantile(lawsCovered, factors))
	for out := blend.OutBelow; out < blend.OutTop; out++ {
		net.Layers[len(net.Layers)-1].Bias[out] += float32(math.Log(factor))
	}
	if o.Progress != nil {
		fmt.Fprintf(o.Progress, "intervals widened by a factor of %.3f\n", factor)
	}
}

func quantile(p float64, xs []float64) float64 {
	slices.Sort(xs)
	return xs[int(math.Ceil(p*float64(len(xs))))-1]
}
