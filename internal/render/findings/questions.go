package findings

import (
	"fmt"
	"math"

	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

// questionTables returns a table for each size and each probability that was asked for.
func questionTables(s *estimates.Set) (tables []table.Table) {
	add := func(title string, columns []string, answer func(estimates.Row) ([]table.Cell, bool)) {
		unanswered := false
		t := byEstimator(s, columns, func(r estimates.Row) []table.Cell {
			cells, ok := answer(r)
			if !ok {
				unanswered = unanswered || r.OK()
				return nil
			}
			return cells
		})
		if t.Title = title; unanswered || len(t.Rows) == 0 {
			t.Notes = []string{"An estimator without a row has no answer: it has no tail to extend, its tail starts further out, or its formula needs a complete sample."}
		}
		tables = append(tables, t)
	}
	logs, interval := s.Logs.Base != 0, intervalName(s.Level)
	threeDigits := func(x float64) table.Cell { return table.Significant(x, 3) }
	logarithm := func(size float64) table.Cell { return table.Fixed(s.Logs.Of(size), -2) }
	for _, exceedance := range s.Questions.Exceedance {
		columns := []string{"size", interval}
		if logs {
			columns = append(columns, logName(s.Logs)+" size", "its interval")
		}
		add("The size exceeded with probability "+table.Number(exceedance).String(), columns, func(r estimates.Row) ([]table.Cell, bool) {
			q, ok := quantile(r, exceedance)
			cells := answerCells(q.Size, q.Lower, q.Upper, threeDigits)
			if logs {
				cells = append(cells, answerCells(q.Size, q.Lower, q.Upper, logarithm)...)
			}
			return cells, ok
		})
	}
	for i, x := range s.Questions.Above {
		asked := table.Number(x).String()
		if logs {
			asked = fmt.Sprintf("%s size = %g, a size of %s", logName(s.Logs), s.Logs.Above[i], asked)
		}
		add("The probability of exceeding "+asked, []string{"probability", interval}, func(r estimates.Row) ([]table.Cell, bool) {
			p, ok := probability(r, x)
			return answerCells(p.Probability, p.Lower, p.Upper, threeDigits), ok
		})
	}
	return tables
}

// answerCells returns a number and its interval, which is missing when both ends are zero.
func answerCells(value, lower, upper float64, show func(float64) table.Cell) []table.Cell {
	if lower == 0 && upper == 0 {
		return []table.Cell{show(value), {}}
	}
	return []table.Cell{show(value), table.Text("[" + show(lower).String() + ", " + show(upper).String() + "]")}
}

func logName(l estimates.Logs) string {
	if l.Base == math.E {
		return "ln"
	}
	return fmt.Sprintf("log%g", l.Base)
}
