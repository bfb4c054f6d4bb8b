package main

import (
	"bufio"
	"cmp"
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
)

func sampleCommand() *cli.Command {
	return &cli.Command{
		Name:      "sample",
		Usage:     "print one replicate of any study as CSV: value,count",
		ArgsUsage: "SOURCE[:key=value,...]",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "n", Usage: "the sample size `N`, or a chain's number of steps"},
			seedFlag("the study's seed `S`"),
			&cli.StringFlag{Name: "replicate", Usage: "the replicate `R`, counted from 1", DefaultText: "1"},
			pluginDirFlag(), pluginsFlag(),
		},
		Action: printSample,
	}
}

func printSample(c *cli.Context) error {
	spec, specErr := operand(c)
	n, nErr := wholeFlag(c, "n", scenario.MaxN)
	replicate, replicateErr := wholeFlag(c, "replicate", scenario.MaxReplicates)
	seed, seedErr := chosenSeed(c)
	if err := cmp.Or(specErr, nErr, replicateErr, seedErr); err != nil {
		return err
	}
	h, err := newEngine(c).Host(c.Context)
	if err != nil {
		return err
	}
	defer h.Close()
	source, err := configureSpec(c, h, host.Source, spec, n)
	if err != nil {
		return err
	}
	if source.N == 0 {
		return usagef("--n is missing; give the sample size or the number of steps, as in --n 1000")
	}
	note(c, source.Plan.Notes...)
	drawn, err := h.Draw(c.Context, host.DrawCall{Source: source, Stream: source.SampleStream(seed), Replicates: []int64{max(1, replicate)}})
	if err != nil {
		return err
	}
	if drawn[0].Sample == nil {
		return fmt.Errorf("%s: %s", source.Method.Name, drawn[0].Failure)
	}
	sample, err := drawn[0].Sample.Decode()
	if err != nil {
		return fmt.Errorf("%s gave a bad sample: %w", source.Method.Name, err)
	}
	if chain := sample.Chain; chain != nil {
		note(c, fmt.Sprintf("return times of a chain: horizon %s, visits %d, censored %s", table.AppendNumber(nil, chain.Horizon), chain.Visits, table.AppendNumber(nil, chain.Censored)))
	}
	out := bufio.NewWriter(c.App.Writer)
	fmt.Fprintln(out, "value,count")
	for i, value := range sample.Values {
		line := append(table.AppendNumber(out.AvailableBuffer(), value), ',')
		_, _ = out.Write(append(strconv.AppendInt(line, sample.Counts[i], 10), '\n')) // Flush reports the error
	}
	return out.Flush()
}
