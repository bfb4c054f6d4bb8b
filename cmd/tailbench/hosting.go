package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

// builtinHost returns a host with the built-in plugins alone. The caller closes it.
func builtinHost() (*host.Host, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find tailbench's own executable, which holds the built-in plugins: %w", err)
	}
	return host.New(self, builtins()), nil
}

// openHost returns a host that also has the plugins on PATH, in --plugin-dir and in --plugins. The caller closes it.
func openHost(c *cli.Context) (_ *host.Host, err error) {
	file := &scenario.File{}
	if c.IsSet("plugins") {
		if file, err = scenario.Load(c.String("plugins")); err != nil {
			return nil, err
		}
	}
	h, err := builtinHost()
	if err != nil {
		return nil, err
	}
	if _, _, err := addPlugins(c, h, file, false); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// addDiscovered skips a broken plugin with a note, since the user may not have meant to use it.
func addDiscovered(c *cli.Context, h *host.Host) error {
	programs, err := h.Discover(c.StringSlice("plugin-dir"))
	if err != nil {
		return usage.Wrap(err)
	}
	for _, p := range programs {
		if err := h.Add(c.Context, p); errors.Is(err, host.ErrClash) || c.Context.Err() != nil {
			return usage.Wrap(err)
		} else if err != nil {
			note(c, "skipped: "+err.Error())
		}
	}
	return nil
}

// addPlugins gives the host the file's [[plugin]] tables and the discovered
// plugins. A dry run lists them and starts none; it reports whether that leaves methods unknown.
func addPlugins(c *cli.Context, h *host.Host, file *scenario.File, dryRun bool) (listed []*host.Program, unstarted bool, err error) {
	for _, p := range file.Plugins {
		external, at := host.External{Label: fmt.Sprintf("plugin %q", p.Name), Command: p.Command, Dir: file.Dir(), Depends: p.Depends}, p.At.Key("command")
		if p.Script {
			external.Script, at = &host.Offer{Role: host.Estimator, Name: p.Name}, p.At.Key("script")
		}
		if p.Source {
			external.Script.Role = host.Source
		}
		program, err := h.Resolve(external)
		if err == nil && (!dryRun || p.Script) {
			err = h.Add(c.Context, program)
		}
		if err != nil {
			problem := err.Error()
			if rest, repeats := strings.CutPrefix(problem, external.Label); repeats { // the place names it
				problem = "its program" + rest
			}
			return nil, false, cmp.Or(c.Context.Err(), at.Refuse(problem))
		}
		listed, unstarted = append(listed, program), unstarted || dryRun && !p.Script
	}
	if !dryRun {
		return listed, false, addDiscovered(c, h)
	}
	found, err := h.Discover(c.StringSlice("plugin-dir"))
	return append(listed, found...), unstarted || len(found) > 0, usage.Wrap(err)
}

// configureSpec checks a method as the command line gives it, METHOD[:key=value,...].
func configureSpec(c *cli.Context, h *host.Host, role host.Role, spec string, n int64) (*host.Setup, error) {
	name, params, err := scenario.ParseSpec(spec)
	if err != nil {
		return nil, err
	}
	method, err := h.Method(c.Context, role, name)
	if errors.Is(err, host.ErrUnknown) {
		return nil, usagef("%w (for a method of a scenario file's [[plugin]], add --plugins FILE)", err)
	} else if err != nil {
		return nil, err
	}
	setup, err := h.Configure(c.Context, method, params, ".", n)
	if errors.As(err, &host.Refusal{}) {
		return nil, usagef("%s: %w", name, err)
	}
	return setup, err
}

func note(c *cli.Context, text string) { fmt.Fprintln(c.App.ErrWriter, table.Printable(text)) }
