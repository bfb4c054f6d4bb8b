package findings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/report"
	"github.com/tailbench/tailbench/internal/render/table"
)

// WritePage writes dir/report.html, and its figures under dir/figures.
func WritePage(dir string, s *estimates.Set) error {
	if err := report.WritePage(dir, page(s)); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return nil
}

func page(s *estimates.Set) report.Page {
	out := report.Page{Title: s.Name, Verdict: Headline(s), Notes: s.Notes}
	for _, warning := range Warnings(s) {
		out.Warnings = append(out.Warnings, "Warning: "+warning)
	}
	tables := estimateTables(s)
	main := report.Section{Title: "Estimates", Tables: tables[:1], Folded: tables[1:]}
	if s.Grouped {
		out.Lead, main.Figures = groupForest(s), groupSurvival(s)
	} else {
		out.Lead, main.Figures = survival(s.Parts[0], s.Level), estimatorForest(s.Parts[0], s.Level)
	}
	out.Sections = []report.Section{main}
	if asked := questionTables(s); len(asked) > 0 {
		out.Sections = append(out.Sections, report.Section{Title: "How large", Tables: asked})
	}
	figures := diagnostics(s)
	// A path with hardly any returns is best seen itself, which is the first that its source shows.
	if len(s.Diagnostics) > 0 && (out.Lead.Drawing == nil || s.Parts[0].Verdict() == framework.MayBeTransient) {
		chart := report.DiagnosticChart(s.Diagnostics[0])
		chart.Large = true
		out.Lead, figures = figures[0], figures[1:]
		out.Lead.Drawing = chart
	}
	if len(figures) > 0 {
		out.Sections = append(out.Sections, report.Section{Title: "How each method sees the data", Figures: figures, Paragraphs: []string{
			"Under a power tail the estimates of β level off. A steady drift means that β depends on where the tail is taken to start.",
		}})
	}
	return out
}

// mostSlopes is as many lines as can be told apart beside the data and their fit.
const mostSlopes = 2

// survival draws the data, the recommended fit, and the extremes among the other estimates.
func survival(p estimates.Part, level float64) report.Figure {
	d, _, ok := p.Lead.Survival()
	if !ok {
		return report.Figure{}
	}
	// The label of the axis says how the estimator allowed for incomplete data.
	caption := "Dots are the " + cmp.Or(d.YLabel, "share of observations ≥ x")
	if p.Chain {
		caption += ", with the unfinished excursion allowed for"
	}
	caption += "; on these axes a power tail is a straight line of slope −β."
	if slices.ContainsFunc(d.Series, func(s framework.Series) bool { return len(s.Lower) > 0 }) {
		caption += fmt.Sprintf(" The curve with a band is the fit of %s, with its %s at each x.", p.Lead.Name(), intervalName(level))
	}
	var others []estimates.Row
	for i, r := range p.Rows {
		if &p.Rows[i] != p.Lead && len(r.Slope.X) > 0 {
			others = append(others, r)
		}
	}
	slices.SortStableFunc(others, func(a, b estimates.Row) int { return cmp.Compare(a.Beta, b.Beta) })
	if len(others) > mostSlopes {
		caption += fmt.Sprintf(" Of the %d other estimates, the flattest and the steepest are drawn, each from the data at its threshold.", len(others))
		others = []estimates.Row{others[0], others[len(others)-1]}
	} else if len(others) > 0 {
		caption += " Another estimator's power law starts from the data at its threshold."
	}
	d.Series = slices.Clone(d.Series)
	for _, r := range others {
		r.Slope.Name = r.Name() + ", β = " + table.Estimate(r.Beta, r.SE).String()
		d.Series = append(d.Series, r.Slope)
	}
	chart := report.DiagnosticChart(d)
	chart.Title, chart.Large = "The tail and its fit", true
	return report.Figure{Name: "survival", Caption: caption, Drawing: chart}
}

func forestRow(name string, r estimates.Row, reference float64) figure.Row {
	row := figure.Row{Name: name, Value: r.Beta, Lower: math.NaN(), Upper: math.NaN(), Reference: reference}
	if r.HasInterval() {
		row.Lower, row.Upper = r.Lower, r.Upper
	}
	return row
}

func estimatorForest(p estimates.Part, level float64) []report.Figure {
	forest := figure.Forest{Title: "The estimates side by side", X: figure.Axis{Label: "β"}, Trim: true}
	caption, reference := "Each estimator's β with its "+intervalName(level)+".", math.NaN()
	if p.Lead != nil && p.Lead.OK() {
		caption, reference = caption+" The dashed line is the β of "+p.Lead.Name()+".", p.Lead.Beta
	}
	for _, r := range p.Rows {
		if r.OK() && r.Estimand == framework.Tail {
			forest.Rows = append(forest.Rows, forestRow(r.Name(), r, reference))
		}
	}
	if len(forest.Rows) < 2 || p.Refuted() {
		return nil
	}
	return []report.Figure{{Name: "estimates", Caption: caption, Drawing: forest}}
}

// Beyond this many groups, order by β shows more than order by name.
const mostGroupsByName = 20

func groupForest(s *estimates.Set) report.Figure {
	forest := figure.Forest{Title: "β by group", X: figure.Axis{Label: "β"}, Trim: true}
	caption, common := "Each group's β with its "+intervalName(s.Level)+".", math.NaN()
	if s.Comparison.Groups >= 2 {
		caption, common = caption+" The dashed line is the common β that fits them best.", s.Comparison.Common
	}
	for _, p := range s.Parts {
		if r := p.Main(); r != nil && r.OK() && !p.Refuted() {
			row := forestRow(p.Group, *r, common)
			row.Hollow = p.Verdict() == framework.CannotTell
			forest.Rows = append(forest.Rows, row)
		}
	}
	switch {
	case len(forest.Rows) == 0:
		return report.Figure{}
	case len(forest.Rows) > mostGroupsByName:
		slices.SortStableFunc(forest.Rows, func(a, b figure.Row) int { return cmp.Compare(a.Value, b.Value) })
	}
	if slices.ContainsFunc(forest.Rows, func(r figure.Row) bool { return r.Hollow }) {
		caption += " A hollow mark has the verdict \"cannot tell\"."
	}
	if len(forest.Rows) < len(s.Parts) {
		caption += " Groups that have no β are only in the table."
	}
	return report.Figure{Name: "groups", Caption: caption, Drawing: forest}
}

func groupSurvival(s *estimates.Set) []report.Figure {
	var all framework.Diagnostic
	for _, p := range s.Parts {
		if d, data, ok := p.Lead.Survival(); ok {
			data.Name = p.Group
			d.Title, d.Series = "The tail of each group", all.Series
			all = d
			all.Series = append(all.Series, data)
		}
	}
	if len(all.Series) == 0 {
		return nil
	}
	caption := "The share of a group's observations at or above x. Groups with one β have parallel tails."
	return []report.Figure{{Name: "survival", Caption: caption, Drawing: report.DiagnosticChart(all)}}
}

// diagnostics returns what the source of a path and each estimator have to show.
func diagnostics(s *estimates.Set) (figures []report.Figure) {
	for _, d := range s.Diagnostics {
		figures = append(figures, report.Figure{Name: d.Name, Caption: describe(d), Drawing: report.DiagnosticChart(d)})
	}
	if s.Grouped {
		return figures
	}
	p := s.Parts[0]
	for i, r := range p.Rows {
		for _, d := range r.Diagnostics {
			if &p.Rows[i] != p.Lead || d.Name != "survival" {
				d.Title = r.Name() + ": " + cmp.Or(d.Title, d.Name)
				figures = append(figures, report.Figure{Name: r.Method + " " + d.Name, Caption: describe(d), Drawing: report.DiagnosticChart(d)})
			}
		}
	}
	return figures
}

// describe writes a caption from what any method's diagnostic says of itself.
func describe(d framework.Diagnostic) string {
	caption := "It shows " + cmp.Or(d.YLabel, "y") + " against " + cmp.Or(d.XLabel, "x") + "."
	return strings.TrimSpace(caption + " " + report.DiagnosticCaption(d))
}
