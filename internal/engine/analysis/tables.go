package analysis

import (
	"fmt"
	"math"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Table returns the estimates as the format's readers need them.
func (a *Analysis) Table(format table.Format) table.Table {
	if format.Exact() {
		return a.exactTable()
	}
	t := table.Table{
		Title:   a.headline(),
		Columns: []string{"estimator", "β", a.intervalName(), "threshold", "used", "α = β + 1", "ξ = 1/β"},
	}
	for i, r := range a.rows {
		name := r.name()
		if i == a.recommended() {
			name += " (recommended)"
		}
		t.Add(append([]table.Cell{table.Text(name)}, r.cells()...)...)
		if remark := r.remark(); remark != "" {
			t.Notes = append(t.Notes, r.name()+": "+remark)
		}
	}
	t.Notes = append(t.Notes, "β is the exponent in P(S > x) ≈ x^−β, α that of the density, and ξ the extreme-value index.")
	return t
}

func (a *Analysis) intervalName() string { return fmt.Sprintf("%.10g%% interval", 100*a.level) }

func (a *Analysis) headline() string {
	i := a.recommended()
	if i < 0 {
		return "Tail index of " + a.subject.name
	}
	r := a.rows[i]
	line := fmt.Sprintf("Tail index of %s: β = %s", a.subject.name, table.Rounded(r.Beta, r.SE))
	if r.HasInterval() {
		line += fmt.Sprintf(", %s %s", a.intervalName(), table.IntervalAround(r.Beta, r.Lower, r.Upper))
	}
	if len(a.Warnings) > 0 {
		line += ", but see the warnings"
	}
	return line
}

func (r row) cells() []table.Cell {
	cells := make([]table.Cell, 6)
	switch {
	case r.OverLimit:
		cells[1] = table.Text("skipped")
	case !r.ok():
		cells[1] = table.Text(r.Status.String())
	default:
		cells[0], cells[2], cells[3] = table.Rounded(r.Beta, r.SE), given(r.Threshold), r.used()
		if r.Threshold >= 100 {
			cells[2] = table.Number(math.Round(r.Threshold))
		} else if r.Threshold != math.Trunc(r.Threshold) {
			cells[2] = table.Significant(r.Threshold, 3)
		}
		if r.HasInterval() {
			cells[1] = table.IntervalAround(r.Beta, r.Lower, r.Upper)
		}
		if r.Method.Estimand == framework.Tail {
			cells[4], cells[5] = table.Rounded(r.Beta+1, r.SE), table.Rounded(1/r.Beta, r.SE/r.Beta/r.Beta)
		}
	}
	return cells
}

// remark is all that the estimator has to say beside its numbers.
func (r row) remark() string {
	var parts []string
	if r.ok() && r.Method.Estimand == framework.Regularity {
		parts = append(parts, "estimates min(β, 1)")
	}
	if note := r.note(); note != "" {
		parts = append(parts, note)
	}
	for _, extra := range r.Extras {
		param := r.Params[extra.Name]
		known := param.Kind == framework.KindNumber && param.Number == extra.Value || strings.Contains(r.Note, extra.Name+" = ")
		if r.Named && r.ok() && !known {
			parts = append(parts, extra.Name+" = "+table.Number(extra.Value).String())
		}
	}
	return strings.Join(parts, "; ")
}

func (r row) note() string {
	if r.OverLimit {
		return "skipped: " + r.Note
	}
	return r.Note
}

// Omissions says which estimators were skipped or failed, which a program that
// reads an exact format may not show.
func (a *Analysis) Omissions() (notes []string) {
	for _, r := range a.rows {
		if r.OverLimit || r.Status == framework.StatusFailed {
			notes = append(notes, r.name()+": "+r.note())
		}
	}
	return notes
}

func (a *Analysis) exactTable() table.Table {
	t := table.Table{Columns: []string{
		"estimator", "method", "estimator_params", "n", "status", "estimate", "se", "lower", "upper", "threshold", "used", "note",
	}}
	for _, r := range a.rows {
		beta, lower, upper := table.Missing(), table.Missing(), table.Missing()
		if r.ok() {
			beta = table.Number(r.Beta)
		}
		if r.HasInterval() {
			lower, upper = table.Number(r.Lower), table.Number(r.Upper)
		}
		t.Add(table.Text(r.Method.Name), table.Text(r.Method.Name), table.Text(r.Params.String()), table.Count(a.subject.n),
			table.Text(r.Status.String()), beta, given(r.SE), lower, upper, given(r.Threshold), r.used(), table.Text(r.note()))
	}
	return t
}

// given leaves out a number that the estimator left at zero.
func given(x float64) table.Cell {
	if x == 0 {
		return table.Missing()
	}
	return table.Number(x)
}

func (r row) used() table.Cell {
	if r.Used == 0 {
		return table.Missing()
	}
	return table.Count(r.Used)
}
