// Package slurm submits, watches and cancels a job array.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/tailbench/tailbench/internal/procgroup"
)

// commandTimeout is long because a busy controller makes its clients retry.
const commandTimeout = 5 * time.Minute

// Job is the id of a submitted array.
type Job string

// Submit hands the array to sbatch. The script travels on standard input.
func (a Array) Submit() (Job, error) {
	arguments := append([]string{"--parsable"}, a.Options...)
	// On the command line the indices outrank the environment's SBATCH_ARRAY_INX.
	arguments = append(arguments, "--array="+a.indices())
	if !a.hasOption("--output", "-o") {
		arguments = append(arguments, "--output="+filepath.Join(strings.ReplaceAll(a.LogDir, "%", "%%"), "shard-%a.log"))
	}
	out, err := call(a.Script(), "sbatch", arguments...)
	if err != nil {
		return "", err
	}
	id := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(;.*)?$`).FindStringSubmatch(out)
	if id == nil {
		return "", fmt.Errorf("sbatch printed no job id, but %q", out)
	}
	return Job(id[1]), nil
}

// Tasks returns how many tasks of the array are running, and how many have yet to end.
func (j Job) Tasks() (running, unfinished int, err error) {
	out, err := call("", "squeue", "--noheader", "--array", "--jobs="+string(j), "--format=%T")
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return 0, 0, nil // ended so long ago that Slurm forgot it
	}
	return strings.Count(out, "RUNNING"), len(strings.Fields(out)), err
}

// Cancel ends the array.
func (j Job) Cancel() error {
	_, err := call("", "scancel", string(j))
	return err
}

// call is out of Ctrl-C's reach: an interrupted sbatch could leave an array whose id no one knows.
func call(input, name string, arguments ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, arguments...)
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
// granted, which it does not always enforce.
func CPUs() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if granted, err := strconv.Atoi(os.Getenv(name)); err == nil && granted > 0 {
			return granted
		}
	}
	return runtime.GOMAXPROCS(0)
}
