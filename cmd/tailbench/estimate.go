package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/engine/analysis"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

func estimateCommand() *cli.Command {
	return &cli.Command{
		Name:        "estimate",
		Usage:       "estimate β from your own data",
		ArgsUsage:   "FILE",
		Description: "FILE is text, CSV, TSV or xlsx, packed with gzip or not; - is standard input.",
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "method", Aliases: []string{"m"}, Usage: "run `M`, written METHOD[:key=value,...] (may be repeated)", DefaultText: "every suitable estimator"},
			&cli.StringFlag{Name: "as", Value: "auto", Usage: "read the rows as `LAYOUT`: values, counts (value and count) or path"},
			&cli.StringFlag{Name: "column", Usage: "take the values from column `C`: a name, or a number from 1"},
			&cli.StringFlag{Name: "count-column", Usage: "take their counts from column `C`"},
			&cli.StringFlag{Name: "set", Usage: "use a path's returns to the states `LO:HI`", DefaultText: "the split chain's regenerations"},
			&cli.StringFlag{Name: "out", Usage: "write report.html and its figures to `DIR`"},
			formatFlag(),
			&cli.StringFlag{Name: "sheet", Usage: "read the sheet `S` of a workbook: a name, or a number from 1"},
			&cli.StringFlag{Name: "separator", Value: "auto", Usage: "split columns at `SEP`: comma, semicolon, tab, space, bar or none"},
			&cli.StringFlag{Name: "decimal", Value: "auto", Usage: "the decimal `MARK`: point or comma"},
			&cli.StringFlag{Name: "header", Value: "auto", Usage: "the `ANSWER` to whether the first row names the columns: yes or no"},
			&cli.Float64Flag{Name: "level", Value: 0.95, Usage: "the confidence `LEVEL` of the intervals"},
			seedFlag("the seed `S` of methods that draw random numbers"),
			&cli.DurationFlag{Name: "timeout", Value: host.DefaultTimeout, Usage: "allow each estimate this much `TIME`, such as 30s"},
			pluginDirFlag(), pluginsFlag(),
		},
		Action: estimate,
	}
}

// estimateRequest is the checked flags of `estimate`.
type estimateRequest struct {
	path, name string // of the file, and what to call it
	out        string
	format     table.Format
	reading    datafile.Options
	settings   analysis.Settings
}

func readEstimateFlags(c *cli.Context) (r estimateRequest, err error) {
	var errs [4]error
	r.path, errs[0] = operand(c)
	r.format, errs[1] = chosenFormat(c)
	r.reading = datafile.Options{Column: c.String("column"), CountColumn: c.String("count-column"), Flags: true, Dialect: datafile.Dialect{
		Sheet: c.String("sheet"), Separator: c.String("separator"), Decimal: c.String("decimal"), Header: c.String("header"),
	}}
	if r.reading.As, err = datafile.ParseLayout(c.String("as")); err != nil {
		errs[2] = usagef("--as: %w", err)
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
	switch {
	case cmp.Or(errs[:]...) != nil:
		return r, cmp.Or(errs[:]...)
	case c.IsSet("set") && (r.reading.As != datafile.Path || c.String("set") == ""):
		return r, usagef("--set takes the states that a path returns to, as in --as path --set -1:1")
	case !(r.settings.Level > 0 && r.settings.Level < 1):
		return r, usagef("--level must lie between 0 and 1, such as 0.95, not %g", r.settings.Level)
	case c.Duration("timeout") <= 0:
		return r, usagef("--timeout must be positive, such as 30s")
	}
	return r, checkReportFolder(r.out)
}

func checkReportFolder(dir string) error {
	if dir == "" {
		return nil
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return usagef("--out %s is a file; name a folder", dir)
	}
	if _, err := os.Stat(filepath.Join(dir, store.FileName)); err == nil {
		return usagef("--out %s holds a study, whose report would be replaced; name another folder", dir)
	}
	return nil
}

func estimate(c *cli.Context) error {
	r, err := readEstimateFlags(c)
	if err != nil {
		return err
	}
	awaitData := r.startReading(c)
	h, err := newEngine(c).Host(c.Context)
	if err != nil {
		return err
	}
	defer h.Close()
	h.Timeout = c.Duration("timeout")

	var source *host.Method
	var gives framework.Traits
	if r.reading.As == datafile.Path {
		name := pathSource
		if c.IsSet("set") {
			name = pathSourceWithSet
		}
		if source, err = h.Method(c.Context, host.Source, name); err != nil {
			return err
		}
		gives = source.Gives
	}
	estimators, leftOut, err := chosenEstimators(c, h, gives)
	if err != nil {
		return err
	}
	data, err := awaitData()
	if err != nil {
		return err
	}
	for i, text := range data.Notes {
		data.Notes[i] = strings.Replace(text, r.path+": ", r.name+": ", 1)
	}
	notes := slices.Concat(data.Notes, leftOut)
	showNotes(c, "", notes)

	var subject analysis.Subject
	if source == nil {
		subject = analysis.OfSample(r.name, data.Sample)
	} else {
		path := analysis.PathRequest{Name: r.name, States: data.Path, Source: source, Set: c.String("set"), Estimators: estimators}
		subject, err = analysis.OfPath(c.Context, h, path, r.settings)
	}
	if err != nil {
		return err
	}
	showNotes(c, "", subject.Notes)
	result, err := analysis.Run(c.Context, h, subject, estimators, r.settings)
	if err != nil {
		return err
	}
	return r.present(c, result, append(notes, subject.Notes...))
}

// startReading reads the data while plugins start. Waiting for it ends at Ctrl-C,
// which a read of standard input would not.
func (r estimateRequest) startReading(c *cli.Context) (await func() (datafile.Data, error)) {
	var data datafile.Data
	done := make(chan error, 1)
	go func() {
		var err error
		if r.path == "-" {
			data, err = datafile.Read(c.App.Reader, r.name, r.reading)
		} else {
			data, err = datafile.Open(r.path, r.reading)
		}
		done <- err
	}()
	return func() (datafile.Data, error) {
		select {
		case err := <-done:
			return data, usage.Wrap(err)
		case <-c.Done():
			return datafile.Data{}, c.Err()
		}
	}
}

func chosenEstimators(c *cli.Context, h *host.Host, gives framework.Traits) (estimators []analysis.Estimator, leftOut []string, err error) {
	if !c.IsSet("method") {
		return analysis.Suitable(c.Context, h, gives)
	}
	for _, spec := range c.StringSlice("method") {
		_, params, err := scenario.ParseSpec(spec)
		if err != nil {
			return nil, nil, err
		}
		setup, err := configureSpec(c, h, host.Estimator, spec, 0)
		if err != nil {
			return nil, nil, err
		}
		if m := setup.Method; !gives.Has(m.Needs) {
			return nil, nil, usagef("%s needs %s; if the file is a trajectory, give --as path", m.Name, m.Needs)
		}
		estimators = append(estimators, analysis.Estimator{Setup: setup, Params: params, Named: true})
	}
	return estimators, nil, nil
}

func (r estimateRequest) present(c *cli.Context, result *analysis.Analysis, notes []string) error {
	if err := table.Write(c.App.Writer, r.format, result.Table(r.format)); err != nil {
		return err
	}
	if r.format.Exact() {
		showNotes(c, "", result.Omissions())
	}
	showNotes(c, "warning: ", result.Warnings)
	if r.out != "" {
		page := report.Page{Title: r.name, Notes: notes, Tables: []table.Table{result.Table(table.Terminal)}, Diagnostics: result.Figures()}
		for _, warning := range result.Warnings {
			page.Warnings = append(page.Warnings, "Warning: "+warning)
		}
		if err := report.WritePage(r.out, page); err != nil {
			return fmt.Errorf("cannot write the report: %w", err)
		}
		note(c, "report: "+filepath.Join(r.out, "report.html"))
	}
	if failed := result.Failed(); len(failed) > 0 {
		return fmt.Errorf("%s %w", strings.Join(failed, ", "), errSomeFailed)
	}
	return nil
}

func showNotes(c *cli.Context, prefix string, notes []string) {
	for _, text := range notes {
		note(c, prefix+text)
	}
}
