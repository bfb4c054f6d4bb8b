package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/authoring/scaffold"
	"github.com/tailbench/tailbench/internal/usage"
)

func pluginNewCommand() *cli.Command {
	return &cli.Command{
		Name:      "new",
		Usage:     "write a folder NAME with a working plugin, its test and a scenario file",
		ArgsUsage: "NAME",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "lang", Value: "go", Usage: "write it in `LANG`: go, python or r"},
			&cli.StringFlag{Name: "role", Value: "estimator", Usage: "give it the `ROLE` estimator or source"},
			&cli.StringFlag{Name: "sdk", Usage: "for Go: import the framework from the clone of tailbench in `DIR`", DefaultText: "the clone that tailbench was built from"},
		},
		Action: newPlugin,
	}
}

func newPlugin(c *cli.Context) error {
	name, err := operand(c)
	if err != nil {
		return err
	}
	if slices.Contains(builtins().Reserved, name) {
		return usage.Errorf("%q is a built-in method; choose another name, such as my-%[1]s", name)
	}
	plugin := scaffold.Plugin{Name: name, Lang: strings.ToLower(c.String("lang")), Role: c.String("role"), SDK: c.String("sdk")}
	layout := plugin.Layout()
	if !c.IsSet("sdk") {
		plugin.SDK = scaffold.OwnClone()
	}
	if err := plugin.Write("."); err != nil {
		return err
	}
	if !layout.Script && !c.IsSet("sdk") {
		note(c, "note: go.mod imports the framework from "+plugin.SDK+"; --sdk DIR names another clone")
	}
	if _, err := exec.LookPath(layout.Command[0]); err != nil {
		note(c, "note: "+layout.Command[0]+" is not on PATH; install it to run the plugin")
	}
	_, err = fmt.Fprint(c.App.Writer, plugin.NextSteps())
	return err
}
