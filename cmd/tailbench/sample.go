package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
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
			&cli.BoolFlag{Name: "series", Usage: "print a process's values in time order", DisableDefaultText: true},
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
	source, err := configureSource(c, h, spec, n)
	if err != nil {
		return err
	}
	if source.N == 0 {
		return usage.Errorf("--n is missing; give the sample size or the number of steps, as in --n 1000")
	}
	note(c, source.Plan.Notes...)
	call := host.DrawCall{Source: source, Stream: source.SampleStream(seed), Replicates: []int64{max(1, replicate)}}
	if c.Bool("series") {
		if call.Need = framework.TimeOrder; !source.Plan.Gives.Has(call.Need) {
			return usage.Errorf("%s does not give %s; leave out --series", source.Method.Name, call.Need)
		}
	}
	drawn, err := h.Draw(c.Context, call)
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
	if in := sample.Incomplete; in != nil && in.Ceiling != 0 {
		note(c, fmt.Sprintf("truncated: nothing above %s could have been recorded", table.AppendNumber(nil, in.Ceiling)))
	}
	return writeSample(c.App.Writer, sample, c.Bool("series"))
}

// writeSample gives an incomplete sample the columns that tell it from an exact one.
func writeSample(w io.Writer, sample framework.Sample, series bool) error {
	out := bufio.NewWriter(w) // Flush reports any error
	if series {
		fmt.Fprintln(out, "value")
		for _, value := range sample.Series {
			_, _ = out.Write(append(table.AppendNumber(out.AvailableBuffer(), value), '\n'))
		}
		return out.Flush()
	}
	header, censored, binned := "value,count", sample.Forms()&(framework.Censored|framework.Capped) != 0, sample.Forms().Has(framework.Binned)
	if censored {
		header += ",censored"
	}
	if binned {
		header += ",upper"
	}
	fmt.Fprintln(out, header)
	for i, value := range sample.Values {
		for mark, count := range [...]int64{sample.Counts[i] - sample.CensoredAt(i), sample.CensoredAt(i)} {
			if count == 0 {
				continue
			}
			line := strconv.AppendInt(append(table.AppendNumber(out.AvailableBuffer(), value), ','), count, 10)
			if censored {
				line = strconv.AppendInt(append(line, ','), int64(mark), 10)
			}
			if binned {
				line = strconv.AppendFloat(append(line, ','), sample.Incomplete.Upper[i], 'g', -1, 64)
			}
			_, _ = out.Write(append(line, '\n'))
		}
	}
	return out.Flush()
}
