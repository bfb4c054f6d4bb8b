package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
)

// maxBands is how many bands can overlap and still be read.
const maxBands = 4

// sweep is the entries of a cell that differ only in one numeric parameter.
type sweep struct {
	name    string // the label, and its other swept parameters
	key     string // empty for an entry that is in no sweep
	entries []int
}

// sweeps divides the cell's entries, each label along the parameter that takes most values.
func (c cell) sweeps() (sweeps []sweep) {
	for _, family := range groupBy(indices(len(c.Entries)), func(i int) string { return c.Entries[i].Label }) {
		var settings []record.Settings
		for _, i := range family {
			settings = append(settings, c.Entries[i].Params)
		}
		key := ""
		if keys := sweptKeys(settings); len(keys) > 0 {
			key = keys[0]
		}
		name := func(i int) string { return named(c.Entries[i].Label, swept(without(c.Entries[i].Params, key))) }
		for _, entries := range groupBy(family, func(i int) string { return without(c.Entries[i].Params, key).String() }) {
			next := sweep{name: name(entries[0]), entries: entries}
			if len(entries) > 1 {
				next.key = key
			}
			sweeps = append(sweeps, next)
		}
	}
	return sweeps
}

// sweptKeys returns the parameters that are swept over several numbers, the one with most first.
func sweptKeys(settings []record.Settings) (keys []string) {
	values := map[string]map[float64]bool{}
	for _, params := range settings {
		for _, p := range swept(params) {
			if x := numberOf(params, p.Key); !math.IsNaN(x) {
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

// numberOf returns NaN unless the parameter is set to a number.
func numberOf(params record.Settings, key string) float64 {
	for _, p := range params {
		if p.Key != key {
			continue
		}
		if x, err := strconv.ParseFloat(p.Value, 64); err == nil && !math.IsInf(x, 0) {
			return x
		}
	}
	return math.NaN()
}

// without drops a parameter if it is a number. A word, such as k=auto, has no place on a curve.
func without(params record.Settings, key string) record.Settings {
	if math.IsNaN(numberOf(params, key)) {
		return params
	}
	return slices.DeleteFunc(slices.Clone(params), func(p record.Setting) bool { return p.Key == key })
}

// curve is an estimator's scores along some parameter.
type curve struct {
	name   string
	ink    figure.Ink
	points []point
}

type point struct {
	x, truth float64
	scores   *score.Scores
}

func (c cell) point(x float64, entry int) point {
	return point{x, c.Entries[entry].Truth, &c.scores[entry]}
}

// layer draws the three numbers that read gives for each point.
func (c curve) layer(mark figure.Mark, read reading) figure.Layer {
	slices.SortStableFunc(c.points, func(p, q point) int { return cmp.Compare(p.x, q.x) })
	l := figure.Layer{Name: c.name, Mark: mark, Ink: c.ink}
	for _, p := range c.points {
		y, lower, upper := read(p.scores)
		l.X, l.Y, l.Lower, l.Upper = append(l.X, p.x), append(l.Y, y), append(l.Lower, lower), append(l.Upper, upper)
		l.Hollow = append(l.Hollow, gappy(p.scores))
	}
	return l
}

// curvesAcross follows each featured estimator through the cells.
func (s *Summary) curvesAcross(cells []cell, x func(cell) float64) (curves []curve) {
	var who []int
	for _, c := range cells {
		for _, i := range c.featured {
			if !slices.Contains(who, c.who[i]) && len(who) < maxFeatured {
				who = append(who, c.who[i])
			}
		}
	}
	for _, competitor := range who {
		next := curve{name: s.legend(competitor, cells...), ink: s.inks[competitor]}
		for _, c := range cells {
			if i := slices.Index(c.who, competitor); i >= 0 {
				next.points = append(next.points, c.point(x(c), i))
			}
		}
		curves = append(curves, next)
	}
	return curves
}

// meanAndRange reads the mean with the central range of the estimates or, where they do not vary, their interval.
func meanAndRange(s *score.Scores) (mean, lower, upper float64) {
	if s.SD.Value > 0 {
		return s.Mean.Value, s.Shape.Low, s.Shape.High
	}
	return s.Mean.Value, s.Lower, s.Upper
}

func (s *Summary) sweepsSection() section {
	out := section{title: "Swept parameters", shown: 6, paragraphs: []string{
		"The line is the mean of the ok estimates, and the band holds the central " + percent(s.study.Level) + " of them. " +
			"Where there is one estimate, the band is its own interval. " + gapsNote(),
	}}
	for _, c := range s.cells {
		sweeps := slices.DeleteFunc(c.sweeps(), func(w sweep) bool { return w.key == "" })
		for _, alike := range groupBy(sweeps, func(w sweep) [2]string { return [2]string{w.key, c.Entries[w.entries[0]].Method} }) {
			var curves []curve
			for _, w := range alike {
				next := curve{name: w.name, ink: s.inks[c.who[w.entries[0]]]}
				for _, i := range w.entries {
					next.points = append(next.points, c.point(numberOf(c.Entries[i].Params, w.key), i))
				}
				curves = append(curves, next)
			}
			out.addCurves(c.title(), alike[0].name+" "+c.brief(), alike[0].key, curves)
		}
	}
	for _, scenario := range groupBy(s.cells, func(c cell) string { return c.Scenario }) {
		var settings []record.Settings
		for _, c := range scenario {
			settings = append(settings, c.Params)
		}
		for _, key := range sweptKeys(settings) {
			rest := func(c cell) cell {
				c.Params = without(c.Params, key)
				return c
			}
			for _, cells := range groupBy(scenario, func(c cell) string { return rest(c).title() }) {
				if len(cells) > 1 {
					out.addCurves(rest(cells[0]).title(), rest(cells[0]).brief(), key, s.curvesAcross(cells, func(c cell) float64 { return numberOf(c.Params, key) }))
				}
			}
		}
	}
	return out
}

// addCurves adds the estimates, and their RMSE, against the parameter key.
func (out *section) addCurves(title, name, key string, curves []curve) {
	if len(curves) == 0 {
		return
	}
	var xs []float64
	for _, c := range curves {
		for _, p := range c.points {
			xs = append(xs, p.x)
		}
	}
	x := figure.Axis{Label: key, Log: spansDecades(xs)}
	for some := range slices.Chunk(curves, maxBands) {
		chart := figure.Chart{Title: title, X: x, Y: figure.Axis{Label: "estimate of β"}, Trim: true}
		for _, c := range some {
			chart.Layers = append(chart.Layers, c.layer(figure.Curve, meanAndRange))
		}
		chart.Layers = append(chart.Layers, truthLayers(some)...)
		out.add("estimate by "+key+" "+name, chart)
	}
	if chart, ok := rmseMetric().chart(title, x, curves); ok {
		out.add("rmse by "+key+" "+name, chart)
	}
}

// spansDecades reports whether the values are better spread on a logarithmic axis.
func spansDecades(values []float64) bool {
	slices.Sort(values)
	low, middle, high := values[0], score.Quantile(values, 0.5), values[len(values)-1]
	return low > 0 && high >= 20*low && middle-low < (high-low)/4
}

// truthLayers draws each distinct true value, or true curve.
func truthLayers(curves []curve) (layers []figure.Layer) {
	for _, c := range curves {
		l := figure.Layer{Name: "true β", Ink: figure.Reference}
		for _, p := range c.points {
			if p.truth != 0 {
				l.X, l.Y = append(l.X, p.x), append(l.Y, p.truth)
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

// groupBy keeps the order of first appearance.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, known := place[k]; !known {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], item)
	}
	return groups
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
