package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/render/table"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "rebuild the tables and the report from a folder's store",
		ArgsUsage: "DIR",
		Flags:     []cli.Flag{scaleFlag("the run's"), formatFlag()},
		Action: func(c *cli.Context) error {
			dir, dirErr := operand(c)
			_, formatErr := chosenFormat(c)
			if err := cmp.Or(dirErr, formatErr); err != nil {
				return err
			}
			return reportOn(c, dir)
		},
	}
}

func reportOn(c *cli.Context, dir string) error {
	results, err := bench.Open(dir, bench.OpenOptions{Scale: c.String("scale"), Rewrite: true})
	written := "report: " + filepath.Join(dir, "report.html")
	if store.IsReadOnly(err) {
		results, err = bench.Open(dir, bench.OpenOptions{Scale: c.String("scale")})
		written = dir + " is read-only, so its files are left as they are; to rebuild them, report on a copy"
	}
	if err != nil {
		return err
	}
	return conclude(c, results, written)
}

// conclude prints the summary, and returns the error that sets the exit status.
func conclude(c *cli.Context, results *bench.Results, written string) error {
	if err := results.Print(c.App.Writer, c.String("format")); err != nil {
		return err
	}
	if results.Missing > 0 {
		note(c, fmt.Sprintf("partial results: %s of %s are not computed yet", table.Count(results.Missing), table.Plural(results.Planned, "estimate")))
	}
	note(c, written)
	switch {
	case c.Context.Err() != nil:
		return errors.New("interrupted; run the same command to carry on")
	case results.Failed > 0:
		return fmt.Errorf("%s %w; the causes are in the column note of %s%s", table.Plural(results.Failed, "estimate"), errSomeFailed,
			filepath.Join(results.Dir, "estimates.csv"), debuggingAdvice(c, results))
	}
	return nil
}

// debuggingAdvice names the plugins' log, and after a run the command that repeats its first failure.
func debuggingAdvice(c *cli.Context, results *bench.Results) (advice string) {
	log := filepath.Join(results.Dir, engine.PluginLog)
	if _, err := os.Stat(log); err == nil {
		advice = ", and what the plugins printed is in " + log
	} else {
		advice = "; the plugins printed nothing, so there is no " + engine.PluginLog
	}
	i := slices.IndexFunc(results.Scores, func(s bench.Score) bool { return s.FirstFailed > 0 })
	if c.Command.Name != "run" || i < 0 {
		return advice
	}
	s := results.Scores[i]
	command := []string{"tailbench", "replay", c.Args().First(), "--scenario", s.Scenario, "--cell", fmt.Sprint(s.Cell), "--estimator", s.Estimator, "--replicate", fmt.Sprint(s.FirstFailed)}
	for _, name := range []string{"seed", "replicates"} {
		if c.IsSet(name) {
			command = append(command, "--"+name, c.String(name))
		}
	}
	for _, dir := range c.StringSlice("plugin-dir") {
		command = append(command, "--plugin-dir", dir)
	}
	return advice + "\nto repeat the first failure:\n  " + shellquote.Join(command...)
}
