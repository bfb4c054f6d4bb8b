package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/procgroup"
)

// commandTimeout is long because a busy controller makes its clients retry.
const commandTimeout = 5 * time.Minute

// clusterHeading starts squeue's list for each of --clusters, even under --noheader.
const clusterHeading = "CLUSTER: "

// job is a submitted array. Ids are unique only within a cluster.
type job struct{ id, cluster string }

// note writes the job as sbatch --parsable does.
func (j job) note(file string) error {
	return atomicfile.WriteBytes(file, []byte(strings.TrimSuffix(j.id+";"+j.cluster, ";")))
}

// submit hands the array to sbatch, and notes its id in file. Until the id
// is known the file holds the tag: an sbatch that fails may still have submitted.
func (a array) submit(file string) (job, error) {
	clusters := cmp.Or(a.option("--clusters", "-M"), a.option("--cluster", ""), os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	if err := (job{a.tag(), clusters}).note(file); err != nil {
		return job{}, err
	}
	// Slurm would pass this allocation's CPU count on to tasks that were granted one CPU.
	out, err := call(a.script(), []string{"SLURM_CPUS_PER_TASK="}, "sbatch", a.arguments()...)
	if errors.Is(err, exec.ErrNotFound) {
		return job{}, errors.Join(err, os.Remove(file))
	} else if err != nil {
		return job{}, err
	}
	printed := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S*))?$`).FindStringSubmatch(out)
	if printed == nil {
		return job{}, fmt.Errorf("sbatch printed no job id, but %q", out)
	}
	j := job{printed[1], printed[2]}
	return j, j.note(file)
}

// recall returns the array that an earlier run noted in file, if it may still be in the queue.
func recall(file string) (_ job, found bool, _ error) {
	noted, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return job{}, false, nil
	} else if err != nil {
		return job{}, false, err
	}
	var j job
	j.id, j.cluster, _ = strings.Cut(strings.TrimSpace(string(noted)), ";")
	if _, err := strconv.ParseUint(j.id, 10, 64); err == nil {
		return j, true, nil
	}
	tag := j.id
	out, err := j.ask("squeue", "--noheader", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=%F %j %k")
	if err != nil {
		return job{}, false, fmt.Errorf("%w; an earlier sbatch failed but may have submitted, so run again once squeue answers, or delete %s if it did not", err, file)
	}
	for line := range strings.SplitSeq(out, "\n") {
		if name, ok := strings.CutPrefix(line, clusterHeading); ok {
			j.cluster = name
		} else if words := strings.Fields(line); slices.Contains(words, tag) {
			j.id = words[0]
			return j, true, j.note(file)
		}
	}
	return job{}, false, os.Remove(file)
}

// tasks returns how many tasks of the array are running, and how many have yet to end.
func (j job) tasks() (running, unfinished int, err error) {
	out, err := j.ask("squeue", "--noheader", "--array", "--jobs="+j.id, "--format=%T")
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return 0, 0, nil // ended so long ago that Slurm forgot it
	}
	for state := range strings.SplitSeq(out, "\n") {
		if state == "RUNNING" {
			running++
		}
		if state != "" && !strings.HasPrefix(state, clusterHeading) {
			unfinished++
		}
	}
	return running, unfinished, err
}

func (j job) cancel() error {
	if _, err := j.ask("scancel", j.id); err != nil {
		return fmt.Errorf("%w; cancel it with `scancel %s`", err, strings.Join(j.onCluster([]string{j.id}), " "))
	}
	return nil
}

func (j job) onCluster(arguments []string) []string {
	if j.cluster == "" {
		return arguments
	}
	return append([]string{"--clusters=" + j.cluster}, arguments...)
}

// ask calls a command on the job's cluster, without the variables by which users filter or redirect it.
func (j job) ask(name string, arguments ...string) (string, error) {
	return call("", []string{"SQUEUE_", "SCANCEL_", "SLURM_CLUSTERS="}, name, j.onCluster(arguments)...)
}

// call runs a command without the environment's entries that have one of the dropped prefixes.
// It is out of Ctrl-C's reach: an interrupted sbatch could leave an array whose id no one knows.
func call(input string, dropped []string, name string, arguments ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc(dropped, func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	var complaint bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	procgroup.Isolate(cmd)
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%w; run on a cluster's login node, or split the study by hand with --shard", err)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	return strings.TrimSpace(string(out)), nil
}

// CPUs returns the number of processors to use: inside a job, those that Slurm
// granted, which it does not always enforce. The count for a task may be
// inherited from another job, so the count on the node bounds it.
func CPUs() int {
	var grants []int
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if granted, err := strconv.Atoi(os.Getenv(name)); err == nil && granted > 0 {
			grants = append(grants, granted)
		}
	}
	if grants == nil {
		return runtime.GOMAXPROCS(0)
	}
	return slices.Min(grants)
}
