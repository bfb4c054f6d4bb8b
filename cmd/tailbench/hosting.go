package main

import (
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/analysis"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
)

// newBench returns the built-in plugins with those that the flags add.
func newBench(c *cli.Context) *bench.Bench {
	b := builtins()
	b.PluginDirs, b.PluginFile, b.Log = c.StringSlice("plugin-dir"), c.String("plugins"), c.App.ErrWriter
	return b
}

// newEngine serves the commands that the public package has no call for.
func newEngine(c *cli.Context) engine.Engine { return engine.Engine(*newBench(c)) }

// configureSource checks a source as the command line gives it, METHOD[:key=value,...].
func configureSource(c *cli.Context, h *host.Host, spec string, n int64) (*host.Setup, error) {
	name, params, err := scenario.ParseSpec(spec)
	if err != nil {
		return nil, err
	}
	return analysis.SetUp(c.Context, h, host.Source, name, params, n)
}

func note(c *cli.Context, lines ...string) { engine.Engine{Log: c.App.ErrWriter}.Note(lines...) }
