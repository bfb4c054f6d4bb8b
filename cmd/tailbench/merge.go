package main

import (
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/usage"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:      "merge",
		Usage:     "join the shards of a study, and print its summary",
		ArgsUsage: "SHARD_DIR...",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "keep the joined results in `DIR` (required)"},
			&cli.BoolFlag{Name: "partial", Usage: "merge although shards are missing or unfinished", DisableDefaultText: true},
			formatFlag(),
		},
		Action: mergeShards,
	}
}

func mergeShards(c *cli.Context) error {
	if _, err := chosenFormat(c); err != nil {
		return err
	}
	out, dirs := c.String("out"), c.Args().Slice()
	if out == "" || len(dirs) == 0 {
		return usage.Errorf("write `tailbench merge --out DIR SHARD_DIR...`, with a folder for the result and those of the shards")
	}
	if err := newEngine(c).Merge(out, dirs, c.Bool("partial")); err != nil {
		return err
	}
	return reportOn(c, out)
}
