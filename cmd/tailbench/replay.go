package main

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/study"
)

func replayCommand() *cli.Command {
	return &cli.Command{
		Name:      "replay",
		Usage:     "repeat one estimate of a study exactly, with the plugins' output on the terminal",
		ArgsUsage: "FILE",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "scenario", Usage: "the scenario's `NAME`"},
			&cli.StringFlag{Name: "cell", Usage: "the scenario's cell `I`, counted from 1 as run --dry-run lists them", DefaultText: "1"},
			&cli.StringFlag{Name: "estimator", Usage: "the estimator's `NAME`; for a swept one, as in hill:k=20"},
			&cli.StringFlag{Name: "replicate", Usage: "the replicate `R`, counted from 1", DefaultText: "1"},
			&cli.BoolFlag{Name: "request", Usage: "print the script's JSON request instead", DisableDefaultText: true},
			&cli.StringFlag{Name: "seed", Usage: "the run's seed `S`", DefaultText: "the file's"},
			&cli.StringFlag{Name: "replicates", Usage: "the run's `R` samples in every cell", DefaultText: "the file's"},
			formatFlag(), pluginDirFlag(),
		},
		Action: replay,
	}
}

func replay(c *cli.Context) error {
	request, _, runErr := readRunFlags(c)
	cell, cellErr := wholeFlag(c, "cell", scenario.MaxCells)
	replicate, replicateErr := wholeFlag(c, "replicate", scenario.MaxReplicates)
	if err := cmp.Or(runErr, cellErr, replicateErr); err != nil {
		return err
	}
	planned, err := newEngine(c).Plan(c.Context, request)
	if err != nil {
		return err
	}
	defer planned.Close()
	name := study.RowName{Scenario: c.String("scenario"), Cell: cell, Estimator: c.String("estimator"), Replicate: max(replicate, 1)}
	if c.Bool("request") {
		return planned.WriteRequest(c.Context, name, c.App.Writer)
	}
	format, _ := chosenFormat(c) // checked with the run's flags
	status, err := planned.Replay(c.Context, name, c.App.Writer, format)
	if err == nil && status == framework.StatusFailed {
		return fmt.Errorf("the estimate %w", errSomeFailed)
	}
	return err
}
