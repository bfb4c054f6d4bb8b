package report

import (
	"cmp"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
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
		err := byCell[i].addDiagnostics(results, c, c.Key, "", c.truth())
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
	order := indices(len(s.cells))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.cells[j].N, s.cells[i].N) })
	place, seen := make([]int, len(order)), map[string]int{}
	for _, i := range order {
		place[i] = seen[s.cells[i].Scenario]
		seen[s.cells[i].Scenario]++
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(place[i], place[j]) })
	return order
}

func (out *section) addDiagnostics(results record.Results, c cell, key, estimator string, truth float64) error {
	stored, err := results.Diagnostics(key, min(c.Diagnostics, c.Replicates))
	first := slices.IndexFunc(stored, func(d record.Diagnosed) bool { return len(d.Diagnostics) > 0 })
	if err != nil || first < 0 {
		return err
	}
	for _, d := range stored[first].Diagnostics {
		chart := DiagnosticChart(d)
		chart.Title, chart.Subtitle = cmp.Or(d.Title, d.Name), c.title()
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
		out.add("diagnostic "+estimator+" "+d.Name+" "+c.brief(), chart)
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
	band := figure.Layer{Name: "95% of " + counted(len(curves), "replicate"), Mark: figure.Band, X: series.X, Y: series.Y}
	column := make([]float64, len(curves))
	for at := range series.X {
		for i, curve := range curves {
			column[i] = curve[at]
		}
		slices.Sort(column)
		band.Lower, band.Upper = append(band.Lower, score.Quantile(column, 0.025)), append(band.Upper, score.Quantile(column, 0.975))
	}
	return band, !slices.Equal(band.Lower, band.Upper)
}
