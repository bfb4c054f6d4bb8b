package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/authoring/listing"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/spell"
)

func pluginCommand() *cli.Command {
	return &cli.Command{
		Name:  "plugin",
		Usage: "list methods, and write and check plugins",
		Subcommands: []*cli.Command{
			{
				Name:      "list",
				Usage:     "show all methods and their parameters, or the named ones",
				ArgsUsage: "[METHOD...]",
				Flags:     []cli.Flag{formatFlag(), pluginDirFlag(), pluginsFlag()},
				Action:    listMethods,
			},
			pluginNewCommand(),
			pluginTestCommand(),
		},
	}
}

func listMethods(c *cli.Context) error {
	format, err := chosenFormat(c)
	if err != nil {
		return err
	}
	h, err := newEngine(c).Host(c.Context)
	if err != nil {
		return err
	}
	defer h.Close()
	methods, err := knownMethods(c, h, c.Args().Slice())
	if err != nil {
		return err
	}
	return table.Write(c.App.Writer, format, listing.Tables(methods, format)...)
}

// knownMethods returns the host's methods of those names, or all of them for no name.
func knownMethods(c *cli.Context, h *host.Host, names []string) (methods []*host.Method, err error) {
	known := methodNames(h)
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, usagef("unknown method %q%s", name, spell.Hint(name, known))
		}
	}
	for _, role := range [...]host.Role{host.Estimator, host.Source} {
		for _, name := range h.Names(role) {
			if len(names) > 0 && !slices.Contains(names, name) {
				continue
			}
			method, err := h.Method(c.Context, role, name)
			if err != nil {
				return nil, err
			}
			methods = append(methods, method)
		}
	}
	return methods, nil
}

func methodNames(h *host.Host) []string {
	return slices.Concat(h.Names(host.Estimator), h.Names(host.Source))
}
