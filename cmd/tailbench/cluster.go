package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/engine/slurm"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/progress"
)

const (
	slurmFolder  = "slurm" // in the results folder: logs, the program, and the id of a running array
	slowestPoll  = 30 * time.Second
	queueSilence = 15 * time.Minute // as while a controller restarts
)

// runOnSlurm has a job array compute the unfinished shards, and merges them.
func runOnSlurm(c *cli.Context, request runRequest, results *store.Store) error {
	jobFile := filepath.Join(request.dir, slurmFolder, "job")
	if id, err := os.ReadFile(jobFile); err == nil {
		note(c, fmt.Sprintf("waiting for job array %s, which an earlier run submitted", id))
		if err := await(c, slurm.Job(id), jobFile, func(time.Duration) {}); err != nil {
			return err
		}
	}
	stock, err := collect(results, request.dir)
	if err != nil {
		return err
	}
	array, err := jobArray(c, request, stock)
	if err != nil {
		return err
	}
	note(c, describeWork(results.Study(), stock))
	if len(array.Tasks) == 0 || c.Context.Err() != nil {
		return finish(c, request.dir, results, request.format)
	}

	job, err := submit(array, results, request.dir, stock.Rows() > 0)
	if err != nil {
		return err
	}
	note(c, fmt.Sprintf("submitted %s as job array %s", study.NameShards(array.Tasks, array.Shards), job))
	if err := atomicfile.WriteBytes(jobFile, []byte(job)); err != nil {
		return errors.Join(err, job.Cancel())
	}
	meter := progress.New(c.App.ErrWriter)
	err = await(c, job, jobFile, func(busy time.Duration) {
		var computed int64
		for _, index := range array.Tasks {
			computed += postedProgress(shardDir(request.dir, record.Shard{Index: index, Count: array.Shards}))
		}
		done, total, left := stock.Rows()+computed, results.Study().Rows(), time.Duration(0)
		if computed > 0 {
			left = time.Duration(float64(busy) * min(1e6, float64(total-done)/float64(computed)))
		}
		meter.Update(done, total, left)
	})
	meter.Clear()
	if err != nil {
		return err
	}
	return conclude(c, request, results, array)
}

func collect(results *store.Store, dir string) (*study.Stock, error) {
	if err := gatherShards(results, dir); err != nil {
		return nil, err
	}
	return study.TakeStock(results.Study(), results)
}

func jobArray(c *cli.Context, request runRequest, stock *study.Stock) (slurm.Array, error) {
	here, hereErr := os.Getwd()
	dir, dirErr := filepath.Abs(request.dir)
	if err := cmp.Or(hereErr, dirErr); err != nil {
		return slurm.Array{}, err
	}
	array := slurm.Array{
		Tasks: stock.Unfinished(request.shards), Shards: request.shards, Dir: here,
		Out: shardDirAround(dir, request.shards), LogDir: filepath.Join(dir, slurmFolder),
	}
	path := request.path
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	array.Command = []string{filepath.Join(array.LogDir, "tailbench"), "run", path}
	for _, name := range []string{"seed", "replicates", "workers"} {
		if c.IsSet(name) {
			array.Command = append(array.Command, "--"+name, c.String(name))
		}
	}
	for _, pluginDir := range c.StringSlice("plugin-dir") {
		array.Command = append(array.Command, "--plugin-dir", pluginDir)
	}
	for _, options := range c.StringSlice("sbatch") {
		words, err := shellquote.Split(options)
		if err != nil {
			return array, usagef("--sbatch %s: %w; quote as in a shell", options, err)
		}
		array.Options = append(array.Options, words...)
	}
	return array, nil
}

func submit(array slurm.Array, results *store.Store, dir string, seed bool) (slurm.Job, error) {
	for _, index := range array.Tasks {
		shard := record.Shard{Index: index, Count: array.Shards}
		_ = os.Remove(filepath.Join(shardDir(dir, shard), progressFile)) // an earlier array's, if any
		if seed {
			if err := seedShard(results, dir, shard); err != nil {
				return "", err
			}
		}
	}
	if err := copySelf(array.Command[0]); err != nil {
		return "", err
	}
	return array.Submit()
}

// copySelf puts the program where the nodes see it and no rebuild changes it; `go run` keeps it on a local disk.
func copySelf(target string) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	self, err := os.Open(path)
	if err != nil {
		return err
	}
	defer self.Close() //nolint:errcheck // only read
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	if err := atomicfile.Write(target, func(w io.Writer) error { _, err := io.Copy(w, self); return err }); err != nil {
		return err
	}
	return os.Chmod(target, 0o755)
}

// await returns when the array has left the queue, and cancels it on Ctrl-C.
// It tells show for how long tasks have been running.
func await(c *cli.Context, job slurm.Job, jobFile string, show func(busy time.Duration)) error {
	interrupt := c.Context.Done()
	var busy time.Duration
	since, answered := time.Now(), time.Now()
	for {
		running, unfinished, err := job.Tasks()
		switch {
		case err == nil && unfinished == 0:
			return os.Remove(jobFile)
		case err == nil:
			if running > 0 {
				busy += time.Since(answered)
			}
			answered = time.Now()
		case errors.Is(err, exec.ErrNotFound) || interrupt == nil || time.Since(answered) > queueSilence:
			return fmt.Errorf("%w; job array %s may still be running, and the same command waits for it", err, job)
		}
		show(busy)
		select {
		case <-time.After(min(slowestPoll, time.Second/2+time.Since(since)/20)):
		case <-interrupt:
			interrupt, since = nil, time.Now()
			note(c, "cancelling job array "+string(job))
			if err := job.Cancel(); err != nil {
				return fmt.Errorf("%w; cancel it with `scancel %s`", err, job)
			}
		}
	}
}

// conclude merges the shards, and tells a task that was cut short from one whose estimates failed.
func conclude(c *cli.Context, request runRequest, results *store.Store, array slurm.Array) error {
	if err := gatherShards(results, request.dir); err != nil {
		return err
	}
	short, err := study.Incomplete(results, array.Shards)
	if err != nil {
		return err
	}
	err = finish(c, request.dir, results, request.format)
	if len(short) > 0 && c.Context.Err() == nil && (err == nil || errors.Is(err, errSomeFailed)) {
		return fmt.Errorf("%s did not finish; see the logs in %s, and run the same command to submit only what is unfinished",
			study.NameShards(short, array.Shards), filepath.Join(request.dir, slurmFolder))
	}
	return err
}
