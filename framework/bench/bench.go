// Package bench does from Go what the tailbench command does: it runs a study,
// estimates from a sample, and opens stored results.
//
// Every method runs in a process of its own. For the plugins given to [New],
// that process is the calling program itself, started again with a hidden
// subcommand.
package bench

import (
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/usage"
)

// Bench holds the methods that studies and estimates may name. Beside its own
// it finds the tailbench-plugin-* programs on PATH.
type Bench struct {
	Plugins    []framework.Plugin // as given to New
	Reserved   []string           // methods of Plugins that no outside plugin may replace
	PluginDirs []string           // further folders with tailbench-plugin-* programs
	PluginFile string             // a scenario file whose [[plugin]] tables Estimate may use
	Log        io.Writer          // for notes and progress; nil for none
}

// New returns a bench with the given plugins, such as those of plugins.All and
// the program's own. Call it first in main, or in TestMain: in a process that
// was started to serve one of them, it does so and never returns.
func New(plugins ...framework.Plugin) *Bench {
	b := &Bench{Plugins: plugins}
	engine.Engine(*b).ServeIfAsked()
	return b
}

// RunOptions override a scenario file. A field left at zero overrides nothing.
type RunOptions struct {
	Dir        string // of the results; by default results/<the study's name>
	Workers    int    // by default all processors, or those that Slurm grants
	Seed       *int64
	Replicates int64  // in every cell
	Scale      string // of the scores: "beta", "xi" or "log"
	Shard      string // "I/N" computes only that part, for a later merge
}

// Run computes what the results folder lacks of the study in a scenario file,
// and writes the result files there. Estimates that fail are counted, and are
// no error. If ctx ends, Run returns the results so far with its error.
func (b *Bench) Run(ctx context.Context, file string, opts RunOptions) (*Results, error) {
	request := engine.Request{File: file, Dir: opts.Dir, Workers: opts.Workers, Seed: opts.Seed, Replicates: opts.Replicates, Scale: opts.Scale, Shard: opts.Shard}
	if opts.Workers < 0 || opts.Replicates < 0 || opts.Replicates > scenario.MaxReplicates {
		return nil, usage.Errorf("Workers and Replicates must not be negative, nor Replicates above %d", scenario.MaxReplicates)
	}
	study, err := engine.Engine(*b).Plan(ctx, request)
	if err != nil {
		return nil, err
	}
	stored, err := study.Compute(ctx)
	var closing sync.WaitGroup
	defer closing.Wait()
	closing.Go(study.Close)
	if err != nil {
		return nil, err
	}
	defer stored.Close() //nolint:errcheck // every commit has reported its own error
	results, err := summarize(study.Dir, stored, true)
	if err != nil {
		return nil, fmt.Errorf("%w; the estimates are safe in the store, so mend the cause and run again", err)
	}
	return results, ctx.Err()
}
