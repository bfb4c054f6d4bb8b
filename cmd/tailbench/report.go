package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "rebuild the tables and the report from a folder's store",
		ArgsUsage: "DIR",
		Flags:     []cli.Flag{formatFlag()},
		Action: func(c *cli.Context) error {
			dir, dirErr := operand(c)
			format, formatErr := chosenFormat(c)
			if err := cmp.Or(dirErr, formatErr); err != nil {
				return err
			}
			results, err := store.Open(dir)
			if err != nil {
				return err
			}
			defer results.Close() //nolint:errcheck // only read
			return finish(c, dir, results, format)
		},
	}
}

const pluginLog = "plugins.log"

// createResults opens a results folder, unless a run would replace a file that tailbench did not write.
func createResults(dir string) (*store.Store, error) {
	for _, name := range append(report.FileNames(), pluginLog) {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !store.Owns(dir) {
			return nil, usagef("%s is no results folder, and its %s would be replaced; choose another folder with --out, or move the file", dir, name)
		}
	}
	return store.Create(dir)
}

// finish writes the result files, prints the summary, and returns the error that sets the exit status.
func finish(c *cli.Context, dir string, results *store.Store, format table.Format) error {
	summary, err := report.Write(dir, results)
	if err != nil {
		return fmt.Errorf("%w; the estimates are safe in the store, so mend the cause and run the same command", err)
	}
	if err := summary.Print(c.App.Writer, format); err != nil {
		return err
	}
	if missing := summary.Missing(); missing > 0 {
		note(c, fmt.Sprintf("partial results: %s of %s are not computed yet", table.Count(missing), plural(results.Study().Rows(), "estimate")))
	}
	note(c, "report: "+filepath.Join(dir, "report.html"))
	switch {
	case c.Context.Err() != nil:
		return errors.New("interrupted; run the same command to carry on")
	case summary.Failed() > 0:
		return fmt.Errorf("%s %w; the causes are in the column note of %s", plural(summary.Failed(), "estimate"), errSomeFailed, filepath.Join(dir, "estimates.csv"))
	}
	return nil
}
