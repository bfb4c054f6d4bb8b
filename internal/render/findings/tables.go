package findings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Tables returns the estimates as the format's readers need them. For people the first has the headline as its title.
func Tables(s *estimates.Set, format table.Format) []table.Table {
	if format.Exact() {
		return []table.Table{exactTable(s, format)}
	}
	tables := estimateTables(s)
	tables[0].Title = Headline(s)
	if last := &tables[len(tables)-1]; format == table.Terminal && slices.Contains(last.Columns, alphaColumn) {
		// A terminal has no room for every interval of ξ, so it gets that of the main estimate.
		*last = last.Without(xiIntervalColumn)
		if r := s.Parts[0].Main(); !s.Grouped && r != nil && r.Xi.HasInterval() {
			xi := xiCells(r.Xi)
			last.Notes = slices.Insert(last.Notes, len(last.Notes)-1, fmt.Sprintf("By %s, ξ = %s, %s %s.", r.Name(), xi[0], intervalName(s.Level), xi[1]))
		}
	}
	return append(tables, questionTables(s)...)
}

const alphaColumn, xiIntervalColumn = "α = β + 1", "ξ interval"

const symbols = "β is the exponent in P(S > x) ≈ x^−β, α that of the density, and ξ the extreme-value index."

// estimateTables returns a table of estimators, or one of groups and then, if there are several estimators, one of both.
func estimateTables(s *estimates.Set) []table.Table {
	if !s.Grouped {
		p := s.Parts[0]
		if p.Verdict() == framework.MayBeTransient && !slices.ContainsFunc(p.Rows, func(r estimates.Row) bool { return r.Named || r.Status == framework.StatusFailed }) {
			return []table.Table{{Notes: []string{"No estimate is shown, since all assume that the chain returns. Name one with -m to see it."}}}
		}
		t := estimatorTable(s)
		if len(p.Rows) > 0 {
			t.Notes = slices.Concat(caveat(p), t.Notes, []string{symbols})
		}
		return []table.Table{t}
	}
	tables := []table.Table{groupTable(s)}
	if slices.ContainsFunc(s.Parts, func(p estimates.Part) bool { return len(p.Rows) > 1 }) {
		t := estimatorTable(s)
		t.Title = "All estimators"
		tables = append(tables, t)
	}
	return tables
}

// caveat says how to read the estimates under a verdict that does not bear them out.
func caveat(p estimates.Part) []string {
	if !slices.ContainsFunc(p.Rows, estimates.Row.OK) {
		return nil
	}
	switch p.Verdict() {
	case framework.CutOff:
		return []string{"These slopes describe a part of the range at best."}
	case framework.NoPowerTail:
		return []string{"These numbers assume a power tail, and so mean nothing here."}
	case framework.MayBeTransient:
		return []string{"These numbers assume that the chain always returns, and so may mean nothing here."}
	case framework.PositiveRecurrent:
		if p.Refuted() {
			return []string{"The return times have no power tail, so the estimates of its β mean nothing here."}
		}
		return []string{"If the return times have a power tail, their moments are finite for the orders below β."}
	case framework.CannotTell:
		if p.Chain {
			return []string{"A recurrent chain is null recurrent if β is below 1, and positive recurrent if β is above 1."}
		}
		return []string{"These estimates hold only if the tail follows a power law."}
	}
	return nil
}

// byEstimator returns a table with a row for each estimator, under the heading of its group.
func byEstimator(s *estimates.Set, columns []string, cells func(estimates.Row) []table.Cell) table.Table {
	t := table.Table{Columns: slices.Concat([]string{"group", "estimator"}, columns), Grouped: s.Grouped}
	for _, p := range s.Parts {
		for i, r := range p.Rows {
			name := r.Name()
			if &p.Rows[i] == p.Lead && r.OK() && !p.Refuted() {
				name += " (recommended)"
			}
			if rest := cells(r); rest != nil {
				t.Add(slices.Concat([]table.Cell{table.Text(p.Group), table.Text(name)}, rest)...)
			}
		}
	}
	if !s.Grouped {
		return t.Without("group")
	}
	return t
}

func estimatorTable(s *estimates.Set) table.Table {
	columns := []string{"β", intervalName(s.Level), "threshold", "used", alphaColumn, "ξ = 1/β", xiIntervalColumn}
	t := byEstimator(s, columns, func(r estimates.Row) []table.Cell {
		var alpha table.Cell
		if r.OK() && r.Estimand == framework.Tail {
			alpha = table.Estimate(r.Beta+1, r.SE)
		}
		return slices.Concat(betaCells(r), []table.Cell{alpha}, xiCells(r.Xi))
	})
	for _, p := range s.Parts {
		var remarks shared
		for i, r := range p.Rows {
			// The recommended estimator says in its warnings what its extra figures mean.
			if text := remark(r, r.Named && &p.Rows[i] != p.Lead); text != "" && (!s.Grouped || r.Named || !r.OK()) {
				remarks.add(text, r.Name())
			}
		}
		for _, text := range remarks.texts {
			t.Notes = append(t.Notes, inGroup(s, p, strings.Join(remarks.names[text], ", ")+": "+text))
		}
	}
	return t
}

// betaCells returns β, its interval, the threshold and the number used.
func betaCells(r estimates.Row) []table.Cell {
	cells := make([]table.Cell, 4)
	switch {
	case r.OverLimit:
		cells[1] = table.Text("skipped")
	case !r.OK():
		cells[1] = table.Text(r.Status.String())
	default:
		cells[0], cells[2], cells[3] = table.Estimate(r.Beta, r.SE), table.NumberIf(r.Threshold != 0, r.Threshold), used(r)
		if r.Threshold != math.Trunc(r.Threshold) {
			cells[2] = size(r.Threshold)
		}
		if r.HasInterval() {
			cells[1] = table.IntervalAround(r.Beta, r.Lower, r.Upper)
		}
	}
	return cells
}

func xiCells(xi framework.Xi) []table.Cell {
	cells := make([]table.Cell, 2)
	if xi.Given {
		cells[0] = table.Rounded(xi.Value, xi.SE)
	}
	if xi.HasInterval() {
		cells[1] = table.IntervalAround(xi.Value, xi.Lower, xi.Upper)
	}
	return cells
}

// size shows at least three digits.
func size(x float64) table.Cell {
	if x >= 100 && x < 1e9 {
		return table.Number(math.Round(x))
	}
	return table.Significant(x, 3)
}
