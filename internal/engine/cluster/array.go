package cluster

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// array is a job array whose task I runs shard I of a study.
type array struct {
	tasks   []int64   // the shards to run, increasing
	shards  int64     // in the whole study
	dir     string    // the tasks' working directory
	command []string  // without --shard and --out
	out     [2]string // the results folder of task I, as the text before and after I
	logDir  string
	options []string // the user's, for sbatch
}

func (a array) script() string {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	words := make([]string, len(a.command))
	for i, word := range a.command {
		words[i] = quote(word)
	}
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=%s
#SBATCH --comment=%[1]s
#SBATCH --array=%s
#SBATCH --ntasks=1
set -eu
cd %s
exec %s \
	--shard %s/%d --out %s
`, a.tag(), a.indices(), quote(a.dir), strings.Join(words, " "), task, a.shards, quote(a.out[0])+task+quote(a.out[1]))
}

// tag marks the arrays of one results folder, so that one whose id sbatch never printed can be found in the queue.
func (a array) tag() string {
	hash := fnv.New64a()
	hash.Write([]byte(a.logDir))
	return fmt.Sprintf("tailbench-%016x", hash.Sum64())
}

// arguments returns sbatch's command line, on which the last of an option counts.
func (a array) arguments() []string {
	arguments := slices.Concat([]string{"--parsable"}, a.options, []string{"--array=" + a.indices()})
	if a.option("--output", "-o") == "" {
		arguments = append(arguments, "--output="+filepath.Join(strings.ReplaceAll(a.logDir, "%", "%%"), "shard-%a.log"))
	}
	if comment := a.option("--comment", ""); comment != "" && cmp.Or(a.option("--job-name", "-J"), os.Getenv("SBATCH_JOB_NAME")) != "" {
		arguments = append(arguments, "--comment="+comment+" "+a.tag())
	}
	return arguments
}

// quote makes one word for a POSIX shell, in which nothing is special inside single quotes.
func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// indices returns the tasks as sbatch takes them, such as 1-3,7, with the throttle of the user's own --array.
func (a array) indices() string {
	var runs []string
	for i := 0; i < len(a.tasks); i++ {
		run, first := strconv.FormatInt(a.tasks[i], 10), i
		for i+1 < len(a.tasks) && a.tasks[i+1] == a.tasks[i]+1 {
			i++
		}
		if i > first {
			run += "-" + strconv.FormatInt(a.tasks[i], 10)
		}
		runs = append(runs, run)
	}
	indices := strings.Join(runs, ",")
	_, throttle, _ := strings.Cut(cmp.Or(a.option("--array", "-a"), os.Getenv("SBATCH_ARRAY_INX")), "%")
	if most, err := strconv.ParseUint(throttle, 10, 32); err == nil {
		indices += "%" + strconv.FormatUint(most, 10)
	}
	return indices
}

// option returns the last value that the user gave an option, in any of getopt's spellings.
func (a array) option(long, short string) (value string) {
	for i, word := range a.options {
		if (word == long || word == short) && word != "" && i+1 < len(a.options) {
			value = a.options[i+1]
		} else if attached, ok := strings.CutPrefix(word, long+"="); ok {
			value = attached
		} else if attached, ok := strings.CutPrefix(word, short); ok && short != "" {
			value = attached
		}
	}
	return value
}
