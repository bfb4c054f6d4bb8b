package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/slurm"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/progress"
	"github.com/tailbench/tailbench/internal/render/table"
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
			&cli.Int64Flag{Name: "seed", Usage: "use the seed `S`", DefaultText: "the file's"},
			&cli.StringFlag{Name: "replicates", Usage: "draw `R` samples in every cell", DefaultText: "the file's"},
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

// runRequest is the checked flags of `run`.
type runRequest struct {
	path                        string
	dir                         string
	format                      table.Format
	workers, replicates, shards int64 // 0 when not given
	shard                       record.Shard
}

func readRunFlags(c *cli.Context) (r runRequest, err error) {
	var errs [5]error
	r.path, errs[0] = operand(c)
	r.format, errs[1] = chosenFormat(c)
	r.workers, errs[2] = wholeFlag(c, "workers", maxWorkers)
	r.replicates, errs[3] = wholeFlag(c, "replicates", scenario.MaxReplicates)
	r.shards, errs[4] = wholeFlag(c, "shards", record.MaxShards)
	if err := cmp.Or(errs[:]...); err != nil {
		return r, err
	}
	switch onSlurm := c.Bool("slurm"); {
	case onSlurm && (r.shards == 0 || c.IsSet("shard")):
		return r, usagef("--slurm goes with --shards N, the number of tasks, and not with --shard")
	case !onSlurm && (r.shards != 0 || c.IsSet("sbatch")):
		return r, usagef("--shards and --sbatch go with --slurm; to compute one part yourself, use --shard I/N")
	case c.IsSet("shard"):
		if r.shard, err = record.ParseShard(c.String("shard")); err != nil {
			return r, usagef("--shard: %w", err)
		}
	}
	return r, nil
}

func runStudy(c *cli.Context) error {
	request, err := readRunFlags(c)
	if err != nil {
		return err
	}
	file, err := scenario.Load(request.path)
	if err != nil {
		return err
	}
	if c.IsSet("seed") {
		file.Seed = c.Int64("seed")
	}
	request.dir = cmp.Or(c.String("out"), defaultDir(file.Name, request.shard))

	h, err := builtinHost()
	if err != nil {
		return err
	}
	defer h.Close()
	h.Timeout = file.Timeout
	programs, unstarted, err := addPlugins(c, h, file, c.Bool("dry-run"))
	if err != nil {
		return err
	}
	plan, err := study.NewPlan(c.Context, h, file, study.Options{Version: version(), Replicates: request.replicates, Shard: request.shard, Unstarted: unstarted})
	if err != nil {
		return err
	}
	for _, text := range plan.Origin.Notes {
		note(c, "note: "+text)
	}
	if c.Bool("dry-run") {
		return dryRun(c, request, h, plan, programs)
	}

	results, err := createResults(request.dir)
	if err != nil {
		return err
	}
	defer results.Close() //nolint:errcheck // every commit has reported its own error
	if held := results.Study().Shard; held.Count > 1 && held.Count == request.shard.Count && held != request.shard {
		return usagef("%s holds shard %s; give each shard its own folder with --out", request.dir, held)
	}
	if err := results.SetStudy(plan.Study); err != nil {
		return err
	}
	if c.Bool("slurm") {
		h.Close()
		return runOnSlurm(c, request, results)
	}
	if err := compute(c, request, h, plan, results); err != nil && c.Context.Err() == nil {
		return err
	}
	var closing sync.WaitGroup
	defer closing.Wait()
	closing.Go(h.Close)
	return finish(c, request.dir, results, request.format)
}

func compute(c *cli.Context, request runRequest, h *host.Host, plan *study.Plan, results *store.Store) error {
	stock, err := study.TakeStock(plan.Study, results)
	if err != nil {
		return err
	}
	workers := cmp.Or(int(request.workers), slurm.CPUs())
	note(c, fmt.Sprintf("%s, on %s", describeWork(plan.Study, stock), plural(int64(workers), "worker")))
	meter := progress.New(c.App.ErrWriter)
	defer meter.Clear()
	h.LogTo(filepath.Join(request.dir, pluginLog))
	run := study.Run{Host: h, Plan: plan, Store: results, Stock: stock, Workers: workers, Note: meter.Note}
	run.Progress = func(p study.Progress) {
		meter.Update(p.Done, p.Total, p.Left)
		if request.shard.Count > 0 {
			postProgress(request.dir, p.Done-stock.Rows())
		}
	}
	return run.Complete(c.Context)
}

func describeWork(s record.Study, stock *study.Stock) string {
	name := s.Name
	if s.Shard.Count > 0 {
		name += ", shard " + s.Shard.String()
	}
	text := fmt.Sprintf("%s: %s, %s", name, plural(int64(len(s.Cells)), "cell"), plural(s.Rows(), "estimate"))
	if reused := stock.Rows(); reused > 0 {
		text += fmt.Sprintf("; %s reused, %s to compute", table.Count(reused), table.Count(s.Rows()-reused))
	}
	return text
}

func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return table.Count(n).String() + " " + noun
}

// defaultDir keeps any study's name inside the folder results.
func defaultDir(name string, shard record.Shard) string {
	safe := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	if strings.Trim(safe, ". ") == "" {
		safe = "_" + safe + "_"
	}
	dir := filepath.Join("results", safe)
	if shard.Count > 0 {
		return shardDir(dir, shard)
	}
	return dir
}
