package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/authoring/plugincheck"
	"github.com/tailbench/tailbench/internal/checks"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/spell"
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
			&cli.DurationFlag{Name: "timeout", Value: 30 * time.Second, Usage: "allow `TIME` for one sample or one estimate"},
		},
		Action: testPlugin,
	}
}

func testPlugin(c *cli.Context) error {
	if err := checkTestFlags(c); err != nil {
		return err
	}
	_, params, err := scenario.ParseSpec("--params:" + c.String("params"))
	if err != nil {
		return usagef("--params: write key=value,key=value with each key once, not %q", c.String("params"))
	}
	open := newEngine(c).BuiltinHost
	if c.NArg() == 0 {
		open = func() (*host.Host, error) { return newEngine(c).Host(c.Context) }
	}
	h, err := open()
	if err != nil {
		return err
	}
	defer h.Close()
	h.Timeout = c.Duration("timeout")
	methods, err := methodsToTest(c, h)
	if err != nil {
		return err
	}

	verdicts := map[checks.Verdict]int64{}
	for _, m := range methods {
		subject := plugincheck.Subject{Host: h, Method: m, Params: params, Chains: c.Bool("chains"), Truth: c.Float64("truth")}
		if err := testMethod(c, subject, verdicts); err != nil {
			return err
		}
	}
	if failed := verdicts[checks.Fail]; failed > 0 {
		return fmt.Errorf("%s %w", engine.Plural(failed, "check"), errSomeFailed)
	}
	_, err = fmt.Fprintf(c.App.Writer, "ok: %s passed, %d skipped, %s\n",
		engine.Plural(verdicts[checks.Pass], "check"), verdicts[checks.Skip], engine.Plural(verdicts[checks.Warn], "warning"))
	return err
}

func checkTestFlags(c *cli.Context) error {
	roles := []string{host.Estimator.String(), host.Source.String()}
	switch role, truth := c.String("role"), c.Float64("truth"); {
	case c.NArg() == 0 && (c.Bool("script") || !c.IsSet("method")):
		return usagef("name the plugin to check, as in `tailbench plugin test ./my-plugin` or `tailbench plugin test --script python3 plugin.py`")
	case c.IsSet("role") && !slices.Contains(roles, role):
		return usagef("unknown --role %q%s", role, spell.Hint(role, roles))
	case c.IsSet("truth") && !(truth > 0 && truth <= math.MaxFloat64):
		return usagef("--truth must be a positive number, not %g", truth)
	case c.Duration("timeout") <= 0:
		return usagef("--timeout must be positive, such as 30s")
	}
	return nil
}

// methodsToTest returns the methods that the command line selects, at least one.
func methodsToTest(c *cli.Context, h *host.Host) (methods []*host.Method, err error) {
	name := c.String("method")
	if c.NArg() == 0 {
		methods, err = knownMethods(c, h, []string{name})
	} else {
		methods, err = describeCommand(c, h)
	}
	if err != nil {
		return nil, err
	}
	var offered []string
	methods = slices.DeleteFunc(slices.Clone(methods), func(m *host.Method) bool {
		offered = append(offered, fmt.Sprintf("the %s %q", m.Role, m.Name))
		return name != "" && m.Name != name || c.IsSet("role") && m.Role.String() != c.String("role")
	})
	if len(methods) == 0 {
		return nil, usagef("no method fits --method and --role; the plugin has %s", strings.Join(offered, ", "))
	}
	return methods, nil
}

// describeCommand does not add the program to the host, so it may share a name with an installed one.
func describeCommand(c *cli.Context, h *host.Host) ([]*host.Method, error) {
	external := host.External{Label: "the plugin", Command: c.Args().Slice(), Dir: "."}
	if c.Bool("script") {
		external.Label, external.Script = "the script", &host.Offer{Role: host.Estimator, Name: cmp.Or(c.String("method"), "script")}
		if c.String("role") == host.Source.String() {
			external.Script.Role = host.Source
		}
	}
	program, err := h.Resolve(external)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	methods, err := h.Describe(c.Context, program)
	if err != nil && !c.Bool("script") && c.Err() == nil {
		return nil, usagef("%w\nto check a JSON-lines script, add --script", err)
	}
	return methods, err
}

func testMethod(c *cli.Context, subject plugincheck.Subject, verdicts map[checks.Verdict]int64) error {
	m := subject.Method
	results, err := subject.Check(c.Context)
	if errors.As(err, &host.Refusal{}) {
		return usagef("%s: %w\nset parameters with --params key=value,..., and choose one of several methods with --method", m.Name, err)
	} else if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(c.App.Writer, m.Role, table.Printable(m.Name)); err != nil {
		return err
	}
	for result := range results {
		if err := c.Err(); err != nil {
			return err
		}
		verdicts[result.Verdict]++
		label := fmt.Sprintf("  %-4s  %-13s  ", result.Verdict, result.Check)
		for line := range strings.SplitSeq(result.Detail, "\n") {
			if _, err := fmt.Fprintln(c.App.Writer, label+table.Printable(line)); err != nil {
				return err
			}
			label = strings.Repeat(" ", len(label))
		}
	}
	return nil
}
