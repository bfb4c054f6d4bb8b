package engine

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/engine/cluster"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/render/progress"
)

// Slurm says how to spread a study over a job array.
type Slurm struct {
	Shards  int64
	Options []string // further ones for sbatch
}

// ComputeOnSlurm has a job array compute the unfinished shards, and merges them into
// the study's store. The tasks run this program as `tailbench run`. Where
// some were cut short, the error wraps [cluster.ErrUnfinished].
func (s *Study) ComputeOnSlurm(ctx context.Context, slurm Slurm) error {
	s.Close()
	results, err := createResults(s.Dir, s.Plan.Study)
	if err != nil {
		return err
	}
	meter := progress.New(s.engine.log())
	defer meter.Clear()
	run := s.clusterRun(slurm)
	run.Note, run.Progress = meter.Note, meter.Update
	run.Starting = func(finished *study.Finished) { meter.Note(describeWork(finished)) }
	return cmp.Or(run.Complete(ctx, results), results.Close())
}

func (s *Study) clusterRun(slurm Slurm) cluster.Run {
	arguments := []string{"run", s.File}
	if strings.HasPrefix(s.File, "-") {
		arguments[1] = "./" + s.File
	}
	if s.Seed != nil {
		arguments = append(arguments, "--seed", strconv.FormatInt(*s.Seed, 10))
	}
	if s.Replicates != 0 {
		arguments = append(arguments, "--replicates", strconv.FormatInt(s.Replicates, 10))
	}
	if s.Workers != 0 {
		arguments = append(arguments, "--workers", strconv.Itoa(s.Workers))
	}
	if s.Scale != "" {
		arguments = append(arguments, "--scale", s.Scale)
	}
	for _, dir := range s.engine.PluginDirs {
		arguments = append(arguments, "--plugin-dir", dir)
	}
	return cluster.Run{Dir: s.Dir, Shards: slurm.Shards, Arguments: arguments, Options: slurm.Options}
}
