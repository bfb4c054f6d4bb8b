package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/scoring"
)

// sweep is the entries of a cell that differ only in one numeric parameter.
type sweep struct {
	name    string // the label, and the other parameters that tell it from its like
	key     string
	entries []int
}

// sweeps follows each method along the parameter that takes most values.
func (c cell) sweeps() (sweeps []sweep) {
	for _, method := range scoring.GroupBy(scoring.Indices(len(c.Entries)), func(i int) int { return c.Methods.Who[i] }) {
		var settings []record.Settings
		for _, i := range method {
			settings = append(settings, c.Entries[i].Params)
		}
		keys := sweptKeys(settings)
		if len(keys) == 0 {
			continue
		}
		for _, entries := range scoring.GroupBy(method, func(i int) string { return without(c.Entries[i].Params, keys[0]).String() }) {
			first := c.Entries[entries[0]]
			sweeps = append(sweeps, sweep{named(first.Label, scoring.Swept(without(first.Params, keys[0]))), keys[0], entries})
		}
	}
	for _, alike := range scoring.GroupBy(scoring.Indices(len(sweeps)), func(i int) string { return sweeps[i].name }) {
		for _, i := range alike {
			if first := c.Entries[sweeps[i].entries[0]]; len(alike) > 1 {
				sweeps[i].name = named(first.Label, without(first.Params, sweeps[i].key))
			}
		}
	}
	return sweeps
}

// sweptKeys returns the parameters that are swept over several numbers, the one with most first.
func sweptKeys(settings []record.Settings) (keys []string) {
	values := map[string]map[float64]bool{}
	for _, params := range settings {
		for _, p := range scoring.Swept(params) {
			if x := scoring.NumberOf(params, p.Key); !math.IsNaN(x) {
				if values[p.Key] == nil {
					keys, values[p.Key] = append(keys, p.Key), map[float64]bool{}
				}
				values[p.Key][x] = true
			}
		}
	}
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(len(values[b]), len(values[a])) })
	return slices.DeleteFunc(keys, func(key string) bool { return len(values[key]) < 2 })
}

// without drops a parameter if it is a number. A word, such as k=auto, has no place on a curve.
func without(params record.Settings, key string) record.Settings {
	if math.IsNaN(scoring.NumberOf(params, key)) {
		return params
	}
	return slices.DeleteFunc(slices.Clone(params), func(p record.Setting) bool { return p.Key == key })
}

// meanAndRange reads the mean with the central range of the estimates or, where they do not vary, their interval.
func meanAndRange(s *scoring.Scored) (mean, lower, upper float64) {
	if s.SD.Value > 0 {
		return s.Mean.Value, s.Shape.Low, s.Shape.High
	}
	return s.Mean.Value, s.Lower, s.Upper
}

func (s *Summary) sweepsSection() section {
	out := section{title: "Swept parameters", shown: 6}
	for _, c := range s.cells {
		for _, alike := range scoring.GroupBy(c.sweeps(), func(w sweep) [2]string { return [2]string{w.key, c.Entries[w.entries[0]].Method} }) {
			s.addEstimates(&out, c, alike[0].name+" "+c.brief(), alike[0].key, s.curvesAlong(c, alike))
		}
	}
	for _, scenario := range scoring.GroupBy(s.cells, func(c cell) string { return c.Scenario }) {
		var settings []record.Settings
		for _, c := range scenario {
			settings = append(settings, c.Params)
		}
		for _, key := range sweptKeys(settings) {
			rest := func(c cell) cell {
				c.Params = without(c.Params, key)
				return c
			}
			for _, cells := range scoring.GroupBy(scenario, func(c cell) string { return rest(c).title() }) {
				curves, law := s.curvesAcross(cells, func(c cell) float64 { return scoring.NumberOf(c.Params, key) }), rest(cells[0])
				if len(cells) < 2 || len(curves) == 0 {
					continue
				}
				s.addEstimates(&out, law, law.brief(), key, curves)
				m := s.rmseMetric()
				if chart, ok := m.chart(law.label(), axisAlong(key, curves), curves); ok {
					out.add("rmse by "+key+" "+law.brief(), chart, m.caption(cells)+s.featuredCaption(cells...))
				}
			}
		}
	}
	return out
}

// addEstimates draws the estimates against the parameter key.
func (s *Summary) addEstimates(out *section, law cell, name, key string, curves []curve) {
	for some := range slices.Chunk(curves, maxBands) {
		chart := figure.Chart{Title: law.label(), X: axisAlong(key, curves), Y: s.estimateAxis(), Trim: true}
		for _, c := range some {
			chart.Layers = append(chart.Layers, c.layer(figure.Curve, meanAndRange))
		}
		truths := truthLayers("true "+s.symbol(), some)
		// Estimates that run away at one end of a sweep would flatten the rest.
		if len(truths) == 1 && truths[0].Mark == figure.Levels {
			reach := 3 * some[0].points[0].scores.Target.MissingError()
			chart.Y.Least, chart.Y.Most = truths[0].Y[0]-reach, truths[0].Y[0]+reach
		}
		chart.Layers = append(chart.Layers, truths...)
		caption := "The mean estimate, in a band that holds the central " + percent(s.Plan.Level) + " of the estimates."
		if law.Replicates == 1 {
			caption = "The estimate, in a band that is its own " + percent(s.Plan.Level) + " interval."
		}
		if slices.ContainsFunc(some, curve.gappy) {
			caption += " " + hollowCaption() + " So does a pale line."
		}
		out.add("estimate by "+key+" "+name, chart, caption)
	}
}

func (s *Summary) estimateAxis() figure.Axis { return figure.Axis{Label: "estimate of " + s.symbol()} }

// truthLayers draws each distinct true value, or true curve.
func truthLayers(name string, curves []curve) (layers []figure.Layer) {
	for _, c := range curves {
		l := figure.Layer{Name: name, Ink: figure.Reference}
		for _, p := range c.points {
			if p.scores.Target.Beta != 0 {
				l.X, l.Y = append(l.X, p.x), append(l.Y, p.scores.Target.Truth())
			}
		}
		if len(l.Y) > 0 && slices.Min(l.Y) == slices.Max(l.Y) {
			l = level(l.Name, l.Y[0])
		}
		if len(l.Y) > 0 && !slices.ContainsFunc(layers, func(other figure.Layer) bool { return slices.Equal(other.Y, l.Y) }) {
			layers = append(layers, l)
		}
	}
	return layers
}
