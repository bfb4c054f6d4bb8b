package engine

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Replay makes one estimate of the study again, with all that the plugins
// print going to the log, and writes it to w. It touches no results folder.
func (s *Study) Replay(ctx context.Context, name study.RowName, w io.Writer, format table.Format) (framework.Status, error) {
	replay, err := s.Plan.Find(name)
	if err != nil {
		return 0, err
	}
	s.Host.Release() // so that what a plugin prints as it starts is shown too
	s.Host.EchoTo(s.engine.log())
	estimate, err := replay.Estimate(ctx, s.Host)
	s.Host.Release() // the last output arrives before the result
	if err != nil {
		return 0, err
	}
	row := replayedRow(replay, estimate)
	if format != table.Terminal {
		return estimate.Status, table.Write(w, format, row)
	}
	// A line for each column leaves room for all digits, and for the whole note.
	for j, cell := range row.Rows[0] {
		text, exact := cell.String(), strings.TrimSpace(string(table.AppendRow(nil, cell)))
		if framework.ParseValue(exact).Kind == framework.KindNumber {
			text = exact
		}
		if err == nil && exact != "" && exact != "[]" && exact != "{}" {
			_, err = fmt.Fprintf(w, "%-16s  %s\n", row.Columns[j], text)
		}
	}
	return estimate.Status, err
}

// WriteRequest writes the JSON line that a script reads for one estimate of the study.
func (s *Study) WriteRequest(ctx context.Context, name study.RowName, w io.Writer) error {
	replay, err := s.Plan.Find(name)
	if err != nil {
		return err
	}
	line, remark, err := replay.Request(ctx, s.Host)
	if err != nil {
		return err
	}
	if remark != "" {
		s.engine.Note("note: " + remark)
	}
	_, err = w.Write(line)
	return err
}

// replayedRow has the columns of estimates.csv, and then what other files hold of the estimate.
func replayedRow(r *study.Replay, e framework.Estimate) table.Table {
	t := table.Table{Rows: make([][]table.Cell, 1)}
	add := func(column string, cell table.Cell) {
		t.Columns, t.Rows[0] = append(t.Columns, column), append(t.Rows[0], cell)
	}
	ok := e.Status == framework.StatusOK
	add("scenario", table.Text(r.Cell.Scenario))
	add("source", table.Text(r.Cell.Source))
	add("source_params", table.Text(r.Cell.Params.String()))
	add("n", table.Count(r.Cell.N))
	add("replicate", table.Count(r.Replicate))
	add("estimator", table.Text(r.Entry.Label))
	add("method", table.Text(r.Entry.Method))
	add("estimator_params", table.Text(r.Entry.Params.String()))
	add("truth", table.NumberIf(r.Entry.Truth != 0, r.Entry.Truth))
	add("status", table.Text(e.Status.String()))
	add("estimate", table.NumberIf(ok, e.Beta))
	add("se", table.NumberIf(e.SE != 0, e.SE))
	add("lower", table.NumberIf(e.HasInterval(), e.Lower))
	add("upper", table.NumberIf(e.HasInterval(), e.Upper))
	add("threshold", table.NumberIf(e.Threshold != 0, e.Threshold))
	add("used", table.NumberIf(e.Used != 0, float64(e.Used)))
	add("note", table.Text(e.Note))
	if e.Xi.Given {
		add("xi", table.Number(e.Xi.Value))
	} else {
		add("xi", table.NumberIf(ok && e.Beta != 0, 1/e.Beta))
	}
	add("verdict", table.Text(string(e.Verdict)))

	var names []string
	var warnings, extras, quantiles []table.Cell
	for _, warning := range e.Warnings {
		warnings = append(warnings, table.Text(warning))
	}
	for _, extra := range e.Extras {
		names, extras = append(names, extra.Name), append(extras, table.Number(extra.Value))
	}
	for _, q := range e.Quantiles {
		bounded := q.Lower != 0 || q.Upper != 0
		quantiles = append(quantiles, table.Object([]string{"exceedance", "size", "lower", "upper"},
			[]table.Cell{table.Number(q.Exceedance), table.Number(q.Size), table.NumberIf(bounded, q.Lower), table.NumberIf(bounded, q.Upper)}))
	}
	add("warnings", table.List(warnings...))
	add("extras", table.Object(names, extras))
	add("quantiles", table.List(quantiles...))
	return t
}
