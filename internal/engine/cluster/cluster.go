// Package cluster spreads a study over the tasks of a Slurm job array, and gathers their results.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
)

const (
	slurmFolder  = "slurm" // in the results folder: logs, the program, and the id of a running array
	slowestPoll  = 30 * time.Second
	queueSilence = 15 * time.Minute // as while a controller restarts
)

// ErrUnfinished says that some tasks were cut short. What they computed is in the store.
var ErrUnfinished = errors.New("did not finish")

// Run is one attempt to complete a study on Slurm.
type Run struct {
	Dir       string // the results folder
	Shards    int64
	Arguments []string // with which this program computes the study, but for --shard and --out
	Options   []string // further ones for sbatch

	Note     func(string)
	Starting func(*study.Finished)
	Progress func(done, total int64, left time.Duration)
}

// Complete submits the unfinished shards, waits for them, and merges them into results.
func (r Run) Complete(ctx context.Context, results *store.Store) error {
	if earlier, found, err := recall(r.jobFile()); err != nil {
		return err
	} else if found {
		r.Note(fmt.Sprintf("waiting for job array %s, which an earlier run submitted", earlier.id))
		if err := r.await(ctx, earlier, func(time.Duration) {}); err != nil {
			return err
		}
	}
	if err := gatherShards(results, r.Dir); err != nil {
		return err
	}
	finished, err := study.FindFinished(results.Study(), results)
	if err != nil {
		return err
	}
	r.Starting(finished)
	tasks := finished.Unfinished(r.Shards)
	if len(tasks) == 0 || ctx.Err() != nil {
		return nil //nolint:nilerr // the caller reports an interruption after the results
	}

	submitted, err := r.submit(tasks, results, finished.Rows() > 0)
	if err != nil {
		return err
	}
	r.Note(fmt.Sprintf("submitted %s as job array %s", study.NameShards(tasks, r.Shards), submitted.id))
	err = r.await(ctx, submitted, func(busy time.Duration) {
		var computed int64
		for _, index := range tasks {
			computed += postedProgress(ShardDir(r.Dir, record.Shard{Index: index, Count: r.Shards}))
		}
		done, total, left := finished.Rows()+computed, finished.Study().Rows(), time.Duration(0)
		if computed > 0 {
			left = time.Duration(float64(busy) * min(1e6, float64(total-done)/float64(computed)))
		}
		r.Progress(done, total, left)
	})
	if err != nil {
		return err
	}
	return r.conclude(ctx, results)
}

// Script returns the job script that would compute the given shards.
func (r Run) Script(tasks []int64) (string, error) {
	a, err := r.array(tasks)
	return a.script(), err
}

func (r Run) jobFile() string { return filepath.Join(r.Dir, slurmFolder, "job") }

func (r Run) array(tasks []int64) (array, error) {
	here, hereErr := os.Getwd()
	dir, dirErr := filepath.Abs(r.Dir)
	logDir := filepath.Join(dir, slurmFolder)
	return array{
		tasks: tasks, shards: r.Shards, dir: here, out: shardDirAround(dir, r.Shards), logDir: logDir,
		command: append([]string{filepath.Join(logDir, "tailbench")}, r.Arguments...), options: r.Options,
	}, errors.Join(hereErr, dirErr)
}

func (r Run) submit(tasks []int64, results *store.Store, seed bool) (job, error) {
	a, err := r.array(tasks)
	if err != nil {
		return job{}, err
	}
	for _, index := range tasks {
		shard := record.Shard{Index: index, Count: r.Shards}
		_ = os.Remove(filepath.Join(ShardDir(r.Dir, shard), progressFile)) // an earlier array's, if any
		if seed {
			if err := seedShard(results, r.Dir, shard); err != nil {
				return job{}, err
			}
		}
	}
	if err := copySelf(a.command[0]); err != nil {
		return job{}, err
	}
	return a.submit(r.jobFile())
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
func (r Run) await(ctx context.Context, j job, show func(busy time.Duration)) error {
	interrupt := ctx.Done()
	var busy time.Duration
	since, answered := time.Now(), time.Now()
	for {
		running, unfinished, err := j.tasks()
		switch {
		case err == nil && unfinished == 0:
			return os.Remove(r.jobFile())
		case err == nil:
			if running > 0 {
				busy += time.Since(answered)
			}
			answered = time.Now()
		case errors.Is(err, exec.ErrNotFound) || interrupt == nil || time.Since(answered) > queueSilence:
			return fmt.Errorf("%w; job array %s may still be running, and the same command waits for it", err, j.id)
		}
		show(busy)
		select {
		case <-time.After(min(slowestPoll, time.Second/2+time.Since(since)/20)):
		case <-interrupt:
			interrupt, since = nil, time.Now()
			r.Note("cancelling job array " + j.id)
			if err := j.cancel(); err != nil {
				return err
			}
		}
	}
}

// conclude merges the shards, and tells a task that was cut short from one whose estimates failed.
func (r Run) conclude(ctx context.Context, results *store.Store) error {
	if err := gatherShards(results, r.Dir); err != nil {
		return err
	}
	short, err := study.Incomplete(results, r.Shards)
	if len(short) > 0 && ctx.Err() == nil {
		return fmt.Errorf("%s %w; see the logs in %s, and run the same command to submit only what is unfinished",
			study.NameShards(short, r.Shards), ErrUnfinished, filepath.Join(r.Dir, slurmFolder))
	}
	return err
}
