package powerlaw

import (
	"errors"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework"
)

// fitTest counts the synthetic samples that had a fit, and those whose fit was
// at least as far off as the data's.
type fitTest struct{ fitted, asFar int64 }

func (t fitTest) p() float64 { return float64(t.asFar) / float64(t.fitted) }

func (t fitTest) String() string {
	text := fmt.Sprintf("goodness of fit p = %.3g (%d synthetic samples)", t.p(), t.fitted)
	if t.p() <= 0.1 { // the rule of Clauset, Shalizi and Newman
		text += ": the power law is rejected"
	}
	return text
}

// goodnessOfFit is the semi-parametric bootstrap. Each synthetic sample is
// fitted as the data were: at xmin, or by a search where that is 0.
func goodnessOfFit(sample framework.Sample, best fit, xmin float64, replicates int, opts framework.Options) (fitTest, error) {
	if opts.Rand == nil {
		opts.Rand = framework.NewStream("powerlaw").Rand(1)
	}
	stream := framework.Stream{Hi: opts.Rand.Uint64(), Lo: opts.Rand.Uint64()}
	var next, fitted, asFar atomic.Int64
	var group errgroup.Group
	for range min(max(opts.Threads, 1), replicates) {
		group.Go(func() error {
			model, err := newSynthesiser(sample, best)
			if err != nil {
				return err
			}
			t := tails{discrete: best.discrete}
			for i := next.Add(1); i <= int64(replicates); i = next.Add(1) {
				synthetic, err := model.draw(stream.Rand(i))
				if err != nil {
					next.Store(int64(replicates))
					return err
				}
				t.load(synthetic)
				nearer, found := t.fitsWithin(xmin, best.distance)
				if found {
					fitted.Add(1)
				}
				if found && !nearer {
					asFar.Add(1)
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return fitTest{}, err
	}
	if fitted.Load() == 0 {
		return fitTest{}, errors.New("no synthetic sample had a fit")
	}
	return fitTest{fitted.Load(), asFar.Load()}, nil
}
