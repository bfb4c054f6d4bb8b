package main

import (
	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/authoring/listing"
	"github.com/tailbench/tailbench/internal/render/table"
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
	methods, err := listing.Methods(c.Context, h, c.Args().Slice()...)
	if err != nil {
		return err
	}
	return table.Write(c.App.Writer, format, listing.Tables(methods, format)...)
}
