// Package report turns a study's stored results into its result files, its
// printed summary and its HTML report. Package scoring computes the numbers.
package report

import (
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/scoring"
)

// Summary is the scores of a study, ready to be shown.
type Summary struct {
	*scoring.Study
	cells   []cell
	leagues [][]scoring.Overview // of the methods, over all cells
	inks    []figure.Ink         // by method; set with cell.featured, for a report
}

// cell is a scored cell. It is a copy, which figures may rename.
type cell struct {
	scoring.Cell
	featured []int // the entries that figures compare
}

// Score scores a study on the scale that it names, and writes nothing.
func Score(results record.Results) (*Summary, error) { return summarize(results, nil) }

// summarize shows each cell's rows to the visitor that observe, unless nil, gives for it.
func summarize(results record.Results, observe func(record.Cell) scoring.Visitor) (*Summary, error) {
	study, err := scoring.Of(results, observe)
	if err != nil {
		return nil, err
	}
	s := &Summary{Study: study, leagues: study.Overview(study.Cells)}
	for _, c := range study.Cells {
		s.cells = append(s.cells, cell{Cell: *c})
	}
	return s, nil
}
