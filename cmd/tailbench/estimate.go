package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/engine/analysis"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/findings"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

func estimateCommand() *cli.Command {
	return &cli.Command{
		Name:        "estimate",
		Usage:       "say whether your own data have a power tail, and estimate β",
		ArgsUsage:   "FILE",
		Description: "FILE is text, CSV, TSV, JSON or xlsx, packed or not; - is standard input.",
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "method", Aliases: []string{"m"}, Usage: "run `M`, written METHOD[:key=value,...], or all (may be repeated)", DefaultText: "a short list"},
			&cli.StringSliceFlag{Name: "exceedance", Usage: "also give the size exceeded with probability `P` (may be repeated)"},
			&cli.StringSliceFlag{Name: "above", Usage: "also give the probability of exceeding `X`, a logarithm under --log (may be repeated)"},
			&cli.StringFlag{Name: "out", Usage: "write report.html and its figures to `DIR`"},
			formatFlag(),
			&cli.StringFlag{Name: "as", Value: "auto", Usage: "read the rows as `LAYOUT`: values, counts (value and count), bins, items, edges, times or path"},
			&cli.StringFlag{Name: "column", Usage: "take the values from column `C`: a name, or a number from 1"},
			&cli.StringFlag{Name: "count-column", Usage: "take their counts from column `C`"},
			&cli.StringFlag{Name: "set", Usage: "use a path's returns to the states `LO:HI`", DefaultText: "the split chain's regenerations"},
		}, meaningFlags(), []cli.Flag{
			&cli.StringFlag{Name: "sheet", Usage: "read the sheet `S` of a workbook: a name, or a number from 1"},
			&cli.StringFlag{Name: "separator", Value: "auto", Usage: "split columns at `SEP`: comma, semicolon, tab, space, bar or none"},
			&cli.StringFlag{Name: "decimal", Value: "auto", Usage: "the decimal `MARK`: point or comma"},
			&cli.StringFlag{Name: "header", Value: "auto", Usage: "the `ANSWER` to whether the first row names the columns: yes or no"},
			&cli.Float64Flag{Name: "level", Value: 0.95, Usage: "the confidence `LEVEL` of the intervals"},
			seedFlag("the seed `S` of methods that draw random numbers"),
			&cli.DurationFlag{Name: "timeout", Value: host.DefaultTimeout, Usage: "allow each estimate this much `TIME`, such as 30s"},
			pluginDirFlag(), pluginsFlag(),
		}),
		Action: estimate,
	}
}

// meaningParams are the reader's options that say what a file's numbers stand for. Each is a flag.
func meaningParams() []framework.Param {
	schema, _ := framework.SchemaOf(datafile.Meaning{}) // chosenMeaning reports a bad tag
	return schema.Params
}

func flagName(param string) string { return strings.ReplaceAll(param, "_", "-") }

func meaningFlags() (flags []cli.Flag) {
	for _, p := range meaningParams() {
		help := p.Help
		if len(p.Words) > 0 {
			help += ": " + p.Accepts()
		}
		flags = append(flags, &cli.StringFlag{Name: flagName(p.Name), Usage: help})
	}
	return flags
}

func chosenMeaning(c *cli.Context) (datafile.Meaning, error) {
	params := framework.Params{}
	for _, p := range meaningParams() {
		if name := flagName(p.Name); c.IsSet(name) {
			params[p.Name] = framework.ParseValue(c.String(name))
		}
	}
	meaning, err := framework.Configure(datafile.Meaning{}, params)
	if bad, ok := errors.AsType[*framework.ParamError](err); ok {
		return meaning, usage.Errorf("--%s %s", flagName(bad.Param), bad.Problem)
	}
	return meaning, err
}

// numbersFlag returns the distinct numbers of a flag that may be repeated.
func numbersFlag(c *cli.Context, name string) (numbers []float64, err error) {
	for _, text := range c.StringSlice(name) {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return nil, usage.Errorf("--%s takes one number, with a point for decimals, not %q; repeat the flag for more", name, text)
		}
		if !slices.Contains(numbers, x) {
			numbers = append(numbers, x)
		}
	}
	return numbers, nil
}

// estimateRequest is the checked flags of `estimate`.
type estimateRequest struct {
	path, name string // of the file, and what to call it
	out        string
	format     table.Format
	reading    datafile.Options
	settings   analysis.Settings
	logs       estimates.Logs
}

func readEstimateFlags(c *cli.Context) (r estimateRequest, err error) {
	var errs [7]error
	r.path, errs[0] = operand(c)
	r.format, errs[1] = chosenFormat(c)
	r.reading = datafile.Options{Column: c.String("column"), CountColumn: c.String("count-column"), Flags: true, Dialect: datafile.Dialect{
		Sheet: c.String("sheet"), Separator: c.String("separator"), Decimal: c.String("decimal"), Header: c.String("header"),
	}}
	if r.reading.As, err = datafile.ParseLayout(c.String("as")); err != nil {
		errs[2] = usage.Errorf("--as: %w", err)
	}
	if r.name = filepath.Base(r.path); r.path == "-" {
		r.name = "standard input"
	}
	if c.IsSet("set") && r.reading.As == datafile.Auto {
		r.reading.As = datafile.Path
	}
	r.out = c.String("out")
	r.settings = analysis.Settings{Level: c.Float64("level"), Diagnose: r.out != ""}
	r.settings.Seed, errs[3] = chosenSeed(c)
	r.reading.Meaning, errs[4] = chosenMeaning(c)
	r.settings.Questions.Exceedance, errs[5] = numbersFlag(c, "exceedance")
	r.settings.Questions.Above, errs[6] = numbersFlag(c, "above")
	switch {
	case cmp.Or(errs[:]...) != nil:
		return r, cmp.Or(errs[:]...)
	case c.IsSet("set") && (r.reading.As != datafile.Path || c.String("set") == ""):
		return r, usage.Errorf("--set takes the states that a path returns to, as in --as path --set -1:1")
	case c.Duration("timeout") <= 0:
		return r, usage.Errorf("--timeout must be positive, such as 30s")
	}
	if err := r.undoLogarithms(); err != nil {
		return r, err
	}
	return r, cmp.Or(r.settings.Check(), checkReportFolder(r.out))
}

// undoLogarithms turns --above into sizes under --log, where it is a logarithm like the values.
func (r *estimateRequest) undoLogarithms() error {
	if r.logs.Base = r.reading.Log.Number; r.reading.Log.Word == "e" {
		r.logs.Base = math.E
	}
	if r.logs.Base == 0 {
		return nil
	}
	r.logs.Above, r.settings.Questions.Above = r.settings.Questions.Above, nil
	for _, x := range r.logs.Above {
		size := r.logs.Size(x)
		if !(size > 0) || math.IsInf(size, 0) {
			return usage.Errorf("--above %g is out of range; give it as a logarithm, like the values", x)
		}
		r.settings.Questions.Above = append(r.settings.Questions.Above, size)
	}
	return nil
}

func checkReportFolder(dir string) error {
	if dir == "" {
		return nil
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return usage.Errorf("--out %s is a file; name a folder", dir)
	}
	if _, err := os.Stat(filepath.Join(dir, store.FileName)); err == nil {
		return usage.Errorf("--out %s holds a study, whose report would be replaced; name another folder", dir)
	}
	return nil
}

func estimate(c *cli.Context) error {
	r, err := readEstimateFlags(c)
	if err != nil {
		return err
	}
	awaitData := r.startReading(c.Context, c.App.Reader)
	h, err := newEngine(c).Host(c.Context)
	if err != nil {
		return err
	}
	defer h.Close()
	h.Timeout = c.Duration("timeout")

	choice, err := analysis.Choose(c.Context, h, c.StringSlice("method"))
	if err != nil {
		return err
	}
	data, err := awaitData()
	if err != nil {
		return err
	}
	note(c, data.Notes...)
	subject := analysis.OfData(r.name, data)
	if data.As == datafile.Path {
		path := analysis.PathRequest{Name: r.name, Data: data, Source: pathSource, Set: c.String("set")}
		if path.Set != "" {
			path.Source = pathSourceWithSet
		}
		if subject, err = analysis.OfPath(c.Context, h, path, choice, r.settings); err != nil {
			return err
		}
	}
	found, err := analysis.Run(c.Context, h, subject, choice, r.settings)
	if err != nil {
		return err
	}
	note(c, found.Notes[len(data.Notes):]...)
	found.Logs = r.logs
	return r.present(c, found)
}

// startReading reads the data while plugins start. Waiting for it ends at Ctrl-C,
// which a read of standard input would not.
func (r estimateRequest) startReading(ctx context.Context, stdin io.Reader) (await func() (datafile.Data, error)) {
	var data datafile.Data
	done := make(chan error, 1)
	go func() {
		var err error
		if r.path == "-" {
			data, err = datafile.Read(stdin, r.name, r.reading)
		} else {
			data, err = datafile.Open(r.path, r.reading)
		}
		for i, text := range data.Notes {
			data.Notes[i] = strings.Replace(text, r.path+": ", r.name+": ", 1)
		}
		done <- err
	}()
	return func() (datafile.Data, error) {
		select {
		case err := <-done:
			return data, usage.Wrap(err)
		case <-ctx.Done():
			return datafile.Data{}, ctx.Err()
		}
	}
}

func (r estimateRequest) present(c *cli.Context, found *estimates.Set) error {
	if err := table.Write(c.App.Writer, r.format, findings.Tables(found, r.format)...); err != nil {
		return err
	}
	if r.format.Exact() {
		note(c, append(findings.Omissions(found), findings.Headline(found))...)
	}
	for _, warning := range findings.Warnings(found) {
		note(c, "warning: "+warning)
	}
	if r.out != "" {
		if err := findings.WritePage(r.out, found); err != nil {
			return err
		}
		note(c, "report: "+filepath.Join(r.out, "report.html"))
	}
	if failed := found.Failed(); len(failed) > 0 {
		return fmt.Errorf("%s %w", strings.Join(failed, ", "), errSomeFailed)
	}
	return nil
}
