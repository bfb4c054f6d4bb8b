package main

import (
	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/exponential"
	"github.com/tailbench/tailbench/plugins/hill"
)

// The study of overhead.toml.
const (
	overheadN          = 10_000
	overheadReplicates = 20_000
)

func overheadEstimators() (estimators []framework.Estimator, _ error) {
	ks := map[string]float64{"exponential": 3, "hill": 200, "moment": 200}
	for _, e := range append(exponential.Plugin().Estimators, hill.Plugin().Estimators...) {
		if k, used := ks[e.Describe().Name]; used {
			configured, err := framework.Configure(e, framework.Params{"k": framework.Number(k)})
			if err != nil {
				return nil, err
			}
			estimators = append(estimators, configured)
		}
	}
	return estimators, nil
}

// callDirectly draws and estimates as overhead.toml does, and keeps no result.
func callDirectly(workers int64) error {
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error { return callShare(worker+1, workers) })
	}
	return group.Wait()
}

func callShare(first, step int64) error {
	source, err := zetaSource()
	if err != nil {
		return err
	}
	estimators, err := overheadEstimators()
	if err != nil {
		return err
	}
	stream := framework.NewStream("speed")
	for replicate := first; replicate <= overheadReplicates; replicate += step {
		random := stream.Rand(replicate)
		drawn, err := source.Draw(framework.DrawRequest{N: overheadN, Rand: random})
		if err != nil {
			return err
		}
		for _, e := range estimators {
			if _, err := e.Estimate(drawn.Sample, framework.Options{Level: 0.95, Rand: random}); err != nil {
				return err
			}
		}
	}
	return nil
}
