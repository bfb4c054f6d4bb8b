package bench

import (
	"cmp"
	"io"

	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

// Results are the scores of a study.
type Results struct {
	Dir string // the results folder

	Planned, Missing, Failed int64 // estimates: in all, not computed yet, and failed

	summary *report.Summary
}

// OpenOptions say how to score stored results.
type OpenOptions struct {
	Scale   string // "beta", "xi" or "log"; by default that of the run
	Rewrite bool   // also replace the folder's tables, figures and report
}

// Open scores the results that any release of tailbench stored in dir. It computes no estimate.
func Open(dir string, opts OpenOptions) (*Results, error) {
	if err := scenario.CheckScale(opts.Scale); err != nil {
		return nil, err
	}
	open := store.Peek
	if opts.Rewrite {
		open = store.Open
	}
	stored, err := open(dir)
	if err != nil {
		return nil, err
	}
	defer stored.Close() //nolint:errcheck // only read
	return summarize(dir, rescaled{stored, opts.Scale}, opts.Rewrite)
}

// rescaled is stored results, to be scored on another scale.
type rescaled struct {
	record.Results
	scale string
}

func (r rescaled) Study() record.Study {
	study := r.Results.Study()
	study.Scale = cmp.Or(r.scale, study.Scale)
	return study
}

func summarize(dir string, stored record.Results, _ bool) (*Results, error) {
	summary, err := report.Write(dir, stored)
	if err != nil {
		return nil, err
	}
	return &Results{Dir: dir, Planned: stored.Study().Rows(), Missing: summary.Missing(), Failed: summary.Failed(), summary: summary}, nil
}

// Print writes the summary as "table", "csv", "json", "markdown" or "latex".
func (r *Results) Print(w io.Writer, format string) error {
	parsed, err := table.ParseFormat(format)
	if err != nil {
		return usage.Wrap(err)
	}
	return r.summary.Print(w, parsed)
}
