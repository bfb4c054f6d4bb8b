package main

import (
	"fmt"
	"math"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/authoring/plugincheck"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

func pluginTestCommand() *cli.Command {
	return &cli.Command{
		Name:      "test",
		Usage:     "check each method of the plugin or script that COMMAND starts",
		ArgsUsage: "COMMAND...",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "script", Usage: "COMMAND is a JSON-lines script", DisableDefaultText: true},
			&cli.StringFlag{Name: "role", Usage: "a script's `ROLE`, estimator or source; of a plugin, the only role to check", DefaultText: "estimator, for a script"},
			&cli.StringFlag{Name: "method", Aliases: []string{"m"}, Usage: "check only the method `NAME`; without COMMAND, one that plugin list shows"},
			&cli.StringFlag{Name: "params", Usage: "set the parameters `KEY=VALUE,...`"},
			&cli.Float64Flag{Name: "truth", Usage: "a source's tail index is `BETA`", DefaultText: "what the source states"},
			&cli.BoolFlag{Name: "chains", Usage: "give an estimator only the samples of chains", DisableDefaultText: true},
			&cli.StringFlag{Name: "needs", Usage: "a script's estimator needs `WORD,...`: chain, times, path or series"},
			&cli.StringFlag{Name: "handles", Usage: "a script's estimator handles `WORD,...`: censored, capped, binned or truncated"},
			&cli.StringFlag{Name: "gives", Usage: "a script's source gives `WORD,...`, the words of --needs and --handles"},
			&cli.DurationFlag{Name: "timeout", Value: 30 * time.Second, Usage: "allow `TIME` for one sample or one estimate"},
		},
		Action: testPlugin,
	}
}

func testPlugin(c *cli.Context) error {
	if truth := c.Float64("truth"); c.IsSet("truth") && !(truth > 0 && truth <= math.MaxFloat64) {
		return usage.Errorf("--truth must be a positive number, not %g", truth)
	}
	failed, err := plugincheck.Request{
		Command: c.Args().Slice(), Script: c.Bool("script"), Role: c.String("role"), Method: c.String("method"),
		Params: c.String("params"), Truth: c.Float64("truth"), Chains: c.Bool("chains"), Timeout: c.Duration("timeout"),
		Needs: c.String("needs"), Handles: c.String("handles"), Gives: c.String("gives"),
	}.Run(c.Context, newEngine(c), c.App.Writer)
	if err == nil && failed > 0 {
		return fmt.Errorf("%s %w", table.Plural(failed, "check"), errSomeFailed)
	}
	return err
}
