package findings

import (
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

// record is one row for programs, with the names of its cells.
type record struct {
	names []string
	cells []table.Cell
}

func (r *record) add(name string, cell table.Cell) {
	r.names, r.cells = append(r.names, name), append(r.cells, cell)
}

// addInterval adds the two ends, which are missing when both are zero.
func (r *record) addInterval(prefix string, lower, upper float64) {
	has := lower != 0 || upper != 0
	r.add(prefix+"lower", table.NumberIf(has, lower))
	r.add(prefix+"upper", table.NumberIf(has, upper))
}

// addLogarithms repeats a size and its interval on the scale of a file of logarithms.
func (r *record) addLogarithms(logs estimates.Logs, name, prefix string, q framework.Quantile) {
	if logs.Base != 0 { // the logarithm of 0, which stands for no answer, is a missing cell
		r.add("log_"+name, table.Number(logs.Of(q.Size)))
		r.add("log_"+prefix+"lower", table.Number(logs.Of(q.Lower)))
		r.add("log_"+prefix+"upper", table.Number(logs.Of(q.Upper)))
	}
}

func (r *record) object() table.Cell { return table.Object(r.names, r.cells) }

func used(r estimates.Row) table.Cell {
	if r.Used == 0 {
		return table.Missing()
	}
	return table.Count(r.Used)
}

// exactTable has a row for each group and estimator.
func exactTable(s *estimates.Set, format table.Format) table.Table {
	t := table.Table{Columns: exactRow(s, estimates.Part{}, estimates.Row{}, format).names}
	for _, p := range s.Parts {
		for _, r := range p.Rows {
			t.Add(exactRow(s, p, r, format).cells...)
		}
	}
	return t
}

func exactRow(s *estimates.Set, p estimates.Part, r estimates.Row, format table.Format) (out record) {
	out.add("estimator", table.Text(r.Method))
	out.add("method", table.Text(r.Method))
	out.add("estimator_params", table.Text(r.Params.String()))
	out.add("n", table.Count(p.N))
	out.add("status", table.Text(r.Status.String()))
	out.add("estimate", table.NumberIf(r.OK(), r.Beta))
	out.add("se", table.NumberIf(r.SE != 0, r.SE))
	out.addInterval("", r.Lower, r.Upper)
	out.add("threshold", table.NumberIf(r.Threshold != 0, r.Threshold))
	out.add("used", used(r))
	out.add("note", table.Text(note(r)))
	if s.Grouped {
		out.add("group", table.Text(p.Group))
	}
	if format == table.JSON {
		if c := s.Comparison; s.Grouped {
			out.add("groups_p", table.NumberIf(c.Groups >= 2 && r.Name() == c.Estimator, c.P))
		}
		out.addNested(r, joined(r.Warnings, p.Warnings, s.Warnings), s.Questions, s.Logs)
		return out
	}
	for _, exceedance := range s.Questions.Exceedance {
		name := "size_" + string(table.AppendNumber(nil, exceedance))
		q, ok := quantile(r, exceedance)
		out.add(name, table.NumberIf(ok, q.Size))
		out.addInterval(name+"_", q.Lower, q.Upper)
		out.addLogarithms(s.Logs, name, name+"_", q)
	}
	for i, size := range s.Questions.Above {
		asked := size
		if s.Logs.Base != 0 {
			asked = s.Logs.Above[i]
		}
		name := "probability_" + string(table.AppendNumber(nil, asked))
		a, ok := probability(r, size)
		out.add(name, table.NumberIf(ok, a.Probability))
		out.addInterval(name+"_", a.Lower, a.Upper)
	}
	return out
}

// addNested adds what only JSON can hold. Every question has an entry, in the
// order asked, with null where the estimator has no answer.
func (r *record) addNested(row estimates.Row, warnings []string, questions framework.Questions, logs estimates.Logs) {
	r.add("xi", table.NumberIf(row.Xi.Given, row.Xi.Value))
	r.addInterval("xi_", row.Xi.Lower, row.Xi.Upper)
	if row.Verdict == "" {
		r.add("verdict", table.Missing())
	} else {
		r.add("verdict", table.Text(string(row.Verdict)))
	}
	var extras record
	for _, extra := range row.Extras {
		extras.add(extra.Name, table.Number(extra.Value))
	}
	r.add("extras", extras.object())
	var texts, quantiles, probabilities []table.Cell
	for _, text := range warnings {
		texts = append(texts, table.Text(text))
	}
	for _, exceedance := range questions.Exceedance {
		var entry record
		q, ok := quantile(row, exceedance)
		entry.add("exceedance", table.Number(exceedance))
		entry.add("size", table.NumberIf(ok, q.Size))
		entry.addInterval("", q.Lower, q.Upper)
		entry.addLogarithms(logs, "size", "", q)
		quantiles = append(quantiles, entry.object())
	}
	for i, size := range questions.Above {
		var entry record
		a, ok := probability(row, size)
		entry.add("size", table.Number(size))
		entry.add("probability", table.NumberIf(ok, a.Probability))
		entry.addInterval("", a.Lower, a.Upper)
		if logs.Base != 0 {
			entry.add("log_size", table.Number(logs.Above[i]))
		}
		probabilities = append(probabilities, entry.object())
	}
	r.add("warnings", table.List(texts...))
	r.add("quantiles", table.List(quantiles...))
	r.add("probabilities", table.List(probabilities...))
}

func quantile(r estimates.Row, exceedance float64) (framework.Quantile, bool) {
	return find(r.Quantiles, func(q framework.Quantile) bool { return q.Exceedance == exceedance })
}

func probability(r estimates.Row, size float64) (framework.TailProbability, bool) {
	return find(r.Probabilities, func(p framework.TailProbability) bool { return p.Size == size })
}

func find[T any](list []T, is func(T) bool) (found T, ok bool) {
	if i := slices.IndexFunc(list, is); i >= 0 {
		return list[i], true
	}
	return found, false
}
