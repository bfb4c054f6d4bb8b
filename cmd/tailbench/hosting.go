package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework/bench"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/usage"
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
	method, err := h.Method(c.Context, host.Source, name)
	if errors.Is(err, host.ErrUnknown) {
		return nil, usage.Errorf("%w (for a method of a scenario file's [[plugin]], add --plugins FILE)", err)
	} else if err != nil {
		return nil, err
	}
	setup, err := h.Configure(c.Context, method, params, ".", n)
	if errors.As(err, &host.Refusal{}) {
		return nil, usage.Errorf("%s: %w", name, err)
	}
	return setup, err
}

func note(c *cli.Context, lines ...string) { engine.Engine{Log: c.App.ErrWriter}.Note(lines...) }
