// Package engine joins scenario files, plugin processes and the store. It
// computes results, and leaves scoring and drawing them to its caller.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

// Engine says where methods come from. Its fields are those of bench.Bench, which converts to it.
type Engine struct {
	Plugins    []framework.Plugin
	Reserved   []string
	PluginDirs []string
	PluginFile string
	Log        io.Writer
}

// Note writes lines to the log.
func (e Engine) Note(lines ...string) {
	for _, line := range lines {
		fmt.Fprintln(e.log(), table.Printable(line))
	}
}

func (e Engine) log() io.Writer { return cmp.Or(e.Log, io.Discard) }

// BuiltinHost returns a host with the built-in plugins alone. The caller closes it.
func (e Engine) BuiltinHost() (*host.Host, error) {
	e.ServeIfAsked() // or a program that never did would start itself without end
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find this program's executable, which holds the built-in plugins: %w", err)
	}
	return host.New(self, e.builtins()), nil
}

// Host returns a host that also has the plugins on PATH, in PluginDirs and in PluginFile. The caller closes it.
func (e Engine) Host(ctx context.Context) (_ *host.Host, err error) {
	file := &scenario.File{}
	if e.PluginFile != "" {
		if file, err = scenario.Load(e.PluginFile); err != nil {
			return nil, err
		}
	}
	h, err := e.BuiltinHost()
	if err != nil {
		return nil, err
	}
	if _, _, err := e.addPlugins(ctx, h, file, false); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// addPlugins gives the host the file's [[plugin]] tables and the discovered
// plugins. A dry run lists them and starts none; it reports whether that leaves methods unknown.
func (e Engine) addPlugins(ctx context.Context, h *host.Host, file *scenario.File, dryRun bool) (listed []*host.Program, unstarted bool, err error) {
	for _, p := range file.Plugins {
		external, at := host.External{Label: fmt.Sprintf("plugin %q", p.Name), Command: p.Command, Dir: file.Dir(), Depends: p.Depends}, p.At.Key("command")
		if p.Script {
			external.Script, at = &host.Offer{Role: host.Estimator, Name: p.Name}, p.At.Key("script")
		}
		external.Needs, external.Handles, external.Gives = p.Needs, p.Handles, p.Gives
		if p.Source {
			external.Script.Role = host.Source
		}
		program, err := h.Resolve(external)
		if err == nil && (!dryRun || p.Script) {
			err = h.Add(ctx, program)
		}
		if err != nil {
			problem := err.Error()
			if rest, repeats := strings.CutPrefix(problem, external.Label); repeats { // the place names it
				problem = "its program" + rest
			}
			return nil, false, cmp.Or(ctx.Err(), at.Refuse(problem))
		}
		listed, unstarted = append(listed, program), unstarted || dryRun && !p.Script
	}
	found, err := h.Discover(e.PluginDirs)
	if err != nil || dryRun {
		return append(listed, found...), unstarted || len(found) > 0, usage.Wrap(err)
	}
	// A broken plugin that was only discovered is skipped, since the user may not have meant to use it.
	for _, p := range found {
		if err := h.Add(ctx, p); errors.Is(err, host.ErrClash) || ctx.Err() != nil {
			return nil, false, usage.Wrap(cmp.Or(err, ctx.Err()))
		} else if err != nil {
			e.Note("skipped: " + err.Error())
		}
	}
	return listed, false, nil
}
