package slurm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Array is a job array whose task I runs shard I of a study.
type Array struct {
	Tasks   []int64  // the shards to run, increasing
	Shards  int64    // in the whole study
	Dir     string   // the tasks' working directory
	Command []string // without --shard and --out
	// Out is the results folder of task I, as the text before and after I.
	Out     [2]string
	LogDir  string
	Options []string // further ones for sbatch
}

// Script returns the job script.
func (a Array) Script() string {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=tailbench
#SBATCH --array=%s
#SBATCH --ntasks=1
set -eu
cd %s
exec %s \
	--shard %s/%d --out %s
`, a.indices(), quote(a.Dir), strings.Join(words, " "), task, a.Shards, quote(a.Out[0])+task+quote(a.Out[1]))
}

// quote makes one word for a POSIX shell, in which nothing is special inside single quotes.
func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// indices returns the tasks as sbatch takes them, such as 1-3,7.
func (a Array) indices() string {
	var runs []string
	for i := 0; i < len(a.Tasks); i++ {
		run, first := strconv.FormatInt(a.Tasks[i], 10), i
		for i+1 < len(a.Tasks) && a.Tasks[i+1] == a.Tasks[i]+1 {
			i++
		}
		if i > first {
			run += "-" + strconv.FormatInt(a.Tasks[i], 10)
		}
		runs = append(runs, run)
	}
	return strings.Join(runs, ",")
}

func (a Array) hasOption(long, short string) bool {
	return slices.ContainsFunc(a.Options, func(o string) bool { return strings.HasPrefix(o, long) || strings.HasPrefix(o, short) })
}
