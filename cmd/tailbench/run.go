package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/cluster"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

const maxWorkers = 4096

func runCommand() *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "run or resume the study in a scenario file, and print its summary",
		ArgsUsage: "FILE",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "keep the results in `DIR`", DefaultText: "results/<name>"},
			&cli.StringFlag{Name: "workers", Usage: "compute on `N` processors", DefaultText: "all, or those that Slurm grants"},
			&cli.StringFlag{Name: "seed", Usage: "use the seed `S`", DefaultText: "the file's"},
			&cli.StringFlag{Name: "replicates", Usage: "draw `R` samples in every cell", DefaultText: "the file's"},
			scaleFlag("the file's"),
			formatFlag(),
			&cli.BoolFlag{Name: "dry-run", Usage: "show the cells, the work and what is stored; compute nothing, start no third-party plugin", DisableDefaultText: true},
			pluginDirFlag(),
			&cli.StringFlag{Name: "shard", Usage: "compute only part `I/N` of the study, for a later merge"},
			&cli.BoolFlag{Name: "slurm", Usage: "compute the shards as a Slurm job array, and merge them", DisableDefaultText: true},
			&cli.StringFlag{Name: "shards", Usage: "with --slurm: split the study into `N` tasks"},
			&cli.StringSliceFlag{Name: "sbatch", Usage: "with --slurm: pass further `OPTIONS` to sbatch (may be repeated)"},
		},
		Action: runStudy,
	}
}

func readRunFlags(c *cli.Context) (r engine.Request, slurm engine.Slurm, err error) {
	var errs [6]error
	var workers, seed int64
	r.File, errs[0] = operand(c)
	_, errs[1] = chosenFormat(c)
	workers, errs[2] = wholeFlag(c, "workers", maxWorkers)
	r.Replicates, errs[3] = wholeFlag(c, "replicates", scenario.MaxReplicates)
	slurm.Shards, errs[4] = wholeFlag(c, "shards", record.MaxShards)
	if c.IsSet("seed") {
		seed, errs[5] = chosenSeed(c)
		r.Seed = &seed
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return r, slurm, err
	}
	r.Dir, r.Workers, r.Scale, r.Shard, r.DryRun = c.String("out"), int(workers), c.String("scale"), c.String("shard"), c.Bool("dry-run")
	switch onSlurm := c.Bool("slurm"); {
	case onSlurm && (slurm.Shards == 0 || c.IsSet("shard")):
		return r, slurm, usage.Errorf("--slurm goes with --shards N, the number of tasks, and not with --shard")
	case !onSlurm && (slurm.Shards != 0 || c.IsSet("sbatch")):
		return r, slurm, usage.Errorf("--shards and --sbatch go with --slurm; to compute one part yourself, use --shard I/N")
	case c.IsSet("shard") && r.Shard == "": // as from an unset variable, which must not compute the whole study
		return r, slurm, usage.Errorf("--shard is empty; write I/N, such as 2/8")
	}
	for _, options := range c.StringSlice("sbatch") {
		words, err := shellquote.Split(options)
		if err != nil {
			return r, slurm, usage.Errorf("--sbatch %s: %w; quote as in a shell", options, err)
		}
		slurm.Options = append(slurm.Options, words...)
	}
	return r, slurm, nil
}

func runStudy(c *cli.Context) error {
	r, slurm, err := readRunFlags(c)
	if err != nil {
		return err
	}
	if !r.DryRun && slurm.Shards == 0 {
		opts := bench.RunOptions{Dir: r.Dir, Workers: r.Workers, Seed: r.Seed, Replicates: r.Replicates, Scale: r.Scale, Shard: r.Shard}
		results, err := newBench(c).Run(c.Context, r.File, opts)
		if results == nil {
			return err
		}
		return conclude(c, results, "report: "+filepath.Join(results.Dir, "report.html"))
	}
	study, err := newEngine(c).Plan(c.Context, r)
	if err != nil {
		return err
	}
	defer study.Close()
	if r.DryRun {
		return preview(c, study, slurm)
	}
	unfinished := study.ComputeOnSlurm(c.Context, slurm)
	if unfinished != nil && !errors.Is(unfinished, cluster.ErrUnfinished) {
		return unfinished
	}
	if err = reportOn(c, study.Dir); err != nil && !errors.Is(err, errSomeFailed) {
		return err
	}
	return cmp.Or(unfinished, err)
}

// preview prints the cells, or for Slurm the job script, to standard output, and the rest beside it.
func preview(c *cli.Context, study *engine.Study, slurm engine.Slurm) error {
	cells, script, err := study.Preview(slurm)
	if err != nil {
		return err
	}
	if slurm.Shards == 0 {
		format, _ := chosenFormat(c) // checked with the other flags
		if format.Exact() {
			note(c, cells.Notes...)
		}
		return table.Write(c.App.Writer, format, cells)
	}
	if err := table.Write(c.App.ErrWriter, table.Terminal, cells); err != nil {
		return err
	}
	if script == "" {
		note(c, "every shard is finished, so nothing would be submitted")
	}
	_, err = fmt.Fprint(c.App.Writer, script)
	return err
}
