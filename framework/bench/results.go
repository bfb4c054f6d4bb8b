package bench

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/usage"
)

// Results are the scores of a study.
type Results struct {
	Dir    string  // the results folder
	Scores []Score // by cell and then estimator, as in summary.csv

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
	if _, err := score.ParseScale(opts.Scale); err != nil {
		return nil, usage.Wrap(err)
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

func summarize(dir string, stored record.Results, write bool) (_ *Results, err error) {
	r := &Results{Dir: dir, Planned: stored.Study().Rows()}
	if write {
		r.summary, err = report.Write(dir, stored)
	} else {
		r.summary, err = report.Score(stored)
	}
	if err != nil {
		return nil, err
	}
	r.Missing, r.Failed, r.Scores = r.summary.Missing(), r.summary.Failed(), listScores(r.summary.Cells)
	return r, nil
}

// Estimates reads the estimates behind each of the scores, which must be of one cell.
// The i-th of each list comes from the same sample, and only replicates that all have are listed.
func (r *Results) Estimates(scores ...Score) ([][]framework.Estimate, error) {
	if len(scores) == 0 {
		return nil, nil
	}
	var cell record.Cell
	for i, s := range scores {
		if s.cell == nil || s.cell != scores[0].cell {
			return nil, errors.New("the scores must come from Results.Scores, and from one cell")
		}
		if i == 0 {
			cell = s.cell.Cell
			cell.Entries = nil
		}
		cell.Entries = append(cell.Entries, s.cell.Entries[s.entry])
	}
	stored, err := store.Peek(r.Dir)
	if err != nil {
		return nil, err
	}
	defer stored.Close() //nolint:errcheck // only read
	lists := make([][]framework.Estimate, len(scores))
	return lists, stored.EachReplicate(cell, func(_ int64, rows []*record.Row) error {
		if slices.Contains(rows, nil) {
			return nil
		}
		for i, row := range rows {
			e := row.Estimate // its slices are the reader's, which reuses them
			e.Extras, e.Warnings, e.Quantiles, e.Probabilities = slices.Clone(e.Extras), slices.Clone(e.Warnings), slices.Clone(e.Quantiles), slices.Clone(e.Probabilities)
			lists[i] = append(lists[i], e)
		}
		return nil
	})
}

// Print writes the summary as "table", "csv", "json", "markdown" or "latex".
func (r *Results) Print(w io.Writer, format string) error {
	parsed, err := table.ParseFormat(format)
	if err != nil {
		return usage.Wrap(err)
	}
	return r.summary.Print(w, parsed)
}
