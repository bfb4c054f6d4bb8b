package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/engine"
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
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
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
		note(c, fmt.Sprintf("partial results: %s of %s are not computed yet", table.Count(results.Missing), engine.Plural(results.Planned, "estimate")))
	}
	note(c, written)
	switch {
	case c.Context.Err() != nil:
		return errors.New("interrupted; run the same command to carry on")
	case results.Failed > 0:
		return fmt.Errorf("%s %w; the causes are in the column note of %s", engine.Plural(results.Failed, "estimate"), errSomeFailed, filepath.Join(results.Dir, "estimates.csv"))
	}
	return nil
}
