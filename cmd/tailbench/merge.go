package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/study"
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
	format, err := chosenFormat(c)
	if err != nil {
		return err
	}
	out, dirs := c.String("out"), c.Args().Slice()
	if out == "" || len(dirs) == 0 {
		return usagef("write `tailbench merge --out DIR SHARD_DIR...`, with a folder for the result and those of the shards")
	}
	for _, dir := range dirs {
		if sameFolder(dir, out) {
			return usagef("%s is one of the shards; give --out a folder of its own", out)
		}
	}
	shards, err := study.Survey(dirs)
	if err != nil {
		return err
	}
	if shards.Gaps != "" && !c.Bool("partial") {
		return usagef("%s; complete each with `tailbench run FILE --shard I/N`, or merge what there is with --partial", shards.Gaps)
	} else if shards.Gaps != "" {
		note(c, shards.Gaps)
	}

	results, err := createResults(out)
	if err != nil {
		return err
	}
	defer results.Close() //nolint:errcheck // every commit has reported its own error
	if err := results.SetStudy(shards.Study); err != nil {
		return err
	}
	if err := study.Gather(results, dirs); err != nil {
		return err
	}
	return finish(c, out, results, format)
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
