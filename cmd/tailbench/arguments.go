package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/internal/usage"
)

// prepareArguments moves a command's flags before its operands, where cli looks
// for them, and refuses unknown commands and flags with the nearest spelling.
func prepareArguments(app *cli.App, args []string) ([]string, error) {
	app.OnUsageError = badUsage
	command := &cli.Command{Subcommands: app.Commands}
	var path []string
	for len(command.Subcommands) > 0 {
		if len(args) == 0 || strings.HasPrefix(args[0], "-") {
			return append(path, args...), nil
		}
		if args[0] == "help" {
			return prepareArguments(app, slices.Concat(path, args[1:], []string{"--help"}))
		}
		i := slices.IndexFunc(command.Subcommands, func(c *cli.Command) bool { return c.HasName(args[0]) })
		if i < 0 {
			var names []string
			for _, c := range command.Subcommands {
				names = append(names, c.Name)
			}
			return nil, usage.Errorf("unknown command %q%s", args[0], spell.Hint(args[0], names))
		}
		command, path, args = command.Subcommands[i], append(path, args[0]), args[1:]
		command.OnUsageError, command.HideHelpCommand = badUsage, true
	}
	flags, operands, err := splitFlags(command, args)
	if slices.Contains(flags, "--help") || slices.Contains(flags, "-h") {
		return append(path, "--help"), nil
	}
	return slices.Concat(path, flags, []string{"--"}, operands), err
}

func splitFlags(command *cli.Command, args []string) (flags, operands []string, err error) {
	takesValue := map[string]bool{"help": false, "h": false}
	spellings := []string{"--help"}
	for _, flag := range command.Flags {
		_, isBool := flag.(*cli.BoolFlag)
		spellings = append(spellings, "--"+flag.Names()[0])
		for _, name := range flag.Names() {
			takesValue[name] = !isBool
		}
	}
	// The words of another program's command line keep their own flags.
	wrapsCommand := strings.HasSuffix(command.ArgsUsage, "COMMAND...")
	for i := 0; i < len(args); i++ {
		arg := args[i]
		name, _, attached := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		needsValue, known := takesValue[name]
		switch {
		case arg == "--":
			return flags, append(operands, args[i+1:]...), nil
		case arg == "-" || !strings.HasPrefix(arg, "-") || wrapsCommand && len(operands) > 0 && (!known || !strings.HasPrefix(arg, "--")):
			operands = append(operands, arg)
		case !known:
			return flags, nil, usage.Errorf("%s has no flag %s%s", command.Name, arg, spell.Hint("--"+name, spellings))
		case !needsValue || attached:
			flags = append(flags, arg)
		case i+1 == len(args):
			return flags, nil, usage.Errorf("%s needs a value", arg)
		default:
			flags = append(flags, arg, args[i+1])
			i++
		}
	}
	return flags, operands, nil
}

func badUsage(c *cli.Context, err error, _ bool) error {
	return usage.Errorf("%w; see `%s --help`", err, c.Command.HelpName)
}

// operand returns the single operand of a command.
func operand(c *cli.Context) (string, error) {
	if c.NArg() != 1 {
		return "", usage.Errorf("%s takes one %s, but got %d; see `%s --help`", c.Command.Name, c.Command.ArgsUsage, c.NArg(), c.Command.HelpName)
	}
	return c.Args().First(), nil
}

// wholeFlag reads a text flag as a whole number, also in the form 1e6. It gives 0 when the flag is not set.
func wholeFlag(c *cli.Context, name string, most int64) (int64, error) {
	if !c.IsSet(name) {
		return 0, nil
	}
	x, err := strconv.ParseFloat(c.String(name), 64)
	if err != nil || x != math.Trunc(x) || x < 1 || x > float64(most) {
		return 0, usage.Errorf("--%s must be a whole number from 1 to %d, not %q", name, most, c.String(name))
	}
	return int64(x), nil
}

func seedFlag(usage string) cli.Flag { return &cli.StringFlag{Name: "seed", Value: "1", Usage: usage} }

// chosenSeed reads digits as decimal even after a 0, which a script's padding puts there.
func chosenSeed(c *cli.Context) (int64, error) {
	seed, err := strconv.ParseInt(c.String("seed"), 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		seed, err = strconv.ParseInt(c.String("seed"), 0, 64) // 0x2a, 1_000
	}
	if err != nil {
		return 0, usage.Errorf("--seed must be a whole number of at most 18 digits, not %q", c.String("seed"))
	}
	return seed, nil
}

func scaleFlag(fallback string) cli.Flag {
	return &cli.StringFlag{Name: "scale", Usage: "score on the `SCALE` beta, xi (1/β) or log (ln β)", DefaultText: fallback}
}

func formatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Value: "table", Usage: "print as `F`: table, csv, json, markdown or latex"}
}

func chosenFormat(c *cli.Context) (table.Format, error) {
	format, err := table.ParseFormat(c.String("format"))
	return format, usage.Wrap(err)
}

func pluginDirFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "plugin-dir", Usage: "also use the tailbench-plugin-* programs in `DIR` (may be repeated)", KeepSpace: true}
}

func pluginsFlag() cli.Flag {
	return &cli.StringFlag{Name: "plugins", Usage: "also use the [[plugin]] tables of the scenario file `FILE`"}
}
