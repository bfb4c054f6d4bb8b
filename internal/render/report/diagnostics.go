package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

const (
	maxDiagnostics = 60 // figures in a study's report
	minForBand     = 20 // replicates
)

// DiagnosticChart gives each named series an ink of its own. One without a name continues the one before it.
func DiagnosticChart(d framework.Diagnostic) figure.Chart {
	chart := figure.Chart{
		Title: d.Title, Trim: d.OfBeta,
		X: figure.Axis{Label: d.XLabel, Log: d.LogX}, Y: figure.Axis{Label: d.YLabel, Log: d.LogY},
	}
	marks := map[framework.Style]figure.Mark{
		framework.Line: figure.Line, framework.Points: figure.Dots, framework.Chosen: figure.Chosen,
		framework.Levels: figure.Levels, framework.Events: figure.Events,
	}
	var names []string
	var ink figure.Ink
	for i, series := range d.Series {
		if series.Name != "" || i == 0 {
			if !slices.Contains(names, series.Name) {
				names = append(names, series.Name)
			}
			ink = figure.Ink(slices.Index(names, series.Name))
		}
		chart.Layers = append(chart.Layers, figure.Layer{
			Name: series.Name, Mark: marks[series.Style], Ink: ink,
			X: series.X, Y: series.Y, Lower: series.Lower, Upper: series.Upper,
		})
	}
	return chart
}

// DiagnosticCaption explains the marks of a DiagnosticChart that its legend does not.
func DiagnosticCaption(d framework.Diagnostic) string {
	var sentences []string
	if slices.ContainsFunc(d.Series, func(s framework.Series) bool { return s.Style == framework.Chosen }) {
		sentences = append(sentences, "A ringed point is what the method chose.")
	}
	if slices.ContainsFunc(d.Series, func(s framework.Series) bool { return len(s.Lower) > 0 }) {
		sentences = append(sentences, "A band or bar in a series' own colour is the interval that the method gives.")
	}
	return strings.Join(sentences, " ")
}

// diagnosticsSection draws what sources and estimators stored, for as many cells as maxDiagnostics allows.
func (s *Summary) diagnosticsSection(results record.Results) (section, error) {
	out := section{title: "Diagnostics", shown: 12, paragraphs: []string{"What sources and estimators show of their work on the first replicate of a cell."}}
	byCell, total := make([]section, len(s.cells)), 0
	for _, i := range s.cellsByInterest() {
		if total >= maxDiagnostics {
			out.paragraphs = append(out.paragraphs, "Only some cells are drawn, the largest of each scenario first. Run a scenario on its own to see more of it.")
			break
		}
		c := s.cells[i]
		err := byCell[i].addDiagnostics(results, c, c.Key, "", c.Beta())
		drawn := map[string]bool{} // the entries of a sweep have much the same curve
		for _, e := range c.featured {
			if entry := c.Entries[e]; err == nil && !drawn[entry.Label] {
				drawn[entry.Label] = true
				err = byCell[i].addDiagnostics(results, c, entry.Key, c.entryName(e), entry.Truth)
			}
		}
		if err != nil {
			return section{}, err
		}
		total += len(byCell[i].figures)
	}
	for _, part := range byCell {
		out.figures = append(out.figures, part.figures...)
	}
	return out, nil
}

// cellsByInterest returns the largest cell of each scenario, then the second largest, and so on.
func (s *Summary) cellsByInterest() []int {
	order := scoring.Indices(len(s.cells))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.cells[j].N, s.cells[i].N) })
	return scoring.InTurns(order, func(i int) string { return s.cells[i].Scenario })
}

func (out *section) addDiagnostics(results record.Results, c cell, key, estimator string, truth float64) error {
	stored, err := results.Diagnostics(key, min(c.Diagnostics, c.Replicates))
	first := slices.IndexFunc(stored, func(d record.Diagnosed) bool { return len(d.Diagnostics) > 0 })
	if err != nil || first < 0 {
		return err
	}
	for _, d := range stored[first].Diagnostics {
		chart := DiagnosticChart(d)
		chart.Title, chart.Subtitle = cmp.Or(d.Title, d.Name), c.label()
		if estimator != "" {
			chart.Title += " (" + estimator + ")"
		}
		if c.Replicates > 1 {
			chart.Subtitle += ", replicate " + count(stored[first].Replicate)
		}
		for i, series := range d.Series {
			if band, ok := bandAcross(stored, d.Name, series); ok {
				band.Ink = chart.Layers[i].Ink
				if len(series.Lower) > 0 { // not to be taken for the series' own band
					band.Ink = figure.Reference
				}
				chart.Layers = append(chart.Layers, band)
			}
		}
		if d.OfBeta && truth != 0 {
			chart.Layers = append(chart.Layers, level("true β", truth))
		}
		out.add("diagnostic "+estimator+" "+d.Name+" "+c.brief(), chart, DiagnosticCaption(d))
	}
	return nil
}

func level(name string, y float64) figure.Layer {
	return figure.Layer{Name: name, Mark: figure.Levels, Ink: figure.Reference, Y: []float64{y}}
}

// bandAcross returns the pointwise 95% band of the replicates that have the series at the same X.
func bandAcross(stored []record.Diagnosed, diagnostic string, series framework.Series) (figure.Layer, bool) {
	if series.Style != framework.Line && series.Style != framework.Points || len(series.X) < 2 {
		return figure.Layer{}, false
	}
	var curves [][]float64
	for _, replicate := range stored {
		for _, d := range replicate.Diagnostics {
			i := slices.IndexFunc(d.Series, func(other framework.Series) bool {
				return d.Name == diagnostic && other.Name == series.Name && other.Style == series.Style && slices.Equal(other.X, series.X)
			})
			if i >= 0 {
				curves = append(curves, d.Series[i].Y)
			}
		}
	}
	if len(curves) < minForBand {
		return figure.Layer{}, false
	}
	band := figure.Layer{Name: "95% of " + table.Plural(len(curves), "replicate"), Mark: figure.Band, X: series.X, Y: series.Y}
	band.Lower, band.Upper = scoring.PointwiseBand(curves, 0.95)
	return band, !slices.Equal(band.Lower, band.Upper)
}
